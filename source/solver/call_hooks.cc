#include "solver/call_hooks.h"

namespace fvsdg::internal
{
  namespace
  {
    std::vector<CellMean> cells_of(const Snapshot &snapshot)
    {
      const std::vector<double> rows = Sampler(snapshot).cell_means();
      const unsigned int dim = snapshot.grid.dim();
      std::vector<CellMean> cells(snapshot.grid.n_owned);
      const double *row = rows.data();
      for (CellMean &cell : cells)
      {
        std::copy_n(row, dim, cell.centre.begin());
        cell.volume = row[dim];
        cell.state.assign(row + dim + 1, row + dim + 1 + snapshot.n_components);
        row += dim + 1 + snapshot.n_components;
      }
      return cells;
    }
  } // namespace

  void call_hooks(const Case &setup, const Solver &solver)
  {
    if (setup.hooks.empty())
      return;
    const Tally &tally = solver.tally();
    const StepReport report{tally.time,
                            tally.last_step,
                            static_cast<std::uint64_t>(tally.steps),
                            tally.time >= setup.end_time,
                            solver.statistics().totals,
                            [&] { return cells_of(solver.snapshot()); },
                            setup.communicator,
                            setup.directory};
    for (const StepHook &hook : setup.hooks)
    {
      // A failed run writes its last state, which would hang unless all ranks know. Any other exception
      // leaves without communicating, and the program takes down the ranks that wait.
      std::optional<std::string> failure;
      try
      {
        hook(report);
      }
      catch (const ExcRunFailed &exception)
      {
        failure = message_of(exception);
      }
      fail_together(setup.communicator, [&] { AssertThrow(!failure, ExcRunFailed(*failure)); });
    }
  }
} // namespace fvsdg::internal
