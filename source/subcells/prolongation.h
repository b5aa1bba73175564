#pragma once

#include "limiters/invariant_set.h"
#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// Writes the row of one child of a cell from the cell's own. The halves of a subcell follow minmod slopes
  /// of the limited variables, if `has_slopes` and as far as they stay in the set. On an affine cell they
  /// keep its mean.
  void prolong(const SubcellSpace &space, const InvariantSet &set, bool has_slopes, const double *parent,
               unsigned int child, double *row);
} // namespace fvsdg::internal
