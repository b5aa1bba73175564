#include "steady/steady_stepper.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The residual at which a flow has found its shape.
    constexpr double rough_residual = 1e-4;
    constexpr unsigned int most_implicit_steps = 1000;

    /// Beyond any unit of time.
    constexpr double longest_step = 1e30;
  } // namespace

  SteadyStepper::SteadyStepper(GridStepper &stepper, const double tolerance, const double bytes)
    : stepper(stepper), bytes(bytes), settling(tolerance)
  {
  }

  void SteadyStepper::leave_grid()
  {
    implicit.reset();
    anchor = {};
    implicit_steps_here = 0;
    settling.forget_forces();
  }

  std::string SteadyStepper::find_reason(const State &state) const
  {
    const Problem &problem = stepper.method.problem;
    if (problem.equation->may_vanish &&
        (state.physics->offset != nullptr || problem.is_forced() || !(stepper.statistics.minima.front() > 0)))
      return "the water has a bottom, a source or dry land";
    if (LinearSystem::bytes_needed(state.grid(), problem.equation->n_components) > bytes / 2)
      return "Newton's method would need more than half of the memory";
    if (explicit_steps > 0)
      return stepper.method.has_subcells(*state.grid().basis) ? "the shocks are to be on subcells"
                                                              : "Newton's method has found no step";
    return "";
  }

  void SteadyStepper::take_over(const State &state, const bool is_detailed)
  {
    if (is_detailed)
      progress = {static_cast<double>(state.grid().basis->degree)};
    reason = find_reason(state);
    settling.note_speed(stepper.statistics.speed);
    if (reason.empty())
      implicit.emplace(stepper, state, progress);
    if (implicit)
      note_residual(state, is_in_balance(state) ? 0 : settling.norm(state, implicit->rates().data()));
    else if (is_detailed)
      note_residual(state, std::numeric_limits<double>::infinity());
    stepper.tally.residual = settling.residual();
  }

  bool SteadyStepper::is_in_balance(const State &state) const
  {
    std::vector<double> rates(state.modes().size());
    std::ignore = stepper.dg().stage(0, state.modes().begin(), nullptr, 0, 1, rates.data());
    return settling.is_round_off(state, settling.norm(state, rates.data()), stepper.statistics.speed);
  }

  void SteadyStepper::note_residual(const State &state, const double norm)
  {
    settling.note_residual(state, norm, stepper.statistics.speed);
    stepper.tally.residual = settling.residual();
  }

  bool SteadyStepper::is_final_method() const
  {
    return !stepper.method.has_subcells(*stepper.dg().grid.basis);
  }

  bool SteadyStepper::is_near_end() const
  {
    return settling.residual() <= rough_residual || settling.has_settled();
  }

  bool SteadyStepper::is_stalled() const
  {
    return implicit && implicit_steps_here >= most_implicit_steps;
  }

  bool SteadyStepper::step_implicitly(State &state)
  {
    if (!is_final_method() && (settling.has_settled() || 4 * implicit_steps_here >= most_implicit_steps))
      return false;
    state.subcells.clear();
    const double cfl = implicit->step(state);
    if (cfl == 0)
      return false;

    const Grid &grid = state.grid();
    const auto n_cells = static_cast<double>(grid.n_global_cells);
    double damped = 0;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      damped += implicit->is_damped(cell) ? 1 : 0;
    Reduction().sum(damped).all_reduce(grid.communicator);

    Tally &tally = stepper.tally;
    ++tally.steps;
    ++implicit_steps_here;
    tally.last_step = cfl;
    tally.troubled_fraction = damped / n_cells;
    for (unsigned int i = 0; i < tally.minima.size(); ++i)
      tally.minima[i] = std::min(tally.minima[i], stepper.statistics.minima[i]);

    settling.note_speed(stepper.statistics.speed);
    note_residual(state, settling.norm(state, implicit->rates().data()));
    stepper.measure_flows(state);
    if (implicit->has_full_degree())
      settling.note_forces(tally.rates.forces(), cfl / std::pow(n_cells, 1. / grid.dim()));
    return true;
  }

  // A limiter can keep a few cells flickering for good. So the residual is also taken over many steps, as the
  // farthest that they have led over the time that they took. A flow that swings or drifts as a whole keeps
  // that large.
  void SteadyStepper::step_explicitly(State &state, const Reduction &along)
  {
    if (anchor.steps == 0 || 2 * anchor.steps > explicit_steps)
      anchor = {state.modes()};
    dealii::Vector<double> change = state.modes();

    // Where nothing moves yet, any step will do as a first guess: one that proves too long is repeated.
    stepper.control.max_step =
      std::min(stepper.method.control.max_step, stepper.statistics.rate > 0 ? longest_step : 1);
    stepper.step(state, std::numeric_limits<double>::infinity(), along);
    settling.note_speed(stepper.statistics.speed);

    const double step = stepper.tally.last_step;
    ++explicit_steps;
    ++anchor.steps;
    anchor.time += step;
    change -= state.modes();
    const double last = settling.norm(state, change.begin()) / step;
    change = anchor.modes;
    change -= state.modes();
    anchor.distance = std::max(anchor.distance, settling.norm(state, change.begin()));
    note_residual(state, std::min(last, anchor.distance / anchor.time));
    settling.note_forces(stepper.tally.rates.forces(),
                         step * stepper.statistics.speed / state.grid().extent());
  }

  void SteadyStepper::step(State &state, const Reduction &along)
  {
    Tally &tally = stepper.tally;
    const double cell_stages = tally.cell_stages;
    tally.time = 0;
    try
    {
      if (implicit && step_implicitly(state))
      {
        tally.troubled_cell_stages += tally.troubled_fraction * (tally.cell_stages - cell_stages);
        along.all_reduce(state.grid().communicator);
      }
      else
      {
        if (implicit)
        {
          leave_grid();
          explicit_steps = 1;
          reason = find_reason(state);
          stepper.limit(state);
          stepper.inspect(state);
        }
        step_explicitly(state, along);
      }
    }
    catch (...)
    {
      tally.time = tally.steps;
      throw;
    }
    tally.time = tally.steps;
  }
} // namespace fvsdg::internal
