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
    const auto smoothness = [](const Pack &bend, const Pack &slope)
    { return 13. / 3 * bend * bend + (slope * slope + subcell::calm_difference * subcell::calm_difference); };
    const Pack b0 = smoothness(d1 - d0, 3. * d1 - d0), b1 = smoothness(d2 - d1, d1 + d2),
               b2 = smoothness(d3 - d2, 3. * d2 - d3);

    // The weights are (1, 6, 3) (1 + τ / β) with τ = |β0 - β2|, here times the product of all β.
    const Pack tau = math::abs(b0 - b2);
    const Pack w0 = (b0 + tau) * (b1 * b2), w1 = 6. * (b1 + tau) * (b0 * b2), w2 = (b2 + tau) * (b0 * b1);
    const auto change =
      [&](const Pack &behind, const Pack &ahead, const Pack &a, const Pack &b, const Pack &c, const Pack &d)
    { return behind * (5. * b - 2. * a) + w1 * (b + 2. * c) + ahead * (4. * c - d); };

    // One division serves both faces.
    const Pack lower = w2 + w1 + 3. * w0, upper = w0 + w1 + 3. * w2, inverse = (1. / 6) / (lower * upper);
    return {change(w2, 3. * w0, d3, d2, d1, d0) * (upper * inverse),
            change(w0, 3. * w2, d0, d1, d2, d3) * (lower * inverse)};
  }

  /// The change from the mean to either face with the minmod slope, from the differences to the two
  /// neighbours.
  FVSDG_INLINE Pack half_minmod(const Pack &below, const Pack &above)
  {
    return 0.5 * minmod(below, above, above);
  }
} // namespace fvsdg::internal
