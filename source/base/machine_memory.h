#pragma once

#include <mpi.h>

namespace fvsdg::internal
{
  /// The bytes of this machine, or of the container if that has fewer.
  double machine_memory();

  /// The bytes that the machines of all ranks have together. Collective.
  double memory_at_hand(MPI_Comm communicator);
} // namespace fvsdg::internal
