#pragma once

#include "operator/grid_operator.h"
#include "physics/state.h"

#include <fvsdg/internal/stage_loop.h>
#include <fvsdg/limiters/limiter_settings.h>

namespace fvsdg::internal
{
  /// What the stages of one try of a step have met on this rank. Later faults follow from the first cell that
  /// fails.
  struct Attempt
  {
    DataFaults faults;
    unsigned int bad_cell = none;
    double troubled_cell_stages = 0, operator_seconds = 0;

    /// The mean rates over the step.
    Ledger ledger;

    /// Adds what one stage has met.
    void note(const DataFaults &of_stage, const unsigned int bad_cell_of_stage, const unsigned int n_troubled)
    {
      if (!faults.refusal)
        faults.refusal = of_stage.refusal;
      if (bad_cell == none && faults.source.empty())
        faults.source = of_stage.source;
      faults.source_rate = std::max(faults.source_rate, of_stage.source_rate);
      bad_cell = bad_cell == none ? bad_cell_of_stage : bad_cell;
      troubled_cell_stages += n_troubled;
    }
  };

  /// By stage: the weight of its derivative in the whole step.
  std::vector<double> weights_of_stages(Scheme scheme);

  /// The stages of a step on one grid, with their treatment of troubled cells. Whatever takes a state is
  /// collective.
  class Stages
  {
  public:
    using Loop = StageLoop<dealii::Vector<double>>;

    virtual ~Stages() = default;

    /// Treats a state that no step has made. If there are `data`, it is their balanced projection.
    virtual void limit(State &state, double time, const Field &data) = 0;

    /// Adds to a state what checkpoints leave out, and drops what these stages have no use for.
    virtual void complete(State &state) = 0;

    /// Takes over a state that a step has made elsewhere.
    virtual void resume(const State & /*state*/) {}

    /// Leaves the state's successor in the loop's result and in `subcells`.
    virtual Attempt run(Scheme scheme, const State &state, double time, double step, Loop &loop) = 0;

    /// The rates of a state on this rank, without those of LateTerms. `work` has the size of the modes.
    virtual Ledger measure(const State &state, double time, double *work) = 0;

    /// Whether the last call found an owned cell troubled, and how many.
    virtual bool is_troubled(unsigned int cell) const = 0;
    virtual unsigned int n_troubled() const = 0;

    /// As State::subcells.
    SparseBlock subcells;
  };

  /// A GridLimiter follows each stage. The operator must outlive the result.
  std::unique_ptr<Stages> make_limited_stages(GridOperator &dg, const LimiterType &type,
                                              const LimiterSettings &settings);

  /// Troubled cells are on subcells. With a limiter for `open_water`, only shores and the trouble that
  /// spreads from them are. The operator must outlive the result.
  std::unique_ptr<Stages> make_subcell_stages(GridOperator &dg, const LimiterSettings &settings,
                                              const LimiterType *open_water = nullptr);
} // namespace fvsdg::internal
