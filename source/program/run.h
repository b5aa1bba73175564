#pragma once

#include "program/command_line.h"
#include "program/console.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  /// Runs a case to its end time, and calls `inspect` on the result. Collective. Throws ExcRunFailed on all
  /// ranks, after writing what there is, if the run fails or is stopped. Once the set-up is over, SIGTERM and
  /// SIGINT stop it after its step, with a checkpoint. A failure that the ranks do not share aborts the job.
  Summary run(Case &setup, const CommandLine &options, Console &console,
              const std::function<void(const Solver &)> &inspect = {});

  /// Sets a case up, with its mesh and its initial state or checkpoint, and writes nothing. Collective.
  void check(Case &setup, const CommandLine &options, Console &console);
} // namespace fvsdg::internal
