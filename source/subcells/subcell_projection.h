#pragma once

#include "limiters/invariant_set.h"
#include "operator/stage_input.h"
#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// Makes rows of admissible subcell means with a cell's totals: from its modes, from given data, or from
  /// its parent's row.
  class SubcellProjection
  {
  public:
    /// The space must outlive the object.
    explicit SubcellProjection(SubcellSpace &space);

    /// Adds rows for cells, with nothing in them but the offset.
    void add_rows(const std::vector<unsigned int> &cells, SparseBlock &block);

    /// Renews the offset of a row.
    void set_offset(unsigned int cell, double *row);

    /// From the modes in `solution`, for cells that have rows in the block. It writes to the same places in
    /// `rows`.
    void from_modes(const std::vector<unsigned int> &cells, const double *solution, const InvariantSet &set,
                    const SparseBlock &block, double *rows);

    /// The means of a field of states, in a row that has its offset. A jump starts as sharp as a subcell.
    void from_field(unsigned int cell, const Field &state, double time, double *row);

    /// The rows of all children of a cell.
    void from_parent(const double *parent, const std::vector<unsigned int> &children, const InvariantSet &set,
                     SparseBlock &block);

  private:
    const CellIntegrals &integrals();

    SubcellSpace &space;
    const Grid &grid;
    LoadedCells loaded;

    /// Gauss points in each subcell in turn.
    std::optional<CellIntegrals> sampling;
    std::vector<Pack> values, means;
  };
} // namespace fvsdg::internal
