#include "time/grid_stepper.h"

#include "base/collective_errors.h"
#include "base/flush_to_zero.h"
#include "base/stopwatch.h"
#include "base/text.h"
#include "time/atmosphere.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The ends of the search for a step where nothing moves yet, beyond any unit of time.
    constexpr double instant = 1e-20, endless = 1e30;

    /// A source can start waves, or become stiff, within a step. The step is repeated if it is longer than
    /// its stages or its result allow by this factor.
    constexpr double tolerated_overrun = 1.5;

    /// A run is given up after so many steps in a row of which it would need that many more.
    constexpr double most_stiff_steps = 1000, hopeless_steps = 1e9;

    /// About the longest step that is within `allowed(step)`, the step that the speeds during it allow.
    double step_within_itself(const double at_start, const std::function<double(double)> &allowed)
    {
      double sure = at_start < endless ? allowed(at_start) : instant;
      while (sure > 0 && 2 * sure < at_start)
      {
        const double trial = 2 * sure, limit = allowed(trial);
        if (limit < trial)
          return std::max(sure, limit);
        sure = trial;
      }
      return sure;
    }

    std::string refusal_text(const std::exception_ptr &refusal)
    {
      try
      {
        std::rethrow_exception(refusal);
      }
      catch (const ExcBadInput &exception)
      {
        return message_of(exception);
      }
    }
  } // namespace

  std::shared_ptr<const GridPhysics> Method::physics_on(std::shared_ptr<const Grid> grid,
                                                        const int finest_level) const
  {
    return GridPhysics::create({std::move(grid), problem.equation, finest_level, {}, data_spacing});
  }

  GridStepper::GridStepper(Method chosen) : method(std::move(chosen)), control(method.control)
  {
    method.problem.check();
    tally.rates = tally.passed = Ledger(method.problem.ledger, *method.problem.equation);
    control.max_step = std::min(control.max_step, endless);
  }

  void GridStepper::move_to(const std::shared_ptr<const GridPhysics> &physics)
  {
    std::unique_ptr<GridOperator> moved = method.make_operator(physics, method.problem);

    const Basis &basis = *physics->grid->basis;
    if (method.atmosphere.evaluate)
      balance_atmosphere(*moved, method);
    if (method.has_subcells(basis))
      stages = make_subcell_stages(
        *moved, method.limiter,
        std::holds_alternative<Subcells>(method.limiter_type) ? nullptr : &method.limiter_type);
    else
      stages = make_limited_stages(
        *moved, std::holds_alternative<Subcells>(method.limiter_type) ? IsL2() : method.limiter_type,
        method.limiter);
    grid_operator = std::move(moved);

    if (!method.history && std::isfinite(method.end_time))
      method.history =
        std::make_shared<DataHistory>(*physics->grid, method.problem, Field(), method.end_time);
    control.degree = basis.degree;
    control.bound_preserving_cfl = method.control.bound_preserving_cfl;
    if (method.limiter.preserve_bounds && InvariantSet(*physics->equation, method.limiter, {}).limits_step())
      control.bound_preserving_cfl = bound_preserving_cfl(basis);
  }

  void GridStepper::limit(State &state, const Field &data)
  {
    Assert(state.physics == dg().physics, dealii::ExcMessage("Call move_to() first."));
    dg().prepare_sides(state.modes().begin(), tally.time);
    stages->limit(state, tally.time, data);
  }

  SolutionStatistics GridStepper::statistics_for_step(const double *solution, const double time,
                                                      const StepControl &choice, const Reduction &along,
                                                      const SparseBlock &subcells)
  {
    const TimedScope scope(seconds.statistics);
    const bool has_history = method.history && time <= method.end_time;
    const double reach = std::min(time + 2 * choice.max_step, method.end_time);
    const double horizon = has_history ? method.history->resolved_until(time, reach) : time;
    double rate = dg().source_rate(solution, time);
    dg().prepare_sides(solution, time);
    SolutionStatistics now = dg().statistics(solution, time, std::min(horizon - time, choice.max_step),
                                             Reduction(along).max(rate), subcells);
    now.source_rate = rate;
    if (has_history)
    {
      now.data_horizon = horizon < reach ? horizon : now.data_horizon;
      now.data_step = method.history->given_fields_change(time, horizon) ? peak_step : now.data_step;
    }
    else if (now.is_admissible && method.problem.depends_on_time())
    {
      const auto allowed = [&](const double look_ahead)
      { return choice.step(dg().statistics(solution, time, look_ahead, {}, subcells), time); };
      now.data_step = step_within_itself(choice.step(now, time), allowed) / choice.step_factor;
    }
    return now;
  }

  void GridStepper::inspect(const State &state, const bool is_start)
  {
    Assert(state.physics == dg().physics, dealii::ExcMessage("Call move_to() first."));
    double troubled = stages->n_troubled();
    statistics = statistics_for_step(state.modes().begin(), tally.time, control, Reduction().sum(troubled),
                                     state.subcells);
    if (!is_start)
      return;
    tally.troubled_fraction = troubled / static_cast<double>(state.grid().n_global_cells);
    measure_flows(state);
  }

  void GridStepper::measure_flows(const State &state)
  {
    if (method.problem.ledger.n_reported == 0)
      return;
    loop.result.reinit(state.modes(), true);
    tally.rates = stages->measure(state, tally.time, loop.result.begin());
    Reduction().sum(tally.rates.values).all_reduce(state.grid().communicator);
  }

  void GridStepper::keep_to_peak_speed(State &any, const unsigned int levels)
  {
    if (!method.problem.equation->given.depends_on_time())
      return;
    any.modes() = 0;

    constexpr int n_samples = 64;
    for (int i = 0; i <= n_samples; ++i)
    {
      const double step =
        control.allowed_step(dg().statistics(any.modes().begin(), method.end_time * i / n_samples), 0);
      peak_step = std::min(peak_step, std::ldexp(step, -static_cast<int>(levels)));
    }
  }

  DataFaults GridStepper::try_data(const State &state)
  {
    loop.result.reinit(state.modes(), true);
    return dg().stage(tally.time, state.modes().begin(), nullptr, 0, 1, loop.result.begin());
  }

  void GridStepper::step(State &state, double until, const Reduction &along)
  {
    Assert(state.physics == dg().physics, dealii::ExcMessage("Call move_to() first."));
    const auto n_cells = static_cast<double>(state.grid().n_global_cells);
    check_stiffness();
    until = std::min(until, statistics.data_horizon);
    if (const auto kink =
          std::upper_bound(method.kinks.begin(), method.kinks.end(), tally.time * (1 + 1e-12));
        kink != method.kinks.end() && *kink * (1 + 1e-12) < until)
      until = *kink;
    double longest = endless;
    for (Attempt attempt;;)
    {
      // The slack keeps round-off from leaving a sliver of a step.
      const double full = std::min(next_step(), longest);
      const bool is_last = tally.time + full * (1 + 1e-6) >= until;
      const double step = is_last ? until - tally.time : full, end = is_last ? until : tally.time + full;
      if (!(end > tally.time))
        fail(attempt, step);

      const Stopwatch watch;
      {
        [[maybe_unused]] const FlushToZero scope;
        attempt = stages->run(control.scheme, state, tally.time, step, loop);
      }
      seconds.stage += attempt.operator_seconds;
      seconds.limiter += watch.seconds() - attempt.operator_seconds;

      bool has_bad_cell = attempt.bad_cell != none, has_bad_data = attempt.faults.refusal != nullptr;
      double troubled = stages->n_troubled();
      SolutionStatistics next = statistics_for_step(loop.result.begin(), end, control,
                                                    Reduction(along)
                                                      .any(has_bad_cell)
                                                      .any(has_bad_data)
                                                      .sum(attempt.troubled_cell_stages)
                                                      .sum(troubled)
                                                      .sum(attempt.ledger.values)
                                                      .max(attempt.faults.source_rate),
                                                    stages->subcells);
      tally.cell_stages += n_stages(control.scheme) * n_cells;
      tally.troubled_cell_stages += attempt.troubled_cell_stages;

      const bool is_valid = next.is_admissible && !has_bad_cell && !has_bad_data;
      SolutionStatistics worst = next;
      worst.source_rate = std::max(next.source_rate, attempt.faults.source_rate);
      const bool has_sheets =
        !state.physics->is_conservative && std::isfinite(next.subcell_step); // They gain speed downhill.
      const double allowed =
        method.problem.is_forced() || has_sheets ? control.allowed_step(worst, end) : step;
      if (is_valid && step <= tolerated_overrun * allowed)
      {
        state.modes().swap(loop.result);
        state.subcells = stages->subcells;
        statistics = std::move(next);
        control.accept();
        ++tally.steps;
        tally.passed.add(step, attempt.ledger);
        tally.rates = std::move(attempt.ledger);
        tally.time = end;
        tally.last_step = step;
        tally.troubled_fraction = troubled / n_cells;
        for (unsigned int i = 0; i < tally.minima.size(); ++i)
          tally.minima[i] = std::min(tally.minima[i], statistics.minima[i]);
        return;
      }
      ++tally.rejected_steps;
      dg().prepare_sides(state.modes().begin(), tally.time);
      if (attempt.bad_cell == none)
        attempt.bad_cell = dg().statistics.bad_cell();
      if (is_valid)
        longest = std::max(allowed, step / 8);
      else if (has_bad_data || !control.reject())
        fail(attempt, step);
    }
  }

  SubcellValues GridStepper::subcell_values(const State &state) const
  {
    const EquationModel &equation = *state.physics->equation;
    const InvariantSet set(equation, method.limiter, {});
    SubcellValues values{&state.subcells,
                         equation.dim,
                         state.grid().basis->n_subcells_1d(),
                         equation.n_components,
                         state.physics->offset_field,
                         [set](const double *u) { return set.contains(u); }};
    if (!method.keeps_old_shores)
      values.correct = [physics = state.physics](const auto &...arguments)
      { physics->correct_point(arguments...); };
    return values;
  }

  void GridStepper::check_stiffness()
  {
    const double left = std::isfinite(method.end_time) ? method.end_time - tally.time : 0;
    n_stiff_steps = statistics.source_rate * left > hopeless_steps ? n_stiff_steps + 1 : 0;
    if (n_stiff_steps < most_stiff_steps)
      return;
    Attempt attempt;
    attempt.faults.source = concat("a rate of ", statistics.source_rate, " would take more than ",
                                   hopeless_steps, " explicit steps. Bound that rate, or shorten the run.");
    fail(attempt, next_step());
  }

  void GridStepper::fail(const Attempt &attempt, const double step) const
  {
    const Grid &grid = dg().grid;
    const std::string start = tally.residual ? std::string("The steady run cannot go on: ")
                                             : concat("The run cannot go on from t = ", tally.time, ": ");
    const auto report = [&](const std::string &cause)
    { fail_together(grid.communicator, [&] { AssertThrow(cause.empty(), ExcRunFailed(start + cause)); }); };

    report(attempt.faults.refusal ? refusal_text(attempt.faults.refusal) : "");
    report(attempt.faults.source.empty() ? ""
                                         : concat("in ", method.source_name, ", ", attempt.faults.source));
    const std::vector<std::string> &positive = method.problem.equation->positive_names;
    report(
      attempt.bad_cell == none
        ? ""
        : concat(positive.empty() ? "the solution is no longer finite"
                                  : "the " + join(positive, " or ") + " is no longer positive and finite",
                 " in the cell at ",
                 to_text(Geometry(grid, {grid.shape().centre()}).position(attempt.bad_cell, 0), grid.dim()),
                 ", even with a step of ", step, ". ", method.remedy));
    throw ExcRunFailed(
      concat(start, "waves of speed ", statistics.speed, " leave a step of ", step, ". ", method.remedy));
  }
} // namespace fvsdg::internal
