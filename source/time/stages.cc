#include "time/stages.h"

namespace fvsdg::internal
{
  void remember(const StageRow &row, const bool has_memory, const double *start, const double *end,
                double *now, double *kept)
  {
    const StageRow stage = row;
    for (; end - start >= n_lanes; start += n_lanes, now += n_lanes, kept += n_lanes)
    {
      const Pack old = load_pack(start);
      Pack next = load_pack(now), memory = has_memory ? load_pack(kept) : old;
      remember(stage, true, &old, &old + 1, &next, &memory);
      store_pack(next, now);
      store_pack(memory, kept);
    }
    remember<const double *, double *>(stage, has_memory, start, end, now, kept);
  }

  // Each is the step of a number whose derivative is 1 in that stage, and 0 in the others.
  std::vector<double> weights_of_stages(const Scheme scheme)
  {
    const SchemeRow &row = row_of(scheme);
    std::vector<double> weights(row.n_stages);
    for (unsigned int chosen = 0; chosen < row.n_stages; ++chosen)
    {
      const double first = 0;
      double now = 0, memory = 0;
      for (unsigned int s = 0; s < row.n_stages; ++s)
      {
        const StageRow &stage = row.stages[s];
        const double base = stage.base == StageRow::u ? first : stage.base == StageRow::w ? now : memory;
        now = base + stage.alpha * (now - base) + (s == chosen ? stage.weight : 0);
        remember(stage, true, &first, &first + 1, &now, &memory);
      }
      weights[chosen] = now;
    }
    return weights;
  }
} // namespace fvsdg::internal
