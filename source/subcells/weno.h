#pragma once

#include "limiters/minmod.h"

namespace fvsdg::internal
{
  /// What a reconstruction adds to a subcell's mean at its upper face, and takes from it at its lower face.
  struct FaceChanges
  {
    Pack down, up;
  };

  /// WenoZ leaves this factor to its caller, who has one of its own.
  constexpr double weno_factor = 1. / 3;

  /// The ε of WenoZ for differences that are to be compared with `unit`. The least keeps its cube in
  /// range.
  FVSDG_INLINE Pack weno_epsilon(const Pack &unit)
  {
    return 3. / 16 * subcell::calm_difference * subcell::calm_difference * unit * unit + 1e-90;
  }

  /// The fifth-order WENO-Z of Borges, Carmona, Costa and Don (J. Comput. Phys. 227, 2008), from the four
  /// differences between five means. Each of its three parts waits for the one before, so a caller with
  /// several fields does well to take them in turn.
  class WenoZ
  {
  public:
    /// Finds 3/4 of Jiang and Shu's indicators of smoothness.
    FVSDG_INLINE void start(const Pack &d0, const Pack &d1, const Pack &d2, const Pack &d3,
                            const Pack &epsilon)
    {
      const Pack e0 = d1 - d0, e1 = d2 - d1, e2 = d3 - d2, t1 = 0.75 * d1, t2 = 0.75 * d2;
      b0 = e0 * e0 + (t1 * (d1 + e0) + epsilon);
      b1 = e1 * e1 + (t1 * d2 + epsilon);
      b2 = e2 * e2 + (t2 * (d2 - e2) + epsilon);
      left = e0 - e1;
      right = e1 - e2;
      middle = {d1 + 0.5 * d2, d2 + 0.5 * d1};
    }

    /// The weights are (1, 6, 3) (1 + τ / β) with τ = |β0 - β2|, here times the product of all β.
    FVSDG_INLINE void weigh()
    {
      const Pack tau = math::abs(b0 - b2);
      w0 = (b0 + tau) * (b1 * b2);
      w1 = (b1 + tau) * (b0 * b2);
      w2 = (b2 + tau) * (b0 * b1);
    }

    /// The outer stencils correct the middle one.
    FVSDG_INLINE FaceChanges finish() const
    {
      const Pack total = 6. * w1 + (w0 + w2), lower = w0 * left, upper = w2 * right;
      return {middle.down + (1.5 * lower + upper) / (2. * w0 + total),
              middle.up + (1.5 * upper + lower) / (2. * w2 + total)};
    }

  private:
    Pack b0, b1, b2, w0, w1, w2, left, right;
    FaceChanges middle;
  };

  /// The change from the mean to either face with the minmod slope, from the differences to the two
  /// neighbours.
  FVSDG_INLINE Pack half_minmod(const Pack &below, const Pack &above)
  {
    return 0.5 * minmod(below, above, above);
  }
} // namespace fvsdg::internal
