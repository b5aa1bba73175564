#pragma once

#include "base/expression.h"
#include "grid/geometry.h"
#include "grid/sparse_block.h"

namespace fvsdg::internal
{
  /// The places of a grid that meet a condition in x, y and z, however few they are.
  struct Region
  {
    /// Collective. The result is the same on any ranks.
    Region(const Grid &grid, const Expression &condition);

    /// For the owned cells that have a part of it: the share of the whole region in each subcell. A
    /// triangle's row has only its sum right.
    SparseBlock shares;

    /// On all ranks.
    bool is_empty = false;
  };
} // namespace fvsdg::internal
