#pragma once

#include <mpi.h>

#include <vector>

namespace fvsdg::internal
{
  /// Combines named variables over all ranks, in place and with one message.
  class Reduction
  {
  public:
    /// Each variable must outlive the calls of all_reduce().
    Reduction &sum(double &value) { return add(sums, &value, 1); }
    Reduction &max(double &value) { return add(maxima, &value, 1); }
    Reduction &min(double &value) { return add(minima, &value, 1); }
    Reduction &sum(std::vector<double> &values) { return add(sums, values.data(), values.size()); }
    Reduction &max(std::vector<double> &values) { return add(maxima, values.data(), values.size()); }
    Reduction &min(std::vector<double> &values) { return add(minima, values.data(), values.size()); }
    Reduction &any(bool &flag) { return add(flags, &flag, 1); }

    /// Collective. All ranks must have named the same variables in the same order.
    void all_reduce(MPI_Comm communicator) const;

  private:
    template <typename T>
    Reduction &add(std::vector<T *> &list, T *first, const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        list.push_back(first + i);
      return *this;
    }

    std::vector<double *> sums, maxima, minima;
    std::vector<bool *> flags;
  };
} // namespace fvsdg::internal
