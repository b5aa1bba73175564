#pragma once

#include "base/heuristics.h"
#include "limiters/neighborhood.h"
#include <fvsdg/base/numbers.h>
#include <fvsdg/limiters/limiter_settings.h>

namespace fvsdg::internal
{
  /// A gas serves as a frame if E ≥ (1 + least_internal_energy) |m|² / (2 ρ).
  FVSDG_INLINE Pack least_energy_times_density(const Pack &momentum_squared)
  {
    return (1 + indicator::least_internal_energy) / 2 * momentum_squared;
  }

  /// A pack of cells as the parts of the limiter see it, in the limited variables of GridPhysics. Arrays run
  /// by component first.
  class PackView
  {
  public:
    /// Both arguments must outlive the object.
    PackView(const GridPhysics &physics, const LimiterSettings &settings);

    /// Reads the modes of some cells, and derives all else.
    void load(const Grid::CellPack &cells, const double *solution);

    /// Reads only the `means`, `deviations` and `frame` of affine cells with no offset, as they were
    /// published.
    void load_outline(const Grid::CellPack &cells);

    /// Asks ahead for what load() and the neighbourhood read of a cell, apart from the solution.
    FVSDG_INLINE void prefetch_cell(const std::size_t cell) const
    {
      if (!grid.has_same_normals)
        prefetch(&grid.axes[cell * loaded_axes.size()], 1);
      neighborhood.prefetch_sides(cell);
    }

    /// Turns to one of the grid's own packs, and finds the `means` and `centres` of its conserved variables.
    /// With an offset, the first component's modes are set too.
    void enter(const unsigned int number, const Pack *conserved)
    {
      pack = grid.packs[number];
      if (!grid.has_same_normals)
        axes = grid.axes_of_pack(number);
      find_means(conserved);
    }

    /// After that, finds the `radii` and the `frame`.
    void measure(const Pack *conserved);

    /// Shows a pack to its neighbours, after enter() with these conserved variables.
    void publish(const Pack *conserved)
    {
      find_deviations(conserved);
      neighborhood.publish(own());
    }

    /// Multiplies all modes but the first.
    void shrink(const Pack &share);

    /// Writes the present modes as those of the conserved variables, with the means that were loaded.
    void get_conserved(Pack *result);

    /// The unit normal of an axis. That of the next is dim + 1 entries on.
    const Pack *normal(const unsigned int a) const { return axes + a * (dim + 1); }

    /// A bound on the size of a limited variable as it was loaded.
    Pack size_of(const unsigned int c) const
    {
      return math::abs(means[c]) + (c == 0 && physics.offset != nullptr ? radius_with_offset : radii[c]);
    }

    /// M h², for the largest width h.
    Pack tvb_threshold() const;

    /// See Neighborhood::estimate(). Computed when first asked for.
    const Pack *estimates();

    /// See Neighborhood::find_jumps().
    void find_jumps(Pack *jumps)
    {
      estimates();
      neighborhood.find_jumps(own(), jumps);
    }

    /// See Neighborhood::compare_uniformly(). There must be no offset.
    template <int n, int faces>
    FVSDG_INLINE Neighborhood::Comparison<n> compare_uniformly(const unsigned int face)
    {
      has_differences = true;
      return neighborhood.compare_uniformly<n, faces>(own(), face);
    }

    /// No less than the least mean of a component in a cell and its neighbours, as far as those have been
    /// looked at.
    Pack least_mean_around(unsigned int c) const;

    /// Raises the energy of a gas that is to serve as a frame to indicator::least_internal_energy.
    void cap_mach_number(Pack *state) const;

    /// EquationModel::to_fields(), which leaves a scalar as it is and gives it the `scalar_scale`.
    void to_fields(const Pack *state, unsigned int a, unsigned int n_vectors, Pack *vectors,
                   Pack *scales) const;

    const GridPhysics &physics;
    const Grid &grid;
    const EquationModel &equation;
    const LimiterSettings &settings;
    const unsigned int dim, n_axes, n_components, n_modes, n_faces;

    /// The automatic indicator's threshold, as a share of a field's scale.
    const double relative_threshold;
    Neighborhood neighborhood;
    double scalar_scale = 0;

    /// May be empty. The rows of the owned cells that meet it need not hold their solution.
    std::function<bool(unsigned int cell)> is_exempt;

    Grid::CellPack pack{};
    std::vector<Pack> modes, deviations;

    /// Of the conserved variables as they were loaded: the means, which any coefficients follow, the radii
    /// and the first modes.
    std::vector<Pack> means, radii;
    const Pack *centres = nullptr;

    /// The state at which the cell's own characteristic fields are taken: the mean, after cap_mach_number().
    const Pack *frame = nullptr;

  private:
    Pack momentum_squared(const Pack *state) const;

    void find_means(const Pack *conserved)
    {
      has_estimates = has_differences = false;
      grid.means(pack, n_components, conserved, means.data());
      centres = means.data();
      if (pack.is_curved || physics.offset != nullptr)
        find_lifts(conserved);
    }

    void turn_to(const Grid::CellPack &cells);
    void find_lifts(const Pack *conserved);
    void find_frame();
    void find_deviations(const Pack *conserved);
    Neighborhood::Own own() const
    {
      return {pack, means.data(), deviations.data(), pack.is_curved ? lifts.data() : zeros.data()};
    }

    std::vector<Pack> loaded_axes;
    const Pack *axes;
    std::vector<Pack> offset, lifts, zeros, first_modes, capped, neighbor_estimates, work;
    Pack radius_with_offset = 0.;
    bool has_estimates = false, has_differences = false;
  };
} // namespace fvsdg::internal
