#pragma once

#include <fvsdg/base/stage.h>
#include <fvsdg/time/scheme.h>

namespace fvsdg::internal
{
  /// Does the second part of a StageRow to the entries `now` and `kept`, given those of the step's first
  /// vector.
  template <typename ConstIterator, typename Iterator>
  void remember(const StageRow &stage, const bool has_memory, ConstIterator start, const ConstIterator end,
                Iterator now, Iterator kept)
  {
    for (; start != end; ++start, ++now, ++kept)
    {
      const auto old = *start, change = *now - old;
      *kept = (has_memory ? *kept : old) + stage.keep * change;
      if (stage.shrink != 1)
        *now = old + stage.shrink * change;
    }
  }

  /// The same, a pack at a time.
  void remember(const StageRow &stage, bool has_memory, const double *start, const double *end, double *now,
                double *kept);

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
        if (stage.keep == 0)
          continue;
        if (!has_memory)
          memory.reinit(u, true);
        remember(stage, has_memory, u.begin(), u.end(), result.begin(), memory.begin());
        has_memory = true;
      }
    }

    VectorType result, memory;
  };
} // namespace fvsdg::internal
