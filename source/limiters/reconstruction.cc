#include "limiters/reconstruction.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  // Cockburn and Shu (J. Comput. Phys. 141, 1998): with P and N the sums of the positive and the negative
  // parts, positive deviations are scaled by min(1, N / P) and negative ones by min(1, P / N).
  void balance_deviations(const unsigned int n_faces, Pack *deviations)
  {
    const Pack zero = 0., least = std::numeric_limits<double>::min();
    Pack above = zero, below = zero;
    for (unsigned int f = 0; f < n_faces; ++f)
    {
      above += math::max(deviations[f], zero);
      below -= math::min(deviations[f], zero);
    }
    const Pack kept = math::min(above, below), up = kept / math::max(above, least),
               down = kept / math::max(below, least);
    for (unsigned int f = 0; f < n_faces; ++f)
      deviations[f] *= math::if_less(deviations[f], zero, down, up);
  }
} // namespace fvsdg::internal
