#pragma once

#include <fvsdg/base/stage.h>
#include <fvsdg/time/scheme.h>

namespace fvsdg::internal
{
  /// Goes through the stages of a SchemeRow, with one vector beside the solution, or two.
  template <typename VectorType>
  class StageLoop
  {
  public:
    /// Leaves `u` as it is, and its successor in `result`. Each call of
    /// `update(time, from, base, alpha, step, stage)` must set `result` as DGOperator::stage() does.
    template <typename Update>
    void run(const Scheme scheme, const VectorType &u, const double time, const double step,
             const Update &update)
    {
      const SchemeRow &row = row_of(scheme);
      result.reinit(u, true);
      bool has_memory = false;
      for (unsigned int s = 0; s < row.n_stages; ++s)
      {
        const StageRow &stage = row.stages[s];
        const VectorType &from = s == 0 ? u : result;
        const VectorType &base = stage.base == StageRow::u ? u : stage.base == StageRow::w ? from : memory;
        update(time + stage.start * step, from, base, stage.alpha, stage.weight * step,
               Stage{time + stage.end * step, step, s + 1 == row.n_stages});
        if (stage.keep != 0)
          remember(u, stage, has_memory);
        has_memory = has_memory || stage.keep != 0;
      }
    }

    VectorType result;

  private:
    void remember(const VectorType &u, const StageRow &stage, const bool has_memory)
    {
      if (!has_memory)
        memory.reinit(u, true);
      auto now = result.begin(), kept = memory.begin();
      for (auto start = u.begin(), end = u.end(); start != end; ++start, ++now, ++kept)
      {
        const auto old = *start, change = *now - old;
        *kept = (has_memory ? *kept : old) + stage.keep * change;
        if (stage.shrink != 1)
          *now = old + stage.shrink * change;
      }
    }

    VectorType memory;
  };
} // namespace fvsdg::internal
