#include "output/parallel_sort.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    std::vector<double> sorted(const std::vector<double> &blocks, const std::size_t block_size)
    {
      std::vector<const double *> order;
      for (std::size_t start = 0; start < blocks.size(); start += block_size)
        order.push_back(&blocks[start]);
      std::sort(order.begin(), order.end(), [](const double *a, const double *b) { return *a < *b; });

      std::vector<double> result;
      result.reserve(blocks.size());
      for (const double *block : order)
        result.insert(result.end(), block, block + block_size);
      return result;
    }

    /// Where each part begins, and after those the total size.
    std::vector<int> starts_of(const std::vector<int> &sizes)
    {
      std::vector<int> starts(sizes.size() + 1);
      std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
      return starts;
    }
  } // namespace

  std::vector<double> sort_across_ranks(const std::vector<double> &blocks, const std::size_t block_size,
                                        const MPI_Comm communicator)
  {
    int n_ranks = 0;
    MPI_Comm_size(communicator, &n_ranks);
    const std::vector<double> own = sorted(blocks, block_size);
    double lowest = own.empty() ? std::numeric_limits<double>::max() : own.front();
    double highest = own.empty() ? std::numeric_limits<double>::lowest() : own[own.size() - block_size];
    MPI_Allreduce(MPI_IN_PLACE, &lowest, 1, MPI_DOUBLE, MPI_MIN, communicator);
    MPI_Allreduce(MPI_IN_PLACE, &highest, 1, MPI_DOUBLE, MPI_MAX, communicator);

    std::vector<int> sent_sizes(n_ranks), received_sizes(n_ranks);
    for (std::size_t start = 0; start < own.size(); start += block_size)
    {
      const double share = highest > lowest ? (own[start] - lowest) / (highest - lowest) : 0;
      sent_sizes[std::min(static_cast<int>(share * n_ranks), n_ranks - 1)] += static_cast<int>(block_size);
    }
    MPI_Alltoall(sent_sizes.data(), 1, MPI_INT, received_sizes.data(), 1, MPI_INT, communicator);

    const std::vector<int> sent_starts = starts_of(sent_sizes), received_starts = starts_of(received_sizes);
    std::vector<double> received(received_starts.back());
    MPI_Alltoallv(own.data(), sent_sizes.data(), sent_starts.data(), MPI_DOUBLE, received.data(),
                  received_sizes.data(), received_starts.data(), MPI_DOUBLE, communicator);
    return sorted(received, block_size);
  }
} // namespace fvsdg::internal
