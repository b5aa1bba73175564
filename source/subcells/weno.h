#pragma once

#include "limiters/minmod.h"

namespace fvsdg::internal
{
  /// What a reconstruction adds to a subcell's mean at its upper face, and takes from it at its lower face.
  struct FaceChanges
  {
    Pack down, up;
  };

  /// The fifth-order WENO-Z of Borges, Carmona, Costa and Don (J. Comput. Phys. 227, 2008), from the four
  /// differences between five means. They must be pure numbers.
  FVSDG_INLINE FaceChanges weno_z(const Pack &d0, const Pack &d1, const Pack &d2, const Pack &d3)
  {
    // Sums stand in for small factors, since processors have more room for them than for products.
    const auto smoothness = [](const Pack &bend, const Pack &slope) {
      return 13. / 3 * (bend * bend) + (slope * slope + subcell::calm_difference * subcell::calm_difference);
    };
    const Pack e0 = d1 - d0, e1 = d2 - d1, e2 = d3 - d2, middle = d1 + d2;
    const Pack b0 = smoothness(e0, d1 + d1 + e0), b1 = smoothness(e1, middle),
               b2 = smoothness(e2, d2 + d2 - e2);

    // The weights are (1, 6, 3) (1 + τ / β) with τ = |β0 - β2|, here times the product of all β.
    const Pack tau = math::abs(b0 - b2);
    const Pack w0 = (b0 + tau) * (b1 * b2), w1 = (b1 + tau) * (b0 * b2), w2 = (b2 + tau) * (b0 * b1);
    const Pack total = 6. * w1 + (w0 + w2), lower = total + (w0 + w0), upper = total + (w2 + w2);

    // The outer stencils correct the middle one, and one division serves both faces.
    const Pack left = w0 * (e0 - e1), right = w2 * (e1 - e2), both = left + right,
               inverse = 1. / (lower * upper);
    return {(1. / 6) * (middle + d1 + (both + both + left) * upper * inverse),
            (1. / 6) * (middle + d2 + (both + both + right) * lower * inverse)};
  }

  /// The change from the mean to either face with the minmod slope, from the differences to the two
  /// neighbours.
  FVSDG_INLINE Pack half_minmod(const Pack &below, const Pack &above)
  {
    return 0.5 * minmod(below, above, above);
  }
} // namespace fvsdg::internal
