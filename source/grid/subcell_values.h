#pragma once

#include "basis/basis.h"
#include "grid/sparse_block.h"

#include <functional>

namespace fvsdg::internal
{
  /// The state at points of the cells that are on subcells: each subcell's mean, with limited slopes from
  /// within its cell.
  struct SubcellValues
  {
    /// As State::subcells, or null.
    const SparseBlock *rows = nullptr;
    unsigned int dim = 0, n = 0, n_components = 0;

    /// As GridPhysics::offset_field.
    Field offset = {};
    std::function<bool(const double *state)> is_admissible = {};

    /// For the other cells, as GridPhysics::correct_point(); or empty.
    std::function<void(unsigned int, const double *, const double *, const Position &, double *)> correct =
      {};

    bool has(const unsigned int cell) const { return rows != nullptr && rows->has(cell); }
    bool has_any() const { return rows != nullptr && !rows->cells().empty(); }

    /// The subcell that holds a point of the reference cell, or is nearest to it.
    unsigned int subcell_at(const Position &unit_point) const;

    /// The state at a point of a subcell, or at its rim. `x` is the point's place.
    void evaluate(unsigned int cell, unsigned int subcell, const Position &unit_point, const Position &x,
                  double *state) const;
  };
} // namespace fvsdg::internal
