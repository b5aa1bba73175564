#pragma once

#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// The bottom under the subcells of one cell. It is sampled anew, so subcells see more of it than a
  /// polynomial does.
  class SubcellBottom
  {
  public:
    /// The rule has as many points in each subcell in turn. The space must outlive the object.
    SubcellBottom(SubcellSpace &space, const CellIntegrals &integrals, unsigned int cell);

    /// The subcell means. Together they have the mean of the cell's polynomial, unless that is far off, so
    /// that still water keeps its level when the cell changes its form.
    void write_means(double *means) const;

    /// Corrects a row of the means of `states`, which are by point and component, so that still water is at
    /// rest.
    void keep_surface(const std::vector<double> &states, double *row) const;

  private:
    SubcellSpace &space;
    const unsigned int cell, n_subcells, n_points;
    const std::vector<double> weights;
    std::vector<double> heights;
  };

  /// A cell's row, and the bottom that is to take the place of the row's own.
  struct WaterOnSubcells
  {
    double *row;
    const double *bottom;
    unsigned int cell;
  };

  /// Keeps the surface as far as it is above the new bottom, and the totals of all the cells together.
  void move_to_bottom(SubcellSpace &space, const std::vector<WaterOnSubcells> &cells);
} // namespace fvsdg::internal
