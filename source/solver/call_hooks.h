#pragma once

#include "solver/solver.h"

namespace fvsdg::internal
{
  /// Tells the case's step hooks of the solver's present state. Collective.
  void call_hooks(const Case &setup, const Solver &solver);
} // namespace fvsdg::internal
