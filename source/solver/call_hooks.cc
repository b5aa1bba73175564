#include "solver/call_hooks.h"

namespace fvsdg::internal
{
  namespace
  {
    std::vector<std::vector<double>> values_at(const Snapshot &snapshot, const std::vector<Position> &points)
    {
      const Sampler sampler(snapshot);
      std::vector<std::vector<double>> values(points.size(), std::vector<double>(snapshot.n_components));
      std::vector<double> is_found(points.size());
      for (const LocatedPoint &point : sampler.locate(points, wall_slack, snapshot.grid.communicator))
      {
        sampler.evaluate(point, values[point.index].data());
        is_found[point.index] = 1;
      }
      Reduction reduction;
      for (std::vector<double> &state : values)
        reduction.sum(state);
      reduction.sum(is_found).all_reduce(snapshot.grid.communicator);
      for (std::size_t i = 0; i < points.size(); ++i)
        if (is_found[i] == 0)
          values[i].assign(snapshot.n_components, std::numeric_limits<double>::quiet_NaN());
      return values;
    }
  } // namespace

  bool call_hooks(const Case &setup, const Solver &solver, const RollCall &roll_call)
  {
    if (setup.hooks.empty())
      return false;
    bool finishes = false;
    const Tally &tally = solver.tally();
    const StepReport report{tally.time,
                            tally.last_step,
                            static_cast<std::uint64_t>(tally.steps),
                            solver.has_finished(),
                            solver.statistics().totals,
                            [&] { return solver.cell_means(); },
                            setup.communicator,
                            setup.directory,
                            [&](const std::vector<Position> &points)
                            { return values_at(solver.snapshot(), points); },
                            [&] { finishes = true; }};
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
    Reduction().any(finishes).all_reduce(setup.communicator);
    return finishes;
  }
} // namespace fvsdg::internal
