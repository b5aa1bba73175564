#include "grid/exchange.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// Apart from the tags in dealii::Utilities::MPI::internal::Tags, and allowed by every MPI.
    constexpr int tag = 31415;

    /// A record is its length, the number of sums, and the values.
    // NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature.
    void combine_records(void *first, void *second, int *count, MPI_Datatype *)
    {
      const auto *in = static_cast<const double *>(first);
      auto *out = static_cast<double *>(second);
      const auto length = static_cast<std::size_t>(in[0]), end_of_sums = 2 + static_cast<std::size_t>(in[1]);
      for (int record = 0; record < *count; ++record, in += length, out += length)
        for (std::size_t i = 2; i < length; ++i)
          out[i] = i < end_of_sums ? in[i] + out[i] : std::max(in[i], out[i]);
    }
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

  void reduce_sums_and_maxima(const MPI_Comm communicator, std::vector<double> &values,
                              const unsigned int n_sums)
  {
    int has_mpi = 0, n_ranks = 1;
    MPI_Initialized(&has_mpi);
    if (has_mpi != 0)
      MPI_Comm_size(communicator, &n_ranks);
    if (n_ranks == 1)
      return;

    values.insert(values.begin(), {static_cast<double>(values.size() + 2), static_cast<double>(n_sums)});
    MPI_Datatype record;
    MPI_Type_contiguous(static_cast<int>(values.size()), MPI_DOUBLE, &record);
    MPI_Type_commit(&record);
    MPI_Op operation;
    MPI_Op_create(combine_records, 1, &operation);
    MPI_Allreduce(MPI_IN_PLACE, values.data(), 1, record, operation, communicator);
    MPI_Op_free(&operation);
    MPI_Type_free(&record);
    values.erase(values.begin(), values.begin() + 2);
  }
} // namespace fvsdg::internal
