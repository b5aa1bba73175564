#pragma once

#include "grid/sparse_block.h"
#include "physics/grid_physics.h"
#include "subcells/subcell_geometry.h"

namespace fvsdg::internal
{
  /// The mean of an odd number of values. With the first taken out, a constant comes back exactly. Two sums
  /// wait less for each other than one.
  template <typename Number>
  Number weighted_mean(const unsigned int n, const Number *shares, const Number *values)
  {
    Number odd = 0., even = 0.;
    for (unsigned int s = 1; s < n; s += 2)
    {
      odd += shares[s] * (values[s] - values[0]);
      even += shares[s + 1] * (values[s + 1] - values[0]);
    }
    return values[0] + (odd + even);
  }

  /**
   * The subcells of an equation on a grid, and the linear maps between their means and modes.
   *
   * Arrays hold fields one after the other: the components, and then the offset if there is one. On curved
   * cells the maps are those of the reference cell, and a constant is added that keeps the cell's mean.
   */
  class SubcellSpace
  {
  public:
    /// The physics must outlive the object.
    explicit SubcellSpace(const GridPhysics &physics);

    /// The cell means of `n` fields of subcell means.
    void average(const Grid::CellPack &pack, unsigned int n, const Pack *values, Pack *means);

    /// The same for one field of one cell.
    double average(unsigned int cell, const double *values);

    /// From modes to subcell means, and back by least squares.
    void spread(const Grid::CellPack &pack, unsigned int n, const Pack *modes, Pack *values);
    void fit(const Grid::CellPack &pack, unsigned int n, const Pack *values, Pack *modes);

    /// The face modes of a polynomial's traces, by face and field.
    void traces(const Pack *modes, Pack *face_modes) const;

    /// The subcells' shares of the volume, until the next call.
    const Pack *shares(const Grid::CellPack &pack);

    /// Sets a cell's modes to those of the constant with the mean of its row.
    void set_constant(unsigned int cell, const double *row, double *solution);

    const GridPhysics &physics;
    const Grid &grid;
    const EquationModel &equation;
    const SubcellBasis basis;
    SubcellGeometry geometry;

    /// `face_length` is that of the face modes of all fields.
    const unsigned int n_components, n_fields, row_length, face_length;

  private:
    std::vector<Pack> equal_shares, curved_shares, differences;
  };
} // namespace fvsdg::internal
