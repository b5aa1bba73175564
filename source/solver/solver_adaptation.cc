#include "adaptivity/refinement.h"
#include "base/heuristics.h"
#include "base/stopwatch.h"
#include "solver/solver.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {

    void overrule(const RefinementCriterion &criterion, const std::vector<CellMean> &cells, const double time,
                  std::vector<double> &roughness)
    {
      for (std::size_t c = 0; c < cells.size(); ++c)
        if (const Refinement wish = criterion(cells[c], time); wish != Refinement::automatic)
          roughness[c] = wish == Refinement::refine ? std::max(roughness[c], refinement::discontinuity) : 0;
    }

    /// Rounds a distance up to what whole steps cover, with a little room for the steps to change.
    double in_whole_steps(const double distance, const double per_step)
    {
      return per_step > 0 ? refinement::automatic_margin * per_step * std::ceil(distance / per_step)
                          : distance;
    }
  } // namespace

  int Solver::finest_level() const
  {
    return domain->base_level() + static_cast<int>(setup.adaptive_levels);
  }

  bool Solver::flag_cells(const bool is_initial)
  {
    const SolutionStatistics &now = statistics();
    const double width = now.rate > 0 ? now.speed / now.rate : 0;
    const double travel = now.speed * stepper.next_step() / control().step_factor;
    adaptation_budget.distance = setup.adaptation_interval > 0
                                   ? refinement::fixed_margin * setup.adaptation_interval * travel
                                   : in_whole_steps(refinement::crossings(setup.dim) * width, travel);
    if (steady)
      adaptation_budget.distance = 0; // No wave travels.
    adaptation_budget.steps = 0;
    const double duration = now.speed > 0 ? adaptation_budget.distance / now.speed : control().max_step;

    std::vector<double> roughness = refinement_indicator(state, setup.method.problem, tally().time,
                                                         std::min(duration, setup.end_time - tally().time));
    for (double &value : roughness)
      value *= refinement::split_above / setup.split_above;
    if (setup.criterion)
      fail_together(setup.communicator,
                    [&] { overrule(setup.criterion, cell_means(), tally().time, roughness); });
    RefinementPlan plan(grid(), roughness, domain->base_level(), finest_level(),
                        adaptation_budget.distance + width);
    if (plan.is_behind)
      adaptation_budget.distance = 0;
    for (unsigned int cell = 0; is_initial && cell < grid().n_owned; ++cell)
      plan.levels[cell] = std::max(plan.levels[cell], grid().cells[cell].level);

    const Domain::Flagged flagged = domain->flag(grid(), plan.levels);
    try
    {
      setup.check_size(static_cast<double>(grid().n_global_cells) +
                       ((1U << setup.dim) - 1) * flagged.to_split);
    }
    catch (const ExcBadInput &exception)
    {
      if (is_initial)
        setup.file.refuse("Adaptivity/Levels", message_of(exception));
      throw ExcRunFailed(
        concat("Adaptivity/Levels is too high at t = ", tally().time, ": ", message_of(exception)));
    }
    return flagged.to_split + flagged.to_merge > 0;
  }

  void Solver::adapt_to_initial_condition()
  {
    // A state of rest needs the points at which the offset was sampled.
    const bool is_balanced = state.physics->offset != nullptr;

    // The limiter is left out, as it would hide what the cells cannot resolve.
    const int level = domain->base_level() + static_cast<int>(sampling_depth(grid(), setup.adaptive_levels));
    for (unsigned int pass = 0;; ++pass)
    {
      project_initial_condition(is_balanced ? finest_level() : level, false);
      stepper.inspect(state);
      if (!statistics().is_admissible || pass > setup.adaptive_levels || !flag_cells(true))
        break;
      domain->refine();
      move_to(domain->make_grid(setup.basis));
    }
    adaptation_budget = {};
    if (is_balanced)
      project_initial_condition(finest_level(), true);
  }

  void Solver::carry_over(const bool has_flags)
  {
    domain->adapt(state, InvariantSet(*setup.method.problem.equation, stepper.method.limiter, {}), has_flags);
    stepper.move_to(state.physics);
    ++mesh_changes;
    excess_work = 0;
  }

  // Only subcells make the work uneven, and lines are not shared out by their work. No result changes.
  void Solver::balance_if_due()
  {
    const double cells_per_rank = static_cast<double>(grid().n_global_cells) /
                                  dealii::Utilities::MPI::n_mpi_processes(setup.communicator);
    if (setup.dim == 1 || !setup.method.has_subcells(*setup.basis) ||
        excess_work <= subcell::steps_per_balancing * cells_per_rank)
      return;
    const TimedScope scope(stepper.seconds.adaptation);
    carry_over(false);
    stepper.resume(state);
  }

  void Solver::adapt_if_settled()
  {
    if (adaptations_left == 0 || !steady->is_near_end())
      return;
    const TimedScope scope(stepper.seconds.adaptation);
    --adaptations_left;
    if (!flag_cells(false))
    {
      adaptations_left = 0;
      return;
    }
    steady->leave_grid();
    carry_over();
    stepper.limit(state);
    stepper.inspect(state);
    steady->take_over(state, true);
  }

  void Solver::adapt_if_due()
  {
    const double travel = statistics().speed * stepper.next_step();
    const bool is_counted =
      setup.adaptation_interval > 0 && adaptation_budget.steps >= setup.adaptation_interval;
    if (setup.adaptive_levels == 0 || (travel < adaptation_budget.distance && !is_counted))
      return;

    {
      const TimedScope scope(stepper.seconds.adaptation);
      if (!flag_cells(false))
        return;

      carry_over();
      stepper.limit(state);
    }
    stepper.inspect(state);
  }
} // namespace fvsdg::internal
