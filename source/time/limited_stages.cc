#include "time/stages.h"

#include "base/stopwatch.h"
#include "limiters/grid_limiter.h"

namespace fvsdg::internal
{
  namespace
  {
    class LimitedStages final : public Stages
    {
    public:
      LimitedStages(GridOperator &dg, const LimiterType &type, const LimiterSettings &settings) : dg(dg)
      {
        if (settings.preserve_bounds || !std::holds_alternative<NoLimiter>(type))
          limiter.emplace(dg.physics, type, settings);
      }

      void limit(State &state, const double time, const Field &) override
      {
        if (limiter)
          limiter->apply(state.modes().begin(), Stage{time, 0});
      }

      // The fits of subcells are admissible, and will do.
      void complete(State &state) override { state.subcells.clear(); }

      Attempt run(const Scheme scheme, const State &state, const double start, const double step,
                  Loop &loop) override
      {
        Attempt attempt;
        attempt.ledger = Ledger(dg.problem.ledger, *dg.problem.equation);
        const std::vector<double> weights = weights_of_stages(scheme);
        const double *weight = weights.data();
        const auto update = [&](const double time, const dealii::Vector<double> &from,
                                const dealii::Vector<double> &base, const double alpha, const double length,
                                const Stage &stage)
        {
          DataFaults faults;
          const auto produce = [&](const StageObserver &observer) {
            faults = dg.stage(time, from.begin(), base.begin(), alpha, length, loop.result.begin(), observer);
          };
          attempt.operator_seconds += limiter ? limiter->apply_to_result(produce, loop.result.begin(), stage)
                                              : seconds_of([&] { produce({}); });
          attempt.ledger.add(*weight++, dg.ledger);
          attempt.note(faults, limiter ? limiter->bad_cell() : none, n_troubled());
        };
        loop.run(scheme, state.modes(), start, step, update);
        return attempt;
      }

      Ledger measure(const State &state, const double time, double *work) override
      {
        std::ignore = dg.stage(time, state.modes().begin(), nullptr, 0, 1, work);
        return dg.ledger;
      }

      bool is_troubled(const unsigned int cell) const override
      {
        return limiter && limiter->is_troubled(cell);
      }
      unsigned int n_troubled() const override { return limiter ? limiter->n_troubled() : 0; }

    private:
      GridOperator &dg;

      /// Missing if it would do nothing.
      std::optional<GridLimiter> limiter;
    };
  } // namespace

  std::unique_ptr<Stages> make_limited_stages(GridOperator &dg, const LimiterType &type,
                                              const LimiterSettings &settings)
  {
    return std::make_unique<LimitedStages>(dg, type, settings);
  }
} // namespace fvsdg::internal
