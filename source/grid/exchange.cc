#include "grid/exchange.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// Apart from the tags in dealii::Utilities::MPI::internal::Tags, and allowed by every MPI.
    constexpr int tag = 31415;

  } // namespace

  Exchange::Exchange(const MPI_Comm communicator, const std::vector<Partner> &partners,
                     const unsigned int row_length)
    : communicator(communicator), partners(partners), row_length(row_length)
  {
    std::size_t n_rows = 0;
    for (const Partner &partner : partners)
      n_rows += partner.sent.size();
    outgoing.resize(n_rows * row_length);
  }

  void Exchange::start(const double *owned_rows, double *ghost_rows)
  {
    Assert(requests.empty(), dealii::ExcMessage("The last exchange is not finished."));
    for (const Partner &partner : partners)
      MPI_Irecv(ghost_rows + partner.first_ghost * row_length,
                static_cast<int>(partner.n_ghosts * row_length), MPI_DOUBLE, partner.rank, tag, communicator,
                &requests.emplace_back());
    double *next = outgoing.data();
    for (const Partner &partner : partners)
    {
      const double *message = next;
      for (const unsigned int cell : partner.sent)
        next = std::copy_n(owned_rows + cell * row_length, row_length, next);
      MPI_Isend(message, static_cast<int>(next - message), MPI_DOUBLE, partner.rank, tag, communicator,
                &requests.emplace_back());
    }
  }

  void Exchange::make_progress()
  {
    int is_done = 0;
    if (!requests.empty())
      MPI_Testall(static_cast<int>(requests.size()), requests.data(), &is_done, MPI_STATUSES_IGNORE);
    if (is_done != 0)
      requests.clear();
  }

  void Exchange::finish()
  {
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
  }

  void Exchange::complete(double *rows, const unsigned int n_owned)
  {
    start(rows, rows + n_owned * row_length);
    finish();
  }

} // namespace fvsdg::internal
