#pragma once

// The numbers by which cells are judged. None has a unit, and none is set for one case.

/// The automatic troubled-cell indicator. A field's "scale" is a typical size that its equation gives it.
namespace fvsdg::internal::indicator
{
  /// Deviations and jumps below this share of a field's scale are left alone, and so is any smooth flow on a
  /// fine enough mesh. It bounds the ripples at the weakest shocks; less would only spend time on noise.
  constexpr double threshold = 3e-4;

  /// The same at degree 1. A straight line has jumps as large as its variation at a smooth extremum, so only
  /// their size tells it from an overshoot. Much less would clip waves of 30 to 100 cells.
  constexpr double linear_threshold = 2e-3;

  /// From degree 2 on, a jump may also be this share of the variation over a cell. A flow that is resolved to
  /// a per cent stays below it, and a discontinuity has ten times as much.
  constexpr double smooth_jump = 0.05;

  /// No resolved flow has a jump of this share of the scale. Beyond it minmod alone judges the cell, since
  /// the traces next to a strong shock are too wrong to vouch for one another. A flattened cell can make
  /// a jump of a third by itself, and must not stay flat for that.
  constexpr double strong_jump = 0.5;

  /// An overshoot of this share of the variation gets all of the limiter's change, and a smaller one a part.
  /// It is about the overshoot of an unlimited polynomial at a discontinuity.
  constexpr double full_overshoot = 1. / 6;

  /// The variation counts up to this share of the scale, so that the light side of a strong jump is judged by
  /// its own density.
  constexpr double largest_variation = 1;

  /// The screening looks at the modes of the highest degree, and at the next with this weight: at a jump that
  /// is symmetric in its cell, the highest can vanish.
  constexpr double weight_below_top = 0.03;

  /// The share by which the density at a point may be below the least mean around its cell.
  constexpr double largest_undershoot = 0.05;

  /// It may be lower by this many times d² / D, for the largest deviation d of the lightest neighbour and the
  /// largest difference D to a neighbour. That is nothing next to a plateau. A paraboloid with its minimum
  /// at a corner of a square needs 3, and the rest is room for triangles and uneven meshes.
  constexpr double smooth_dip = 8;

  /// Changes below this share of a field's size are round-off, and make no cell troubled.
  constexpr double round_off = 1e-11;

  /// The least scale of a scalar, as a share of its size, so that round-off on a constant is no variation.
  constexpr double least_scale = 1e-3;

  /// The least ratio of internal to kinetic energy of a gas at which characteristic fields are taken, which
  /// is Mach 6 in air. In a colder one the fields are small differences of large kinetic energies.
  constexpr double least_internal_energy = 0.1;

  /// At that ratio, a relative change of the state is less than this many times larger in any field.
  constexpr double largest_amplification = 1e3;

  /// On any mesh, the neighbours allow a deviation this many times that of a linear field, at the least.
  /// Cockburn and Shu (J. Comput. Phys. 141, 1998) take the same for triangles.
  constexpr double least_slack = 1.5;
} // namespace fvsdg::internal::indicator

/// Finite-volume subcells. Sizes are those of SubcellLaw::size().
namespace fvsdg::internal::subcell
{
  /// A polynomial goes on subcells if a trace differs by more from what its neighbour publishes. A third of
  /// it, or three times as much, changes the error of a shock tube by 3%.
  constexpr double tolerance = 3e-3;

  /// From degree 2 on, the tolerance grows by this share of the variation over the cell. A polynomial with
  /// smaller jumps is more accurate than subcells, which are of second order beyond 1D.
  constexpr double smooth_jump = 0.02;

  /// Subcells give way to a fit that is within this share of the tolerance. The gap keeps a cell from
  /// changing back and forth.
  constexpr double return_share = 0.5;

  /// A polynomial's traces are compared once a highest mode has this share of the tolerance, which a jump of
  /// the tolerance gives it in about a stage.
  constexpr double screened_share = 0.5;

  /// WENO takes differences below this for smooth. Its weights would otherwise switch on noise, and keep a
  /// steady flow trembling.
  constexpr double calm_difference = 1e-6;

  /// The CFL number of an Euler step on subcells up to which a limited reconstruction keeps bounds. Ten such
  /// stages are also the limit of stability of WENO with ssprk104.
  constexpr double euler_cfl = 0.5;

  /// What a subcell costs, in modes of a polynomial, when the cells are shared out among the ranks.
  constexpr double cost = 3;

  /// The cells are shared out anew once the ranks have waited for each other as long as so many steps would
  /// take with no subcells. That is about what it costs.
  constexpr double steps_per_balancing = 4;
} // namespace fvsdg::internal::subcell

/// Mesh adaptation. The refinement indicator is a jump or a highest mode over the field's scale.
namespace fvsdg::internal::refinement
{
  /// A cell is split above the first value, and may be merged below the second. Merging makes a smooth
  /// solution at least four times as rough, so the gap keeps a cell from changing back and forth.
  constexpr double split_above = 0.005, merge_below = 0.001;

  /// Above this a cell holds a discontinuity, which must not run into coarse cells.
  constexpr double discontinuity = 0.1;

  /// A solution that varies by less than this share of its scale counts as constant.
  constexpr double least_variation = 1e-6;

  /// A density below this share of the greatest one is a film that needs no cells.
  constexpr double film = 1e-4;

  /// How many of the smallest cells the fastest wave crosses between adaptations, summed over the axes. It
  /// weighs the time of an adaptation against that of the cells in the buffer.
  constexpr double crossings(const unsigned int dim)
  {
    return dim == 3 ? 3 : 6;
  }

  /// The buffer is wider than the waves' way by these factors, for waves that become faster: with the
  /// automatic interval, which then ends early, and with a fixed one.
  constexpr double automatic_margin = 1.02, fixed_margin = 1.25;

  /// The points at which data are sampled below the starting mesh. They take about a second.
  constexpr double most_samples = 1e6;
} // namespace fvsdg::internal::refinement
