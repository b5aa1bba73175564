#include "base/roll_call.h"
#include "base/stopwatch.h"
#include <fvsdg/base/exceptions.h>

#include <cmath>
#include <iostream>
#include <thread>

namespace fvsdg::internal
{
  Failure::Failure(const std::exception &exception)
    : exit_status(dynamic_cast<const ExcBadInput *>(&exception) != nullptr ? 2 : 1),
      message(dynamic_cast<const std::bad_alloc *>(&exception) != nullptr
                ? "The memory has run out. Use fewer cells or levels, a lower degree or more machines."
                : message_of(exception))
  {
  }

  void Failure::print() const
  {
    std::cerr << "fvsdg: " + message + '\n';
  }

  RollCall::RollCall(const MPI_Comm communicator)
  {
    MPI_Comm_dup(communicator, &own);
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &n_ranks);
  }

  RollCall::~RollCall()
  {
    MPI_Comm_free(&own);
  }

  int RollCall::answer() const
  {
    int n_failed = 0;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &n_failed, 1, MPI_INT, MPI_SUM, own, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return n_failed;
  }

  int RollCall::answer(const Failure &failure, const double seconds) const
  {
    int n_failed = 1, have_all_answered = 0;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &n_failed, 1, MPI_INT, MPI_SUM, own, &request);
    // Higher ranks wait longer, so that few of them print.
    for (const Stopwatch watch; have_all_answered == 0;)
    {
      const bool is_late = watch.seconds() > seconds + 0.5 * std::log2(1. + rank);
      MPI_Test(&request, &have_all_answered, MPI_STATUS_IGNORE);
      if (is_late && have_all_answered == 0)
        abort(failure);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return n_failed;
  }

  void RollCall::require_shared(const Failure &failure) const
  {
    // Ranks that fail together have just met in a collective.
    constexpr double seconds = 3;
    if (answer(failure, seconds) < n_ranks)
      abort(failure);
  }

  void RollCall::abort(const Failure &failure) const
  {
    failure.print();
    MPI_Abort(own, failure.exit_status);
  }
} // namespace fvsdg::internal
