#pragma once

// Where a scalar's flux is not convex, a steep slope can hold up a shock that violates the entropy condition,
// however fine the mesh. Such a shock has a flux that crosses its chord.

#include "limiters/pack_view.h"

namespace fvsdg::internal
{
  /// The share of their variation that the view's cells may keep. It is below 1 where the flux crosses its
  /// chord over the means around a cell, and the cell is steeper than the plain minmod slope.
  Pack theta_at_inflections(PackView &view);

  /// Shrinks the view's cells to that share.
  void flatten_at_inflections(PackView &view);
} // namespace fvsdg::internal
