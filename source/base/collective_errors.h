#pragma once

#include <mpi.h>

#include <functional>

namespace fvsdg::internal
{
  /// Runs `action`, which must not communicate, on every rank. If it throws anywhere, all ranks throw
  /// the message of the lowest rank that failed: as ExcBadInput if it was one, else as ExcRunFailed.
  void fail_together(MPI_Comm communicator, const std::function<void()> &action);
} // namespace fvsdg::internal
