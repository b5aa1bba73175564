#pragma once

#include <fvsdg/limiters/pack_view.h>

namespace fvsdg::internal
{
  /// Flattens those of the view's troubled cells around whose mean a scalar's flux changes its curvature. A
  /// steep slope there can hold up a shock that violates the entropy condition, however fine the mesh.
  void flatten_at_inflections(PackView &view);
} // namespace fvsdg::internal
