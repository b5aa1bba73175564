#include "base/reduction.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// A record is its length, the number of sums, the sums, and then values of which the largest counts.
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

  void Reduction::all_reduce(const MPI_Comm communicator) const
  {
    int has_mpi = 0, n_ranks = 1;
    MPI_Initialized(&has_mpi);
    if (has_mpi != 0)
      MPI_Comm_size(communicator, &n_ranks);
    if (n_ranks == 1)
      return;

    const auto for_each_number = [&](const auto &visit)
    {
      for (const auto &[list, sign] : {std::pair(&sums, 1.), {&maxima, 1.}, {&minima, -1.}})
        for (double *value : *list)
          visit(*value, sign);
    };
    std::vector<double> values{0, static_cast<double>(sums.size())};
    for_each_number([&](const double value, const double sign) { values.push_back(sign * value); });
    for (const bool *flag : flags)
      values.push_back(*flag ? 1 : 0);
    values[0] = static_cast<double>(values.size());

    MPI_Datatype record;
    MPI_Type_contiguous(static_cast<int>(values.size()), MPI_DOUBLE, &record);
    MPI_Type_commit(&record);
    MPI_Op operation;
    MPI_Op_create(combine_records, 1, &operation);
    MPI_Allreduce(MPI_IN_PLACE, values.data(), 1, record, operation, communicator);
    MPI_Op_free(&operation);
    MPI_Type_free(&record);

    const double *next = &values[2];
    for_each_number([&](double &value, const double sign) { value = sign * *next++; });
    for (bool *flag : flags)
      *flag = *next++ > 0;
  }
} // namespace fvsdg::internal
