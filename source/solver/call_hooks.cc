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

  void call_hooks(const Case &setup, const Solver &solver, const RollCall &roll_call)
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
      std::optional<Failure> failure;
      try
      {
        hook(report);
      }
      catch (const ExcRunFailed &exception)
      {
        failure.emplace(exception);
      }
      // The other ranks may still be at work in the hook, or be waiting there for this one.
      constexpr double seconds = 10;
      if ((failure ? roll_call.answer(*failure, seconds) : roll_call.answer()) > 0)
        fail_together(setup.communicator, [&] { AssertThrow(!failure, ExcRunFailed(failure->message)); });
    }
  }
} // namespace fvsdg::internal
