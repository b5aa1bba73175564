#pragma once

#include "steady/implicit_steps.h"
#include "steady/settling.h"

namespace fvsdg::internal
{
  /// Takes a State to its steady state: by ImplicitSteps where they can serve, and else by the steps of a
  /// GridStepper. The time of that one's tally counts the steps. All functions that are not const are
  /// collective.
  class SteadyStepper
  {
  public:
    /// The stepper must outlive the object. `bytes` is the memory of all ranks.
    SteadyStepper(GridStepper &stepper, double tolerance, double bytes);

    /// Call it before the stepper moves to another grid or method.
    void leave_grid();

    /// Takes over a state that the stepper has inspected. Lower degrees are passed over if it is `detailed`.
    void take_over(const State &state, bool is_detailed);

    /// The reduction is done along with it. Throws ExcRunFailed as GridStepper::step() does.
    void step(State &state, const Reduction &along);

    bool has_settled() const { return settling.has_settled() && (!implicit || is_final_method()); }

    /// Whether the flow has found its shape, so that the mesh can be adapted to it.
    bool is_near_end() const;

    /// Whether Newton's method has had more steps on this grid than it needs where it converges.
    bool is_stalled() const;

    bool is_troubled(const unsigned int cell) const
    {
      return implicit ? implicit->is_damped(cell) : stepper.is_troubled(cell);
    }

    /// Why the steps are explicit, as the end of a sentence; empty if they are not.
    const std::string &reason_for_explicit_steps() const { return reason; }

    /// Calls `visit(name, number)` for each number that a checkpoint keeps.
    template <typename Self, typename Visit>
    static void for_each_number(Self &self, const Visit &visit)
    {
      Settling::for_each_number(self.settling, visit);
      visit("steady degree", self.progress.degree);
      visit("steady cfl", self.progress.cfl);
      visit("steady steps", self.progress.steps);
      visit("steady norm", self.progress.largest_norm);
      visit("explicit steps", self.explicit_steps);
    }

  private:
    std::string find_reason(const State &state) const;

    /// Whether the operator leaves a state as it is. The ShockDamping must not stir up such a one, as an
    /// atmosphere at rest.
    bool is_in_balance(const State &state) const;

    /// Whether the implicit steps solve the equations that the run is to end with.
    bool is_final_method() const;

    /// Returns whether a step was found.
    bool step_implicitly(State &state);
    void step_explicitly(State &state, const Reduction &along);
    void note_residual(const State &state, double norm);

    GridStepper &stepper;
    const double bytes;
    Settling settling;
    ImplicitSteps::Progress progress;
    std::optional<ImplicitSteps> implicit;
    std::string reason;
    double explicit_steps = 0;
    unsigned int implicit_steps_here = 0;

    /// An earlier solution of the explicit steps, the steps and the time since, and the farthest that they
    /// have led from it.
    struct
    {
      dealii::Vector<double> modes;
      double steps = 0, time = 0, distance = 0;
    } anchor;
  };
} // namespace fvsdg::internal
