#pragma once

#include "steady/kept_totals.h"
#include "steady/linear_system.h"

namespace fvsdg::internal
{
  /// Pseudo-transient continuation on one grid (Kelley and Keyes, SIAM J. Numer. Anal. 35, 1998): implicit
  /// Euler steps of each cell's own size, with one Newton iteration each, that grow until the method is
  /// Newton's. All functions that are not const are collective.
  class ImplicitSteps
  {
  public:
    /// How far the steps have come. Checkpoints keep it.
    struct Progress
    {
      /// The highest degree that is solved for, and the CFL number; 0 at the start.
      double degree = 0, cfl = 0;

      /// The steps at that degree, and the largest norm of F in them.
      double steps = 0, largest_norm = 0;
    };

    /// The stepper must have inspected the state, and stay on its grid. It and the progress must outlive the
    /// object.
    ImplicitSteps(GridStepper &stepper, const State &state, Progress &progress);

    /// Takes a step, and has the stepper inspect the result. Returns its CFL number, or 0 if even the
    /// smallest has failed.
    double step(State &state);

    /// du/dt of the state that was last given or made.
    const std::vector<double> &rates() const { return equations.rates; }

    bool is_damped(const unsigned int cell) const { return equations.is_damped(cell); }
    bool has_full_degree() const { return progress.degree >= grid.basis->degree; }

  private:
    /// Renews the scales, the values and their norm.
    void evaluate(const State &state);

    /// Goes on to a higher degree if that is due, and builds the system.
    void choose_degree(State &state);

    /// Leaves the next solution in `trial`, and chooses the next CFL number. Returns that of the step, or 0
    /// if it has failed.
    double try_step(const State &state);

    /// Fills `trial`, and returns the share of the update that it has, up to `most`; 0 if none will do.
    double search_line(const State &state, double most);

    /// Shortens the update in the cells of a gas that it would change too much.
    void restrain_update(const State &state);

    /// The cosine of the angle between the update and the last one.
    double alignment() const;

    double norm_of(const std::vector<double> &vector) const;

    GridStepper &stepper;
    const Grid &grid;
    const EquationModel &equation;
    Progress &progress;
    const CellGraph graph;
    SteadyEquations equations;
    std::optional<KeptTotals> totals;
    std::optional<LinearSystem> system;
    VacuumMargin margin;

    /// F at the state and its norm; M and x of the LinearSystem.
    std::vector<double> values;
    double norm = 0;
    std::vector<double> inertia, update, last_update;
    dealii::Vector<double> trial;
  };
} // namespace fvsdg::internal
