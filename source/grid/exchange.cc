#include "grid/exchange.h"

#include "grid/sparse_block.h"

#include <deal.II/base/exceptions.h>
#include <memory>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// Apart from the tags in dealii::Utilities::MPI::internal::Tags, and allowed by every MPI.
    constexpr int tag = 31415;

  } // namespace

  MPI_Comm own_communicator(const MPI_Comm communicator)
  {
    static const int key = []
    {
      const auto release = [](MPI_Comm, int, void *kept, void *)
      {
        const std::unique_ptr<MPI_Comm> copy(static_cast<MPI_Comm *>(kept));
        int has_ended = 0;
        MPI_Finalized(&has_ended);
        return has_ended != 0 ? MPI_SUCCESS : MPI_Comm_free(copy.get());
      };
      int made = 0;
      MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release, &made, nullptr);
      return made;
    }();
    MPI_Comm *copy = nullptr;
    int exists = 0;
    MPI_Comm_get_attr(communicator, key, static_cast<void *>(&copy), &exists);
    if (exists == 0)
    {
      copy = new MPI_Comm;
      MPI_Comm_dup(communicator, copy);
      MPI_Comm_set_attr(communicator, key, copy);
    }
    return *copy;
  }

  // A message has, for each cell with a row, its place among the partner's ghosts and then the row.
  void exchange_rows(const MPI_Comm communicator, const std::vector<Partner> &partners,
                     const unsigned int n_owned, const SparseBlock &owned, SparseBlock &ghosts)
  {
    std::vector<std::vector<double>> messages;
    std::vector<MPI_Request> requests;
    for (const Partner &partner : partners)
    {
      std::vector<double> &message = messages.emplace_back();
      for (unsigned int i = 0; i < partner.sent.size(); ++i)
        if (const unsigned int cell = partner.sent[i]; owned.has(cell))
        {
          message.push_back(i);
          message.insert(message.end(), owned.row(cell), owned.row(cell) + owned.row_length);
        }
      MPI_Isend(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, partner.rank, tag + 1,
                communicator, &requests.emplace_back());
    }

    ghosts.clear();
    std::vector<double> message;
    for (const Partner &partner : partners)
    {
      MPI_Status status;
      int length = 0;
      MPI_Probe(partner.rank, tag + 1, communicator, &status);
      MPI_Get_count(&status, MPI_DOUBLE, &length);
      message.resize(length);
      MPI_Recv(message.data(), length, MPI_DOUBLE, partner.rank, tag + 1, communicator, MPI_STATUS_IGNORE);
      for (std::size_t i = 0; i < message.size(); i += 1 + owned.row_length)
        std::copy_n(&message[i + 1], owned.row_length,
                    ghosts.add(n_owned + partner.first_ghost + static_cast<unsigned int>(message[i])));
    }
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }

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
