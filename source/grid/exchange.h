#pragma once

#include "base/reduction.h"

#include <vector>

namespace fvsdg::internal
{
  /// A rank that owns face neighbours of this rank's cells.
  struct Partner
  {
    int rank;

    /// The owned cells that it needs, in the order in which it numbers its ghosts.
    std::vector<unsigned int> sent;

    /// Its cells are ghosts number `first_ghost` and following.
    unsigned int first_ghost, n_ghosts;
  };

  /// A duplicate for fvsdg alone, so that its messages never meet a host's. It is made at the first call,
  /// which is collective, and freed with the original.
  MPI_Comm own_communicator(MPI_Comm communicator);

  class SparseBlock;

  /// Fetches the rows that the ghost cells have in their owners' blocks.
  void exchange_rows(MPI_Comm communicator, const std::vector<Partner> &partners, unsigned int n_owned,
                     const SparseBlock &owned, SparseBlock &ghosts);

  /// Fetches a row of numbers for each ghost cell from its owner.
  class Exchange
  {
  public:
    /// The partners must outlive the object.
    Exchange(MPI_Comm communicator, const std::vector<Partner> &partners, unsigned int row_length);
    Exchange(const Exchange &) = delete;
    Exchange &operator=(const Exchange &) = delete;
    ~Exchange() { finish(); }

    /// Copies what is sent, so the owned rows may change as soon as this returns.
    void start(const double *owned_rows, double *ghost_rows);

    /// Lets MPI move the messages on, and does not wait.
    void make_progress();

    /// Waits for the ghost rows, if they are still on their way.
    void finish();

    /// Both steps, for an array that has the ghost rows after `n_owned` others.
    void complete(double *rows, unsigned int n_owned);

  private:
    MPI_Comm communicator;
    const std::vector<Partner> &partners;
    const std::size_t row_length;
    std::vector<double> outgoing;
    std::vector<MPI_Request> requests;
  };
} // namespace fvsdg::internal
