#pragma once

#include "grid/grid.h"
#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{
  /// Throws ExcBadInput if a nonlinear flux jumps with x in or between this rank's cells. Many weak solutions
  /// then exist, and the scheme converges to one that depends on the limiter: for traffic at a speed limit,
  /// 3% too few cars pass.
  void require_continuous_flux(const Grid &grid, const EquationModel &equation);
} // namespace fvsdg::internal
