#include "solver/solver.h"
#include "base/stopwatch.h"
#include "base/text.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The operator as RungeKutta takes it.
    struct TimedStages
    {
      GridOperator &dg;
      double &seconds;
      StageObserver observer;

      void stage(const double time, const dealii::Vector<double> &u, const dealii::Vector<double> &base,
                 const double share, const double step, dealii::Vector<double> &result) const
      {
        const TimedScope scope(seconds);
        dg.stage(time, u.begin(), base.begin(), share, step, result.begin(), observer);
      }
    };

    /// A velocity that changes in time gets the step of its peak throughout. Steps that grew while it passes
    /// through zero would lose the accuracy in time.
    StepControl fitted_to_velocity(const Case &setup)
    {
      StepControl control = setup.step_control, free = control;
      const EquationModel &equation = *setup.problem.equation;
      if (!is_unsteady(equation.coefficients) && !equation.coefficient_factor)
        return control;
      free.max_step = std::numeric_limits<double>::infinity();
      const Schedule schedule(*setup.grid, setup.problem.boundaries, true);
      Surveyor survey(*setup.grid, setup.problem, schedule);
      const std::vector<double> zeros(std::size_t(setup.grid->n_owned) * setup.grid->n_modes() *
                                      equation.n_components);
      constexpr int n_samples = 64;
      for (int i = 0; i <= n_samples; ++i)
      {
        const double step = free.step(survey(zeros.data(), setup.end_time * i / n_samples));
        control.max_step =
          std::min(control.max_step, std::ldexp(step, -static_cast<int>(setup.adaptive_levels)));
      }
      return control;
    }
  } // namespace

  Solver::Solver(Case &setup, const Checkpoint *checkpoint)
    : setup(setup), row_length(setup.problem.equation->n_components * setup.basis->modes.size()),
      scheme(setup.step_control.scheme), control(fitted_to_velocity(setup))
  {
    scheme.add_stage_postprocessor([this](Vector &u, const Stage &stage) { limit(u, stage); });
    if (checkpoint != nullptr)
    {
      restore(*checkpoint);
      check_source();
      return;
    }

    move_to(std::move(setup.grid));
    if (setup.adaptive_levels > 0)
      adapt_to_initial_condition();
    else
      project_initial_condition(0, true);
    limiter->apply(solution.begin(), Stage());
    last_survey = take_survey(0, {1. * limiter->n_troubled()});
    if (!last_survey.is_admissible)
      setup.file.refuse("Initial condition/Expression", "the mean of a cell is not admissible.");
    counted.troubled_fraction = last_survey.riders[0] / static_cast<double>(grid().n_global_cells);
    counted.initial_totals = last_survey.totals;
    counted.minima = last_survey.minima;
    check_source();
  }

  void Solver::check_source() const
  {
    fail_together(setup.communicator,
                  [&]
                  {
                    setup.source_watch.sample(snapshot());
                    if (!setup.source_watch.fault().empty())
                      setup.file.refuse("Physics/Source", setup.source_watch.fault());
                  });
  }

  void Solver::move_to(std::shared_ptr<const Grid> new_grid, std::shared_ptr<const Bottom> bottom)
  {
    const auto &equation = setup.problem.equation;
    if (equation->bottom.evaluate && !bottom)
      bottom = std::make_shared<Bottom>(*new_grid, equation->bottom, finest_level());
    ++mesh_changes;
    solution.reinit(std::size_t(new_grid->n_owned) * row_length, true);
    limiter = std::make_unique<GridLimiter>(new_grid, equation, bottom, setup.limiter_type, setup.limiter);
    dg = std::make_unique<GridOperator>(std::move(new_grid), setup.problem, bottom);
  }

  void Solver::project_initial_condition(const int sampling_level, const bool levels_shores)
  {
    const unsigned int n = setup.problem.equation->n_components;
    const Bottom *bottom = levels_shores ? dg->bottom.get() : nullptr;
    Projector projector(grid(), sampling_level);
    fail_together(setup.communicator,
                  [&]
                  {
                    for (unsigned int cell = 0; cell < grid().n_owned; ++cell)
                      if (double *modes = solution.begin() + std::size_t(cell) * row_length;
                          bottom != nullptr)
                        bottom->project_water(projector, cell, n, setup.initial, modes);
                      else
                        projector.project(cell, n, setup.initial, modes);
                  });
  }

  void Solver::limit(Vector &u, const Stage &stage)
  {
    const TimedScope scope(seconds.limiter);
    limiter->apply(u.begin(), stage);
    n_troubled += limiter->n_troubled();
    if (bad_cell == none)
    {
      bad_cell = limiter->bad_cell();
      source_fault = setup.source_watch.fault();
    }
  }

  Survey Solver::take_survey(const double time, const std::vector<double> &riders)
  {
    const TimedScope scope(seconds.survey);
    return dg->survey(solution.begin(), time, std::min(control.max_step, setup.end_time - time), riders);
  }

  void Solver::step(const double until, std::vector<double> &signals)
  {
    const TimedScope scope(counted.stepping_seconds);
    setup.boundary_watch.start();
    adapt_if_due();
    for (;;)
    {
      // The slack keeps round-off from leaving a sliver of a step.
      const double full = control.step(last_survey);
      const bool is_last = counted.time + full * (1 + 1e-6) >= until;
      const double step = is_last ? until - counted.time : full, end = is_last ? until : counted.time + full;
      if (!(end > counted.time))
        fail(step);

      n_troubled = 0;
      bad_cell = none;
      setup.source_watch.reset();
      scheme.evolve_one_time_step(TimedStages{*dg, seconds.stage, limiter->observer()}, counted.time, step,
                                  solution);
      std::vector<double> riders{bad_cell == none ? 0. : 1., n_troubled, 1. * limiter->n_troubled(),
                                 setup.boundary_watch.fault().empty() ? 0. : 1.};
      riders.insert(riders.end(), signals.begin(), signals.end());
      Survey survey = take_survey(end, riders);

      const auto n_cells = static_cast<double>(grid().n_global_cells);
      counted.cell_stages += n_stages(control.scheme) * n_cells;
      counted.troubled_cell_stages += survey.riders[1];
      const bool has_bad_data = survey.riders[3] > 0;
      if (survey.is_admissible && survey.riders[0] == 0 && !has_bad_data)
      {
        control.accept();
        ++counted.steps;
        ++lease.steps;
        lease.distance -= step * std::max(last_survey.speed, survey.speed);
        counted.time = end;
        counted.last_step = step;
        counted.troubled_fraction = survey.riders[2] / n_cells;
        for (unsigned int i = 0; i < counted.minima.size(); ++i)
          counted.minima[i] = std::min(counted.minima[i], survey.minima[i]);
        signals.assign(survey.riders.begin() + 4, survey.riders.end());
        last_survey = std::move(survey);
        return;
      }

      scheme.undo_step(solution);
      ++counted.rejected_steps;
      bad_cell = bad_cell == none ? dg->survey.bad_cell() : bad_cell;
      if (has_bad_data || !control.reject())
        fail(step);
    }
  }

  void Solver::fail(const double step) const
  {
    const std::vector<std::string> &positive = setup.problem.equation->positive_names;
    const std::string cause = positive.empty()
                                ? "the solution is no longer finite"
                                : "the " + join(positive, " or ") + " is no longer positive and finite";
    const bool is_unguarded =
      !setup.limiter.preserve_bounds || std::holds_alternative<NoLimiter>(setup.limiter_type);
    const std::string remedy =
      is_unguarded ? "Switch on Limiter/Type and Limiter/Preserve bounds, or use a finer mesh."
      : setup.problem.source.evaluate ? "Check Physics/Source there."
                                      : "Check the data there, or try the defaults of Discretization/Flux, "
                                        "Limiter and Time stepping.";
    const std::string start = concat("The run cannot go on from t = ", counted.time, ": ");
    const std::string &bad_data = setup.boundary_watch.fault();
    fail_together(setup.communicator, [&] { AssertThrow(bad_data.empty(), ExcRunFailed(start + bad_data)); });
    fail_together(
      setup.communicator,
      [&] { AssertThrow(source_fault.empty(), ExcRunFailed(start + "in Physics/Source, " + source_fault)); });
    fail_together(setup.communicator,
                  [&]
                  {
                    AssertThrow(
                      bad_cell == none,
                      ExcRunFailed(concat(
                        start, cause, " in the cell at ",
                        to_text(Geometry(grid(), {grid().shape().centre()}).position(bad_cell, 0), setup.dim),
                        ", even with a step of ", step, ". ", remedy)));
                  });
    throw ExcRunFailed(
      concat(start, "waves of speed ", last_survey.speed, " leave a step of ", step, ". ", remedy));
  }

  Snapshot Solver::snapshot() const
  {
    return {grid(), setup.problem.equation->n_components, solution.begin(), counted.time,
            [this](const unsigned int cell) { return limiter->is_troubled(cell); }};
  }
} // namespace fvsdg::internal
