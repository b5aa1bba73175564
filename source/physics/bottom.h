#pragma once

#include "grid/projection.h"

namespace fvsdg::internal
{
  /**
   * The bottom under shallow water, as a polynomial in each cell.
   *
   * A cell whose water would not cover that polynomial is a shore cell. Its bottom counts as flatter, in
   * proportion to the mean depth, and as level when it is dry. So still water has one surface in all cells.
   */
  class Bottom
  {
  public:
    /// The row of a cell on an earlier grid with the same finest level, or null.
    using KnownRows = std::function<const double *(unsigned int cell)>;

    /// See Projector for `finest_level`. Collective.
    Bottom(const Grid &grid, const Field &elevation, int finest_level = 0, const KnownRows &known = {});

    const int finest_level;

    /// The modes, the mean, and the depth below which this is a shore cell.
    const double *row(const unsigned int cell) const { return &rows[std::size_t(cell) * (n_modes + 2)]; }

    double mean(const unsigned int cell) const { return row(cell)[n_modes]; }
    double shore_depth(const unsigned int cell) const { return row(cell)[n_modes + 1]; }

    /// The share of its relief with which a bottom counts under water of a mean depth.
    static double relief_share(const double depth, const double shore_depth)
    {
      return depth < shore_depth && shore_depth > 0 ? std::max(depth, 0.) / shore_depth : 1;
    }

    /// Adds the bottom of a row, as it counts under water of a mean depth, to `n_modes` modes.
    static void add_felt(const double *row, unsigned int n_modes, double depth, double *modes);

    /// The bottom as it counts in a pack, under water with these modes of the depth.
    void load(const Lanes<unsigned int> &cells, const Pack *depth, Pack *modes) const;

    /// Makes the water that a shore cell gains or loses fill it from its low side, so that the change of the
    /// bottom's share does not tilt the surface.
    void fill_from_below(const Grid::CellPack &pack, unsigned int n, const Pack *modes, Pack *rates) const;

    /// Projects a state of `n` components. Where a cell holds a shoreline, its water keeps its surface.
    void project_water(Projector &projector, unsigned int cell, unsigned int n, const Field &state,
                       double *modes) const;

  private:
    const Grid &grid;
    const Field elevation;
    const unsigned int n_modes;
    std::vector<double> rows;
  };
} // namespace fvsdg::internal
