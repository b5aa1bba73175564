#pragma once

#include "grid/block.h"
#include "grid/geometry.h"

#include <map>
#include <optional>

namespace fvsdg::internal
{
  /// Where things are in the record that stands for a cell during a transfer: the rows of all blocks, then
  /// the volume and the means of the modes.
  struct RecordLayout
  {
    RecordLayout(const std::vector<const Block *> &blocks, unsigned int n_modes);

    /// Writes the volume, the means of the modes and the rows of these blocks.
    void describe(const Grid &grid, const std::vector<const Block *> &blocks, unsigned int cell,
                  double *record) const;

    /// The mean of the record's polynomial with this number, as Grid::mean().
    double mean(const double *record, unsigned int field) const;

    /// By the name of a block.
    std::map<std::string, unsigned int> starts;

    /// The record starts with the modes of `n_fields` polynomials.
    unsigned int n_modes, n_fields = 0;

    unsigned int volume = 0, weights, length;
  };

  /// Takes the polynomials of a record from a box to its children and back, and keeps their totals. The
  /// children's records follow each other.
  class ParentChildTransfer
  {
  public:
    /// All arguments must outlive the object. The grid is the new one.
    ParentChildTransfer(const Grid &grid, const RecordLayout &layout);

    /// Gives the children the parent's polynomials. Returns their means over all children.
    std::vector<double> split(const double *parent, double *children) const;

    /// Gives the parent, which is this cell of the grid, the L2 projection of the children.
    void merge(const double *children, unsigned int cell, double *parent) const;

    /// The L2 projection of `n` fields of each child, which lie `stride` apart.
    void project(const double *children, std::size_t stride, unsigned int n, unsigned int cell,
                 double *modes) const;

    /// Shifts one of the parent's polynomials to the children's total.
    void keep_total(const double *children, unsigned int field, double *parent) const;

    /// The mean of a field over all children, and their volume.
    std::pair<double, double> common_mean(const double *children, unsigned int field) const;

    const Grid &grid;
    const RecordLayout &layout;
    const unsigned int n_children, n_modes;

    /// By child: from the parent's modes to its own.
    std::vector<Matrix> to_child;

  private:
    /// The reverse, for affine cells.
    std::vector<Matrix> from_child;

    /// For curved cells: a rule that is made of one for each child, and a child's modes at its points.
    std::optional<CellIntegrals> pieces;
    Matrix child_values;
  };
} // namespace fvsdg::internal
