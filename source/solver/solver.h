#pragma once

#include "case/case.h"
#include "limiters/grid_limiter.h"
#include "operator/grid_operator.h"
#include <fvsdg/time/runge_kutta.h>

#include <deal.II/lac/vector.h>

namespace fvsdg::internal
{
  /// The state of a run, and how it advances. It writes nothing but checkpoints. All functions that are not
  /// const are collective.
  class Solver
  {
  public:
    /// What a run has counted so far.
    struct Tally
    {
      double time = 0, last_step = 0;
      double steps = 0, rejected_steps = 0, cell_stages = 0, troubled_cell_stages = 0;

      /// The share of the cells that the last stage found troubled.
      double troubled_fraction = 0;

      double stepping_seconds = 0;
      std::vector<double> initial_totals, minima;
    };

    /// The parts of the stepping time on this rank, since the program started.
    struct Phases
    {
      double stage = 0, limiter = 0, survey = 0, adaptation = 0;
    };

    /// Starts from the initial condition, or from a checkpoint. The case must outlive the object.
    Solver(Case &setup, const Checkpoint *checkpoint);

    /// Takes one step, which ends at `until` at the latest. A step that fails is repeated with a smaller one.
    /// If that does not help, throws ExcRunFailed on all ranks and keeps the last good state. The `signals`
    /// come back as their sums over the ranks.
    void step(double until, std::vector<double> &signals);

    void save(const std::string &directory) const;

    const Tally &tally() const { return counted; }
    const Phases &phases() const { return seconds; }
    const Survey &survey() const { return last_survey; }
    const Grid &grid() const { return *dg->grid; }
    unsigned int n_mesh_changes() const { return mesh_changes; }
    Snapshot snapshot() const;

  private:
    using Vector = dealii::Vector<double>;

    /// Builds the operator and the limiter, and sizes the solution. A missing bottom is made, if there is
    /// one.
    void move_to(std::shared_ptr<const Grid> grid, std::shared_ptr<const Bottom> bottom = nullptr);

    /// See Projector for `sampling_level`, and Bottom::project_water() for `levels_shores`.
    void project_initial_condition(int sampling_level, bool levels_shores);

    /// Refines the starting mesh, and leaves the projection of the initial condition on it.
    void adapt_to_initial_condition();
    void adapt_if_due();

    /// Flags the cells and renews the lease. Returns whether any cell is flagged.
    bool flag_cells(bool is_initial);

    int finest_level() const;
    void restore(const Checkpoint &checkpoint);
    void limit(Vector &u, const Stage &stage);
    Survey take_survey(double time, const std::vector<double> &riders = {});

    /// Throws ExcBadInput if the source is not finite on the present state, from which no step could succeed.
    void check_source() const;
    [[noreturn]] void fail(double step) const;

    /// What must not change when a run is resumed.
    std::map<std::string, std::string> fixed_settings() const;

    /// Calls `visit(name, number)` for each number that a checkpoint keeps.
    template <typename Self, typename Visit>
    static void for_each_kept_number(Self &self, const Visit &visit);

    Case &setup;
    const unsigned int row_length;
    std::unique_ptr<GridOperator> dg;
    std::unique_ptr<GridLimiter> limiter;
    RungeKutta<Vector> scheme;
    StepControl control;
    Vector solution;

    Survey last_survey;
    Tally counted;
    Phases seconds;
    unsigned int mesh_changes = 0;

    /// How far waves may still travel on the present mesh, and the steps that it has served.
    struct
    {
      double distance = 0, steps = 0;
    } lease;

    /// Of the present step on this rank: the troubled cells of all stages, and the first cell that failed.
    unsigned int bad_cell = none;
    double n_troubled = 0;

    /// The fault of the source in the present step on this rank, if it came before any cell had failed.
    std::string source_fault;
  };
} // namespace fvsdg::internal
