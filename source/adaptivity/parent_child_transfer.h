#pragma once

#include "physics/bottom.h"
#include <fvsdg/internal/model.h>

#include <optional>

namespace fvsdg::internal
{
  /// What a transfer keeps within bounds. Both may be missing.
  struct TransferBounds
  {
    std::shared_ptr<const EquationModel> equation = {};

    /// The least and the largest value of a scalar.
    std::optional<std::array<double, 2>> range = {};
  };

  /// Where things are in the record that stands for a cell during a transfer. It starts with the cell's row.
  struct RecordLayout
  {
    RecordLayout(unsigned int n_components, unsigned int n_modes, bool has_bottom);

    /// Writes all but the row. `bottom` is null unless the layout has one.
    void describe(const Grid &grid, const Bottom *bottom, unsigned int cell, double *record) const;

    /// The mean of a component, as Grid::mean().
    double mean(const double *record, unsigned int component) const;

    unsigned int n_components, n_modes;

    /// The places of the volume, of the means of the modes and of the row of the Bottom.
    unsigned int volume, weights, bottom;

    unsigned int length;
  };

  /// Takes a solution from a box to its children and back. The children's records follow each other.
  class Family
  {
  public:
    /// All arguments must outlive the object. The grid is the new one.
    Family(const Grid &grid, const RecordLayout &layout, const TransferBounds &bounds);

    /// Gives the children the parent's polynomial, scaled towards its mean as far as their means need it.
    void split(const double *parent, double *children) const;

    /// Gives the parent, which is this cell of the grid, the L2 projection of the children.
    void merge(const double *children, unsigned int cell, double *parent) const;

  private:
    bool has_bottom() const { return layout.length > layout.bottom; }

    /// The modes of the bottom as it counts under the record's water; see Bottom.
    std::vector<double> felt_bottom(const double *record) const;

    /// The mean of a component over all children, and their volume.
    std::pair<double, double> common_mean(const double *children, unsigned int component) const;

    /// The L2 projection of `n` fields of each child, which lie `stride` apart.
    void project(const double *children, std::size_t stride, unsigned int n, unsigned int cell,
                 double *modes) const;

    void keep_means_admissible(const std::vector<double> &means, double *children) const;
    void keep_surface(const double *parent, const std::vector<double> &means, double *children) const;

    const Grid &grid;
    const RecordLayout &layout;
    const TransferBounds &bounds;
    const unsigned int n_children, n_modes;

    /// By child: from the parent's modes to its own, and back if the cells are affine.
    std::vector<Matrix> to_child, from_child;

    /// For curved cells: a rule that is made of one for each child, and a child's modes at its points.
    std::optional<CellIntegrals> pieces;
    Matrix child_values;
  };
} // namespace fvsdg::internal
