#pragma once

#include "case/case.h"
#include "steady/steady_stepper.h"

namespace fvsdg::internal
{
  /// A run of a Case: its mesh, its state and its stepper. It writes nothing but checkpoints. All functions
  /// that are not const are collective.
  class Solver
  {
  public:
    /// Starts from the initial condition, or from a checkpoint. The case must outlive the object.
    Solver(const Case &setup, StartingMesh mesh, const Checkpoint *checkpoint);

    /// Adapts the mesh if that is due, and does GridStepper::step() or SteadyStepper::step().
    void step(double until, const Reduction &along = {});

    /// Whether the run is at its end time, or has settled on its last mesh.
    bool has_finished() const;

    /// Whether a steady run has had all the steps that it may take.
    bool is_out_of_steps() const;

    /// See SteadyStepper. Empty if the run is not steady.
    std::string reason_for_explicit_steps() const
    {
      return steady ? steady->reason_for_explicit_steps() : "";
    }

    /// The header may hold what others want kept.
    void save(const std::string &directory, CheckpointHeader header = {}) const;

    const Tally &tally() const { return stepper.tally; }
    const Phases &phases() const { return stepper.seconds; }
    const StepControl &control() const { return stepper.control; }
    const SolutionStatistics &statistics() const { return stepper.statistics; }
    const Grid &grid() const { return state.grid(); }
    const GridPhysics &physics() const { return *state.physics; }
    unsigned int n_mesh_changes() const { return mesh_changes; }
    Snapshot snapshot() const;

    /// This rank's cells, as plugins see them.
    std::vector<CellMean> cell_means() const;

  private:
    /// Makes a state without values on a new grid.
    void move_to(std::shared_ptr<const Grid> grid);

    void start();
    void restore(const Checkpoint &checkpoint);

    /// Takes the cells of a checkpoint and their rows.
    void read_state(const Checkpoint &checkpoint);

    /// See GridPhysics::project().
    void project_initial_condition(int sampling_level, bool balanced);

    /// Refines the starting mesh, and leaves the projection of the initial condition on it.
    void adapt_to_initial_condition();
    void adapt_if_due();

    /// Adapts the mesh of a steady run each time that the flow has found its shape, a few times in all.
    void adapt_if_settled();

    /// Carries the state to the cells that any flags ask for, which are shared out anew.
    void carry_over(bool has_flags = true);
    void balance_if_due();

    /// Flags the cells and renews the budget. Returns whether any cell is flagged.
    bool flag_cells(bool is_initial);
    int finest_level() const;

    /// Throws ExcBadInput if the source is not finite on the present state, from which no step could succeed.
    void check_source();

    /// What must not change when a run is resumed.
    std::map<std::string, std::string> fixed_settings() const;

    /// Calls `visit(name, number)` for each number that a checkpoint keeps.
    template <typename Self, typename Visit>
    static void for_each_kept_number(Self &self, const Visit &visit);

    const Case &setup;
    const std::unique_ptr<Domain> domain;
    GridStepper stepper;
    State state;

    /// Missing unless the run is steady.
    std::optional<SteadyStepper> steady;
    double adaptations_left = 0;
    unsigned int mesh_changes = 0;

    /// How much more work the busiest rank has had than the average one since the cells were shared out; see
    /// work_of().
    double excess_work = 0;

    /// How far waves may still travel on the present mesh, and the steps that it has served.
    struct
    {
      double distance = 0, steps = 0;
    } adaptation_budget;
  };
} // namespace fvsdg::internal
