#pragma once

// The numbers by which cells are judged. None has a unit, and none is set for one case.

/// The automatic troubled-cell indicator. A field's "scale" is a typical size that its equation gives it.
namespace fvsdg::internal::indicator
{
  /// Deviations up to min(threshold_factor (h / L)², largest_threshold) of a field's scale are left alone, as
  /// they fall like h² at a smooth extremum. The factor lets through a wave of the field's own size that fits
  /// ten times into the domain, and the cap keeps overshoots at shocks below a per cent.
  constexpr double threshold_factor = 400, largest_threshold = 0.01;

  /// How far the deviations may be from those of the parabola through three means, as a share of the
  /// differences of those means. Next to a jump the share is 1/6 or more.
  constexpr double parabola_tolerance = 0.06;

  /// Differences of means beyond this share of the scale are more likely a jump, and widen no tolerance.
  constexpr double largest_smooth_difference = 0.25;

  /// The highest modes of a resolved field are below this share of its deviations.
  constexpr double largest_smooth_tail = 0.1;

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
