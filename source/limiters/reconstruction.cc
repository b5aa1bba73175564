#include "limiters/reconstruction.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  // After Cockburn and Shu: the deviations of the sign that outweighs the other shrink until the sum is zero.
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
