#pragma once

#include "time/grid_stepper.h"

namespace fvsdg::internal
{
  /// A warning for each component of the source whose total the grid's quadrature gets wrong, as that of a
  /// source which is smaller than a cell. Collective.
  std::vector<std::string> check_source_quadrature(const Grid &grid, const Method &method,
                                                   const Field &initial);
} // namespace fvsdg::internal
