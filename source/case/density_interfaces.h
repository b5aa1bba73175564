#pragma once

#include "grid/grid.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// The largest ratio of densities across an interface of a gas's initial state at which the problem's flux
  /// makes sound. At an interface the pressure and the normal velocity do not jump. 0 if there is none, or if
  /// the pressure jumps by more elsewhere, whose waves drown that sound. Collective.
  double noisy_density_ratio(const Grid &grid, const Problem &problem, const Field &initial);
} // namespace fvsdg::internal
