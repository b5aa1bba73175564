#pragma once

#include "output/output_files.h"

#include <cstdint>

namespace fvsdg::internal
{
  /// history.csv: a row for each step.
  class History
  {
  public:
    /// Collective. The columns are time, step_size, `total_<name>` for the conserved variables, `min_<name>`
    /// for `minimum_names`, troubled_fraction and cells, and perhaps residual. On resuming, rows later than
    /// `resume_time` go.
    History(const std::string &directory, const std::vector<std::string> &conserved_names,
            const std::vector<std::string> &minimum_names, MPI_Comm communicator,
            std::optional<double> resume_time = {}, bool has_residual = false);

    /// Buffers the values of rank 0, unless `time` is not later than the last row. Does not communicate.
    void append(double time, double step_size, const std::vector<double> &totals,
                const std::vector<double> &minima, double troubled_fraction, std::uint64_t n_cells,
                std::optional<double> residual = {});

    /// Collective: writes the buffered rows. A checkpoint needs this first, or resuming leaves a gap.
    void flush();

  private:
    MPI_Comm communicator;
    std::optional<TimeTable> table;
    std::vector<double> row;
  };
} // namespace fvsdg::internal
