#pragma once

#include "grid/grid.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// Why `outflow` cannot hold on a side. It takes the waves that enter from the cell itself, which is right
  /// only if nothing at the side drives them.
  struct OutflowFaults
  {
    bool has_source = false, has_slope = false;
  };

  /// Judges by the initial state. The result has an entry for each of the `sides`, which are boundary ids.
  /// Collective.
  std::map<unsigned int, OutflowFaults> find_outflow_faults(const Grid &grid, const Problem &problem,
                                                            const Field &initial, double end_time,
                                                            const std::vector<unsigned int> &sides);
} // namespace fvsdg::internal
