#pragma once

#include <fvsdg/discretization/boundary_conditions.h>

namespace fvsdg::internal
{
  /// A gas or shallow water at a point, for which pressure = constant · density^gamma along isentropes.
  struct GasPoint
  {
    double density, pressure;
    Position velocity;
  };

  /// The state beyond a far field, a pressure outlet or an inlet. The normal points outwards.
  GasPoint open_boundary_state(BoundaryType type, double gamma, const GasPoint &inside, const GasPoint &given,
                               const Position &normal);
} // namespace fvsdg::internal
