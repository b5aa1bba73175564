#pragma once

#include "limiters/neighborhood.h"
#include <fvsdg/base/numbers.h>
#include <fvsdg/internal/model.h>
#include <fvsdg/limiters/limiter_settings.h>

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

    /// The same for one of the grid's own packs, whose modes are in place already.
    void adopt(unsigned int number);

    /// Derives the deviations and the radii again.
    void refresh() { grid.kernels->deviations(n_components, modes.data(), deviations.data(), radii.data()); }

    /// Turns the depth into the surface, with `sign` = 1, or back, with -1. Does nothing without a bottom.
    void add_bottom(double sign);

    /// Gives curved cells back the means with which they were loaded.
    void restore_means();

    void store(double *solution) const { store_rows(modes.data(), modes.size(), pack.cells, solution); }

    /// The unit normal and the inverse width.
    const Pack *axis(const unsigned int a) const { return axes + a * (dim + 1); }

    /// The automatic indicator's threshold along an axis, as a share of a field's scale. At a smooth extremum
    /// the deviations fall like h². The factor lets through a wave of the field's own size that fits about
    /// ten times into the domain, and the cap keeps overshoots at shocks below a per cent.
    FVSDG_INLINE Pack relative_threshold(const unsigned int a) const
    {
      const Pack relative_width = inverse_extent / axis(a)[dim];
      return math::min(400. * relative_width * relative_width, Pack(0.01));
    }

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
    const unsigned int dim, n_axes, n_components, n_modes, n_faces;
    Neighborhood neighborhood;
    double scalar_scale = 0;

    Grid::CellPack pack{};
    std::vector<Pack> modes, means, deviations, radii;

    /// The state at which the cell's own characteristic fields are taken: the mean, but no colder than
    /// warm_up() leaves it.
    std::vector<Pack> frame;

  private:
    void derive();

    const double inverse_extent;
    const Pack *axes = nullptr;
    std::vector<Pack> loaded_axes, bottom_modes, neighbor_estimates, work;
    bool has_estimates = false;
  };
} // namespace fvsdg::internal
