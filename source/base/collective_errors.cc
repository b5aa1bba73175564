#include "base/collective_errors.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  void fail_together(const MPI_Comm communicator, const std::function<void()> &action)
  {
    int rank = 0, n_ranks = 0;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);

    int failed_rank = n_ranks, bad_input = 0;
    std::string message;
    try
    {
      action();
    }
    catch (const std::exception &exception)
    {
      failed_rank = rank;
      bad_input = dynamic_cast<const ExcBadInput *>(&exception) != nullptr;
      message = message_of(exception);
    }
    MPI_Allreduce(MPI_IN_PLACE, &failed_rank, 1, MPI_INT, MPI_MIN, communicator);
    if (failed_rank == n_ranks)
      return;

    int length = static_cast<int>(message.size());
    MPI_Bcast(&bad_input, 1, MPI_INT, failed_rank, communicator);
    MPI_Bcast(&length, 1, MPI_INT, failed_rank, communicator);
    message.resize(length);
    MPI_Bcast(message.data(), length, MPI_CHAR, failed_rank, communicator);
    AssertThrow(!bad_input, ExcBadInput(message));
    AssertThrow(false, ExcRunFailed(message));
  }
} // namespace fvsdg::internal
