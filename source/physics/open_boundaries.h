#pragma once

#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{

  /// The state beyond a far field, a pressure outlet or an inlet. The normal points outwards.
  GasPoint open_boundary_state(BoundaryType type, double gamma, const GasPoint &inside, const GasPoint &given,
                               const Position &normal);
} // namespace fvsdg::internal
