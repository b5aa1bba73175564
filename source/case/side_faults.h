#pragma once

#include "grid/grid.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// Why the condition on a side may not give the right flow.
  struct SideFaults
  {
    /// `outflow` takes the waves that enter from the cell itself, which is right only if nothing drives them.
    bool has_source = false, has_slope = false;

    /// A system whose exact waves are unknown meets its given state in the numerical flux, which is right
    /// only if no large jump stays at the face.
    bool has_jump = false;
  };

  /// Judges by the initial state. The result has an entry for each of the `sides`, which are boundary ids.
  /// Collective.
  std::map<unsigned int, SideFaults> find_side_faults(const Grid &grid, const Problem &problem,
                                                      const Field &initial, double end_time,
                                                      const std::vector<unsigned int> &sides);
} // namespace fvsdg::internal
