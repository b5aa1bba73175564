#pragma once

#include "grid/sampled_field.h"
#include "physics/problem.h"
#include "physics/source_rate.h"

namespace fvsdg::internal
{
  /// What was wrong with the user's data on this rank. A stage is collective, so it notes this and goes on.
  struct DataFaults
  {
    /// Thrown by a given field.
    std::exception_ptr refusal;

    /// Where the source turned a finite state into a value that is not finite. A shorter step may avoid that
    /// state.
    std::string source;

    /// The largest SourceRate at the points where the stage has let the source overshoot.
    double source_rate = 0;

    /// Keeps the exception that is being handled, if it is the first.
    void note_refusal() { refusal = refusal ? refusal : std::current_exception(); }
  };

  /// A problem's Source and Terms at some points of packs of cells. Arrays run by component and point.
  class SourceTerm
  {
  public:
    /// Collective. The problem must outlive the object.
    SourceTerm(TermPoints points, const Problem &problem);

    /// Whether evaluate() has anything to write.
    explicit operator bool() const { return !arbitrary.empty() || !others.empty(); }

    /// `step` and `euler_step` are as in StageEnd, or 0 outside a step.
    void evaluate(const PackAt &where, double step, double euler_step, const Pack *states, Pack *sources,
                  DataFaults &faults);

    /// Adds the terms that act on modes, which evaluate() leaves out.
    void add_to_modes(const PackAt &where, const Pack *modes, Pack *rates, DataFaults &faults);

    /// The largest SourceRate on this rank, if the points are those of the quadrature.
    double largest_rate(const double *solution, double time);

  private:
    void sum_arbitrary(const PackAt &where, const Pack *states, Pack *sources);
    void find_sizes(const Pack *states);
    double rate_in(const PackAt &where, const Pack *states, const Pack *counts);

    /// Sets `overshoots` where the source changes a variable by more than its size within the step.
    bool find_overshoots(double step, const Pack *states, const Pack *sources);

    void spare_dry_land(double euler_step, const Pack *states, Pack *sources) const;

    std::string describe_fault(const PackAt &where, const Pack *states, const Pack *sources) const;

    const TermPoints points;
    const EquationModel &equation;
    const unsigned int n, n_points;
    std::vector<std::unique_ptr<Term>> arbitrary, others, on_modes;

    /// What the arbitrary terms depend on.
    bool depends_on_time = false, depends_on_state = false;

    /// Each variable's largest size in the cell, and a flag a point.
    std::vector<Pack> sizes, overshoots;
    SourceRate rate;
  };
} // namespace fvsdg::internal
