#include "solver/solver.h"
#include "adaptivity/subcell_transfer.h"

#include "base/stopwatch.h"
#include "case/data_range.h"
#include "case/memory.h"
#include "case/stored_start.h"
#include "checkpoint/checkpoint.h"

namespace fvsdg::internal
{
  namespace
  {
    Method method_for(const Case &setup, const Checkpoint *checkpoint)
    {
      Method method = setup.method;
      if (checkpoint != nullptr)
        admit_stored_method(method, checkpoint->header().numbers);
      if (setup.course.is_steady)
      {
        require_steady_data(setup);
        // Both were made for an end time, which here counts steps.
        method.history.reset();
        if (setup.file.is_auto("Time stepping/Largest step"))
          method.control.max_step = StepControl().max_step;
      }
      return method;
    }
  } // namespace

  Solver::Solver(const Case &setup, StartingMesh mesh, const Checkpoint *checkpoint)
    : setup(setup), domain(std::move(mesh.domain)), stepper(method_for(setup, checkpoint))
  {
    if (setup.course.is_steady)
    {
      steady.emplace(stepper, setup.course.tolerance, memory_at_hand(setup.communicator));
      adaptations_left = setup.adaptive_levels > 0 ? setup.adaptive_levels + 2 : 0;
    }
    if (checkpoint == nullptr || setup.method.problem.equation->given.depends_on_time())
    {
      move_to(mesh.grid);
      stepper.keep_to_peak_speed(state, setup.adaptive_levels);
    }
    mesh.grid.reset();
    if (checkpoint != nullptr)
      restore(*checkpoint);
    else
      start();
    check_source();
    if (steady)
      steady->take_over(state, checkpoint == nullptr && setup.course.start);
  }

  void Solver::start()
  {
    if (const Checkpoint *stored = setup.course.start ? setup.course.start->as_it_is() : nullptr)
      read_state(*stored);
    else if (setup.adaptive_levels > 0)
      adapt_to_initial_condition();
    else
      project_initial_condition(0, true);
    stepper.limit(state, setup.course.start ? Field() : setup.initial);
    stepper.inspect(state, true);
    if (!statistics().is_admissible)
      setup.file.refuse("Initial condition/Expression", "the mean of a cell is not admissible.");
    stepper.tally.initial_totals = statistics().totals;
    stepper.tally.minima = statistics().minima;
  }

  void Solver::check_source()
  {
    if (!setup.method.problem.is_forced())
      return;
    const std::string fault = stepper.try_data(state).source;
    fail_together(setup.communicator,
                  [&]
                  {
                    if (!fault.empty())
                      setup.file.refuse("Physics/Source", fault);
                  });
  }

  void Solver::move_to(std::shared_ptr<const Grid> grid)
  {
    state = State(stepper.method.physics_on(std::move(grid), finest_level()));
    stepper.move_to(state.physics);
    ++mesh_changes;
  }

  void Solver::project_initial_condition(const int sampling_level, const bool balanced)
  {
    fail_together(setup.communicator,
                  [&]
                  {
                    if (setup.course.start)
                      setup.course.start->project(grid(), state.modes().begin());
                    else
                      state.physics->project(setup.initial, 0, sampling_level, balanced,
                                             state.modes().begin());
                  });
  }

  void Solver::step(const double until, const Reduction &along)
  {
    const TimedScope scope(stepper.tally.stepping_seconds);
    if (steady)
    {
      adapt_if_settled();
      return steady->step(state, along);
    }
    adapt_if_due();
    balance_if_due();
    const double speed_before = statistics().speed;
    bool is_out_of_bounds = control().cfl == 0 && has_left_bounds(state, stepper.method.limiter);
    double most_work = work_of(state),
           mean_work = most_work / dealii::Utilities::MPI::n_mpi_processes(setup.communicator);
    stepper.step(state, until, Reduction(along).any(is_out_of_bounds).max(most_work).sum(mean_work));
    excess_work += most_work - mean_work;
    if (is_out_of_bounds)
    {
      give_up_bounds(stepper.method.limiter);
      stepper.move_to(state.physics);
      stepper.resume(state);
    }
    ++adaptation_budget.steps;
    adaptation_budget.distance -= tally().last_step * std::max(speed_before, statistics().speed);
  }

  bool Solver::has_finished() const
  {
    return steady ? steady->has_settled() && adaptations_left == 0 : tally().time >= setup.end_time;
  }

  bool Solver::is_out_of_steps() const
  {
    return steady && (tally().steps >= setup.end_time || (setup.course.may_stall && steady->is_stalled()));
  }

  std::vector<CellMean> Solver::cell_means() const
  {
    const Snapshot now = snapshot();
    const std::vector<double> rows = Sampler(now).cell_means();
    const unsigned int dim = grid().dim();
    std::vector<CellMean> cells(grid().n_owned);
    const double *row = rows.data();
    for (CellMean &cell : cells)
    {
      std::copy_n(row, dim, cell.centre.begin());
      cell.volume = row[dim];
      cell.state.assign(row + dim + 1, row + dim + 1 + now.n_components);
      row += dim + 1 + now.n_components;
    }
    return cells;
  }

  Snapshot Solver::snapshot() const
  {
    return {grid(),
            state.physics->equation->n_components,
            state.modes().begin(),
            tally().time,
            [this](const unsigned int cell)
            { return steady ? steady->is_troubled(cell) : stepper.is_troubled(cell); },
            stepper.subcell_values(state)};
  }
} // namespace fvsdg::internal
