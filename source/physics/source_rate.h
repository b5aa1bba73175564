#pragma once

#include "grid/geometry.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// About the largest size of an eigenvalue of ∂S/∂u at this rank's quadrature points, for a problem's
  /// Source S.
  double source_rate(const Grid &grid, const Problem &problem, const double *solution, double time);
} // namespace fvsdg::internal
