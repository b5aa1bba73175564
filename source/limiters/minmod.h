#pragma once

#include "base/heuristics.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  /// The smallest of three numbers of one sign, and otherwise zero.
  template <typename Number>
  FVSDG_INLINE Number minmod(const Number &a, const Number &b, const Number &c)
  {
    return math::max(math::min(a, math::min(b, c)), Number(0.)) +
           math::min(math::max(a, math::max(b, c)), Number(0.));
  }

  /// A face's deviation from the mean if it is within the threshold, else its minmod with two estimates
  /// (Cockburn and Shu, Math. Comp. 52, 1989; section 6.1.1 of the paper).
  template <typename Number>
  FVSDG_INLINE Number tvb_minmod(const Number &deviation, const Number *estimates, const Number &threshold)
  {
    return math::if_less(threshold, math::abs(deviation), minmod(deviation, estimates[0], estimates[1]),
                         deviation);
  }

  /// Positive where tvb_minmod() changes the deviation of a field of the given size.
  FVSDG_INLINE Pack minmod_excess(const Pack &deviation, const Pack *estimates, const Pack &threshold,
                                  const Pack &size)
  {
    return math::abs(deviation - tvb_minmod(deviation, estimates, threshold)) - indicator::round_off * size;
  }
} // namespace fvsdg::internal
