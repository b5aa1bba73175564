#pragma once

#include <fvsdg/discretization/model.h>
#include <fvsdg/limiters/limiter_settings.h>
#include <fvsdg/limiters/neighborhood.h>

namespace fvsdg::internal
{
  /// A pack of cells as the parts of the limiter see it. Arrays run by component first.
  class PackView
  {
  public:
    /// All arguments must outlive the object. `bottom` may be null.
    PackView(const Grid &grid, const EquationModel &equation, const LimiterSettings &settings,
             const Bottom *bottom);

    /// Reads the modes, and derives the means, the deviations and the radii.
    void load(const Grid::CellPack &cells, const double *solution);

    /// The same for modes that are in place already.
    void adopt(const Grid::CellPack &cells);

    /// Derives the deviations and the radii again.
    void refresh() { grid.kernels->deviations(n_components, modes.data(), deviations.data(), radii.data()); }

    /// Turns the depth into the surface, with `sign` = 1, or back, with -1. Does nothing without a bottom.
    void add_bottom(double sign);

    /// Gives curved cells back the means with which they were loaded.
    void restore_means();

    void store(double *solution) const { store_rows(modes.data(), modes.size(), pack.cells, solution); }

    /// The unit normal and the inverse width.
    const Pack *axis(const unsigned int a) const { return &axes[a * (grid.dim() + 1)]; }

    /// The automatic indicator's threshold along an axis, as a share of a field's scale.
    Pack relative_threshold(unsigned int a) const;

    /// M h², for the largest width h.
    Pack tvb_threshold() const;

    /// See Neighborhood::estimate(). Computed when first asked for.
    const Pack *estimates();

    /// Bounds the Mach number of an ideal gas that is to serve as a frame. In a colder one the fields would
    /// be large differences of kinetic energy, and limiting one of them would make noise in the density.
    void warm_up(Pack *state) const;

    /// EquationModel::to_fields(), which leaves a scalar as it is and gives it the `scalar_scale`.
    void to_fields(const Pack *state, unsigned int a, unsigned int n_vectors, Pack *vectors,
                   Pack *scales) const;

    const Grid &grid;
    const EquationModel &equation;
    const LimiterSettings &settings;
    const Bottom *const bottom;
    const unsigned int n_components, n_modes, n_faces;
    Neighborhood neighborhood;
    double scalar_scale = 0;

    Grid::CellPack pack{};
    std::vector<Pack> modes, means, deviations, radii;

    /// The state at which the cell's own characteristic fields are taken: the mean, but no colder than
    /// warm_up() leaves it.
    std::vector<Pack> frame;

  private:
    const double inverse_extent;
    std::vector<Pack> axes, bottom_modes, neighbor_estimates, work;
    bool has_estimates = false;
  };
} // namespace fvsdg::internal
