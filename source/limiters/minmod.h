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

  /// The same for both faces across an axis of a box, but not positive at a smooth extremum. There the
  /// deviations are those of the parabola through the three means, as they hardly ever are near a jump:
  /// (2 (u_+ - u) + (u - u_-)) / 6 at the face towards u_+.
  FVSDG_INLINE Pack axis_excess(const Pack *deviations, const Pack *estimates, const Pack &threshold,
                                const Pack &size)
  {

    const Pack &before = estimates[0], &after = estimates[2];
    const Pack residual = math::max(math::abs(6. * deviations[0] - (2. * before - after)),
                                    math::abs(6. * deviations[1] - (2. * after - before)));
    return math::min(residual - 6 * indicator::parabola_tolerance *
                                  math::min(math::abs(before) + math::abs(after),
                                            indicator::largest_smooth_difference * size),
                     math::max(minmod_excess(deviations[0], estimates, threshold, size),
                               minmod_excess(deviations[1], estimates + 2, threshold, size)));
  }
} // namespace fvsdg::internal
