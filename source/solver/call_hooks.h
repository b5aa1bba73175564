#pragma once

#include "base/roll_call.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  /// Tells the case's step hooks of the solver's present state. Collective. If one throws ExcRunFailed, all
  /// ranks do, or else the job is aborted. Returns whether one has asked the run to finish.
  bool call_hooks(const Case &setup, const Solver &solver, const RollCall &roll_call);
} // namespace fvsdg::internal
