#pragma once

#include "grid/grid.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// A warning for each way in which the conditions on some sides may not give the right flow, as far as the
  /// initial state tells. Collective.
  std::vector<std::string> side_warnings(const std::map<std::string, dealii::types::boundary_id> &sides,
                                         const Grid &grid, const Problem &problem, const Field &initial,
                                         double end_time, const std::string &source_name);
} // namespace fvsdg::internal
