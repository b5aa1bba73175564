#include <fvsdg/simulation/call_hooks.h>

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
    const Solver::Tally &tally = solver.tally();
    for (const StepHook &hook : setup.hooks)
      hook({tally.time, tally.last_step, static_cast<std::uint64_t>(tally.steps),
            tally.time >= setup.end_time, solver.survey().totals, [&] { return cells_of(solver.snapshot()); },
            setup.communicator, setup.directory});
  }
} // namespace fvsdg::internal
