#include "adaptivity/refinement.h"
#include "base/stopwatch.h"
#include "solver/solver.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// How many of the smallest cells the fastest wave crosses between adaptations, summed over the axes. It
    /// weighs the time of an adaptation against that of the cells in the buffer.
    double automatic_crossings(const unsigned int dim)
    {
      return dim == 3 ? 3 : 6;
    }

    /// Rounds a distance up to what whole steps cover, with a little room for the steps to change.
    double in_whole_steps(const double distance, const double per_step)
    {
      return per_step > 0 ? 1.02 * per_step * std::ceil(distance / per_step) : distance;
    }
  } // namespace

  int Solver::finest_level() const
  {
    return setup.domain->base_level() + static_cast<int>(setup.adaptive_levels);
  }

  bool Solver::flag_cells(const bool is_initial)
  {
    // A fixed interval leaves room for waves that become faster.
    const Survey &survey = last_survey;
    const double width = survey.rate > 0 ? survey.speed / survey.rate : 0;
    const double travel = survey.speed * control.step(survey) / control.caution;
    lease.distance = setup.adaptation_interval > 0
                       ? 1.25 * setup.adaptation_interval * travel
                       : in_whole_steps(automatic_crossings(setup.dim) * width, travel);
    lease.steps = 0;
    const double duration = survey.speed > 0 ? lease.distance / survey.speed : control.max_step;

    const SolutionOnGrid state{grid(), setup.problem, dg->bottom.get(), solution.begin(), counted.time};
    RefinementPlan plan(grid(), measure_roughness(state, std::min(duration, setup.end_time - counted.time)),
                        setup.domain->base_level(), finest_level(), lease.distance + width);
    if (plan.is_behind)
      lease.distance = 0;
    for (unsigned int cell = 0; is_initial && cell < grid().n_owned; ++cell)
      plan.levels[cell] = std::max(plan.levels[cell], grid().cells[cell].level);

    const Domain::Flagged flagged = setup.domain->flag(grid(), plan.levels);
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
        concat("Adaptivity/Levels is too high at t = ", counted.time, ": ", message_of(exception)));
    }
    return flagged.to_split + flagged.to_merge > 0;
  }

  void Solver::adapt_to_initial_condition()
  {
    // The limiter is left out, as it would hide what the cells cannot resolve.
    const int level =
      setup.domain->base_level() + static_cast<int>(sampling_depth(grid(), setup.adaptive_levels));
    for (unsigned int pass = 0;; ++pass)
    {
      project_initial_condition(dg->bottom ? finest_level() : level, false);
      last_survey = take_survey(0);
      if (!last_survey.is_admissible || pass > setup.adaptive_levels || !flag_cells(true))
        break;
      setup.domain->refine();
      move_to(setup.domain->make_grid(setup.basis));
    }
    lease = {};
    if (dg->bottom)
      project_initial_condition(finest_level(), true);
  }

  void Solver::adapt_if_due()
  {
    const double travel = last_survey.speed * control.step(last_survey);
    const bool is_counted = setup.adaptation_interval > 0 && lease.steps >= setup.adaptation_interval;
    if (setup.adaptive_levels == 0 || (travel < lease.distance && !is_counted))
      return;

    {
      const TimedScope scope(seconds.adaptation);
      if (!flag_cells(false))
        return;

      const Domain::Adapted adapted = setup.domain->adapt(
        grid(), dg->bottom.get(), {setup.problem.equation, setup.limiter.range}, solution.begin(),
        [&](const Grid &new_grid)
        {
          solution.reinit(std::size_t(new_grid.n_owned) * row_length, true);
          return solution.begin();
        });
      move_to(adapted.grid, adapted.bottom);
      limiter->apply(solution.begin(), Stage{counted.time, 0});
    }
    last_survey = take_survey(counted.time);
  }
} // namespace fvsdg::internal
