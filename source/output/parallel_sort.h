#pragma once

#include <mpi.h>

#include <cstddef>
#include <vector>

namespace fvsdg::internal
{
  /// Collective: exchanges blocks of `block_size` numbers so that their first entries rise within each rank
  /// and from rank to rank. Each rank receives an equal part of the range of the first entries.
  std::vector<double> sort_across_ranks(const std::vector<double> &blocks, std::size_t block_size,
                                        MPI_Comm communicator);
} // namespace fvsdg::internal
