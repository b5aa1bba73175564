#pragma once

#include "program/command_line.h"
#include "program/console.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  /// From now on SIGTERM and SIGINT make a run write a checkpoint and stop after its step.
  void stop_on_signals();

  /// Runs a case to its end time, and calls `inspect` on the result. Collective. Throws ExcRunFailed on all
  /// ranks, after writing what there is, if the run fails or is stopped.
  Summary run(Case &setup, const CommandLine &options, Console &console,
              const std::function<void(const Solver &)> &inspect = {});

  /// Sets a case up, with its mesh and its initial state or checkpoint, and writes nothing. Collective.
  void check(Case &setup, const CommandLine &options, Console &console);
} // namespace fvsdg::internal
