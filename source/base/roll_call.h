#pragma once

#include <mpi.h>

#include <exception>
#include <string>

namespace fvsdg::internal
{
  /// How the program reports an exception.
  struct Failure
  {
    explicit Failure(const std::exception &exception);

    /// Writes the message to standard error.
    void print() const;

    int exit_status;
    std::string message;
  };

  /// Tells the ranks of failures that only some of them may have met, as in the code of a plugin.
  ///
  /// The others may then be waiting in any collective, so no further one can be trusted to match. This has a
  /// communicator of its own, and a rank that has failed waits only so long before it ends the whole job.
  class RollCall
  {
  public:
    /// Collective.
    explicit RollCall(MPI_Comm communicator);
    RollCall(const RollCall &) = delete;
    RollCall &operator=(const RollCall &) = delete;
    ~RollCall();

    /// For a rank that is well, and waits as long as it takes. Returns how many ranks have failed.
    int answer() const;

    /// For a rank that has failed. Returns how many have, if all answer within the seconds; otherwise prints
    /// the failure and aborts.
    int answer(const Failure &failure, double seconds) const;

    /// Returns only if all ranks have failed together; otherwise prints the failure and aborts.
    void require_shared(const Failure &failure) const;

  private:
    void abort(const Failure &failure) const;

    MPI_Comm own = MPI_COMM_NULL;
    int rank = 0, n_ranks = 1;
  };
} // namespace fvsdg::internal
