#pragma once

#include "program/run.h"

namespace fvsdg::internal
{
  /// Runs a case on `options.convergence` meshes, each twice as fine as the last and with a folder of its
  /// own. Prints the errors and their orders, and writes the errors to convergence.csv. Without an exact
  /// solution each mesh is compared with the next, which takes one more run. Collective.
  void study_convergence(const CommandLine &options, const std::vector<std::string> &overrides,
                         MPI_Comm communicator, Console &console);
} // namespace fvsdg::internal
