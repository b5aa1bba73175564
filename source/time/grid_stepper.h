#pragma once

#include "limiters/invariant_set.h"
#include "time/data_history.h"
#include "time/stages.h"
#include "time/step_control.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  /// How a problem is solved, on any grid.
  struct Method
  {
    Problem problem;
    LimiterType limiter_type = NoLimiter();
    LimiterSettings limiter = {};
    StepControl control = {};

    /// The end of the run, if it is known.
    double end_time = std::numeric_limits<double>::infinity();

    /// Of the data up to that time. If it is missing, it is taken on the first grid.
    std::shared_ptr<const DataHistory> history = {};

    /// For the message of a run that fails: what its user calls the source, and what to try.
    std::string source_name = "AdditionalData::source";
    std::string remedy = "Check the data there, and use a limiter that preserves bounds.";

    /// The back end.
    OperatorFactory make_operator = make_native_operator;

    /// See Projector.
    double data_spacing = 0;

    /// Whether shores are on subcells, whatever the limiter.
    bool has_subcell_shores = false;

    /// Whether the run goes on from a checkpoint of release 1.0, whose shores are flattened and whose depths
    /// are shown as they are.
    bool keeps_old_shores = false;

    /// A gas that its weight may hold at rest, and the acceleration; see balance_atmosphere(). Both may be
    /// empty.
    Field atmosphere = {};
    Expression acceleration = {};

    /// The rising times at which steps have to end.
    std::vector<double> kinks = {};

    /// The problem's equation on a grid. Collective.
    std::shared_ptr<const GridPhysics> physics_on(std::shared_ptr<const Grid> grid, int finest_level) const;

    /// Triangles have no lines of subcells, and a constant is its own subcell.
    bool has_subcells(const Basis &basis) const
    {
      return (std::holds_alternative<Subcells>(limiter_type) || has_subcell_shores) &&
             !basis.shape.is_triangle && basis.degree > 0;
    }
  };

  /// What a run has counted so far.
  struct Tally
  {
    double time = 0, last_step = 0;
    double steps = 0, rejected_steps = 0, cell_stages = 0, troubled_cell_stages = 0;

    /// The share of the cells that the last stage found troubled.
    double troubled_fraction = 0;
    double stepping_seconds = 0;
    std::vector<double> initial_totals, minima;

    /// The mean rates of the last step, or those that were last measured; and their sums over all steps.
    Ledger rates, passed;

    /// Of a steady run, as a share of its largest.
    std::optional<double> residual;

    /// Calls `visit(name, number)` for each number.
    template <typename Self, typename Visit>
    static void for_each_number(Self &tally, const Visit &visit)
    {
      visit("time", tally.time);
      visit("last step", tally.last_step);
      visit("steps", tally.steps);
      visit("rejected steps", tally.rejected_steps);
      visit("cell stages", tally.cell_stages);
      visit("troubled cell stages", tally.troubled_cell_stages);
      visit("troubled fraction", tally.troubled_fraction);
      visit("stepping seconds", tally.stepping_seconds);
      for (unsigned int c = 0; c < tally.initial_totals.size(); ++c)
        visit(concat("initial total ", c), tally.initial_totals[c]);
      for (unsigned int i = 0; i < tally.minima.size(); ++i)
        visit(concat("minimum ", i), tally.minima[i]);
      for (unsigned int i = 0; i < tally.rates.values.size(); ++i)
      {
        visit("rate of " + tally.rates.name(i), tally.rates.values[i]);
        visit("sum of " + tally.passed.name(i), tally.passed.values[i]);
      }
    }
  };

  /// The parts of the stepping time on this rank, since the program started.
  struct Phases
  {
    double stage = 0, limiter = 0, statistics = 0, adaptation = 0;
  };

  /// Advances a State by the operator, the limiter, the scheme and the step control of a Method. Both the
  /// program and the host classes step with it. Whatever takes a solution is collective.
  class GridStepper
  {
  public:
    explicit GridStepper(Method method);

    /// Builds the operator and the limiter for the states to come. Collective.
    void move_to(const std::shared_ptr<const GridPhysics> &physics);

    /// Limits a state that no step has made, which is at the tally's time. If there are `data`, it is their
    /// balanced projection.
    void limit(State &state, const Field &data = {});

    /// Adds to a state what checkpoints leave out.
    void complete(State &state) { stages->complete(state); }

    /// Takes over a state that a step has made elsewhere.
    void resume(const State &state)
    {
      dg().prepare_sides(state.modes().begin(), tally.time);
      stages->resume(state);
    }

    /// Renews the statistics, and at the start of a run the share of troubled cells and the flows.
    void inspect(const State &state, bool is_start = false);

    /// Sets the tally's rates to those of a state, if any side is reported.
    void measure_flows(const State &state);

    /// The step that the next call would take with no `until`, on the state that was last stepped or
    /// inspected.
    double next_step() const { return control.step(statistics, tally.time); }

    /// Takes one step from that state. A step that fails is repeated with a smaller one. If that does not
    /// help, throws ExcRunFailed on all ranks and leaves the state as it was. The reduction `along` is done
    /// with the step's own, once for each try.
    void step(State &state, double until, const Reduction &along = {});

    /// While given fields change, the step is that of their peak, on a mesh that is finer than the state's by
    /// some levels. Steps that grew while they pass through zero would lose the accuracy in time.
    void keep_to_peak_speed(State &any, unsigned int levels);

    /// What is wrong with the user's data on this rank, in a stage on the state.
    DataFaults try_data(const State &state);

    /// The statistics with the speeds that the data have during the step which these allow.
    SolutionStatistics statistics_for_step(const double *solution, double time, const StepControl &choice,
                                           const Reduction &along = {},
                                           const SparseBlock &subcells = SparseBlock());

    /// How to read the cells of a state that are on subcells. The state must outlive the result.
    SubcellValues subcell_values(const State &state) const;

    GridOperator &dg() const { return *grid_operator; }
    bool is_troubled(const unsigned int cell) const { return stages->is_troubled(cell); }

    /// A change takes effect with move_to().
    Method method;
    StepControl control;
    SolutionStatistics statistics;
    Tally tally;
    Phases seconds;

  private:
    void check_stiffness();
    [[noreturn]] void fail(const Attempt &attempt, double step) const;

    std::unique_ptr<GridOperator> grid_operator;

    std::unique_ptr<Stages> stages;
    Stages::Loop loop;
    double peak_step = std::numeric_limits<double>::infinity();

    /// How many steps in a row the source has kept hopelessly short.
    unsigned int n_stiff_steps = 0;
  };
} // namespace fvsdg::internal
