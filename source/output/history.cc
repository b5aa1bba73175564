#include "output/history.h"

namespace fvsdg::internal
{
  History::History(const std::string &directory, const std::vector<std::string> &conserved_names,
                   const std::vector<std::string> &minimum_names, const MPI_Comm communicator,
                   const std::optional<double> resume_time, const bool has_residual)
    : communicator(communicator)
  {
    std::vector<std::string> columns = {"time", "step_size"};
    for (const std::string &name : conserved_names)
      columns.push_back("total_" + name);
    for (const std::string &name : minimum_names)
      columns.push_back("min_" + name);
    columns.insert(columns.end(), {"troubled_fraction", "cells"});
    if (has_residual)
      columns.emplace_back("residual");

    on_first_rank(communicator,
                  [&]
                  {
                    create_output_directory(directory);
                    table.emplace(directory + "/history.csv", columns, resume_time);
                  });
  }

  void History::append(const double time, const double step_size, const std::vector<double> &totals,
                       const std::vector<double> &minima, const double troubled_fraction,
                       const std::uint64_t n_cells, const std::optional<double> residual)
  {
    if (!table || time <= table->last_time())
      return;
    row = {time, step_size};
    row.insert(row.end(), totals.begin(), totals.end());
    row.insert(row.end(), minima.begin(), minima.end());
    row.insert(row.end(), {troubled_fraction, static_cast<double>(n_cells)});
    if (residual)
      row.push_back(*residual);
    table->append(row);
  }

  void History::flush()
  {
    on_first_rank(communicator, [this] { table->flush(); });
  }
} // namespace fvsdg::internal
