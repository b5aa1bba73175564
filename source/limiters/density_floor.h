#pragma once

#include "limiters/pack_view.h"

namespace fvsdg::internal
{
  /**
   * Keeps the density of a gas from falling far below that of the neighbours at the foot of a steep front.
   *
   * Face means within the range of the neighbours' means still let a corner undershoot by a share of the
   * front's height, which can be most of the lighter gas's density. As in the limiter of Barth and Jespersen
   * (AIAA paper 89-0366), the cell is then scaled towards its mean. The floor gives way where the lightest
   * neighbour is no plateau, since a smooth flow may well go lower there.
   */
  class DensityFloor
  {
  public:
    /// The view must outlive the object, and its neighbourhood must have the face means.
    explicit DensityFloor(PackView &view) : view(view) {}

    /// Positive where theta() may be below 1, as far as the view's means and radii tell.
    Pack doubt() const
    {
      const unsigned int c = view.equation.density;
      return view.radii[c] - view.centres[c] + (1 - indicator::largest_undershoot) * view.means[c];
    }

    /// The share of their variation that the view's cells may keep. It is 1 in the lanes that are `left_out`.
    Pack theta(const Pack &left_out = 0.);

    /// Shrinks the view's cells to that share.
    void enforce();

  private:
    double floor_of(unsigned int cell) const;

    PackView &view;
  };
} // namespace fvsdg::internal
