#pragma once

#include "physics/problem.h"

namespace fvsdg::internal
{
  /// Its given state is that of the gas at rest.
  std::shared_ptr<SideRule> reservoir_rule();

  /// The first component of its given state is the elevation of the surface.
  std::shared_ptr<SideRule> water_level_rule();

  /// The first component of its given state is the volume that enters a unit of time through all its faces
  /// together.
  std::shared_ptr<SideRule> discharge_rule(Field discharge);
} // namespace fvsdg::internal
