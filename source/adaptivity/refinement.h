#pragma once

#include "physics/problem.h"
#include "physics/state.h"

namespace fvsdg::internal
{

  /**
   * For each owned cell, how badly it resolves the solution, as a number without units.
   *
   * It is the largest of the jumps in the face means and, from degree 2 on, of the modes of the highest
   * degree. Both are taken in characteristic fields over their scales. A jump on a hanging face counts for
   * the larger cell, and the boundary's data count as they are up to `look_ahead` later. Where the whole
   * solution varies by less than its scale, that variation is the scale. At the edge of a vacuum it is
   * infinite, and a cell on subcells is too rough to be merged. Collective.
   */
  std::vector<double> refinement_indicator(const State &state, const Problem &problem, double time,
                                           double look_ahead);

  /// How many of its adaptive `levels` below the starting mesh the initial data are sampled, so that no small
  /// feature is missed: all, as far as refinement::most_samples go.
  unsigned int sampling_depth(const Grid &start, unsigned int levels);

  /// The levels that the cells of a grid should have next.
  struct RefinementPlan
  {
    /**
     * Rough cells go one level up and smooth ones one down, from `coarsest` to `finest`. Around a cell that
     * needs its level, all within `buffer_width` along each axis get that level too. Each further
     * `buffer_width` gets one less, so that the next plan finds cells that are one refinement from what it
     * wants. Collective, and independent of the partition.
     */
    RefinementPlan(const Grid &grid, const std::vector<double> &roughness, int coarsest, int finest,
                   double buffer_width);

    /// By owned cell; at most one from the present level.
    std::vector<int> levels;

    /// Whether, on any rank, a discontinuity is more than one refinement from the finest level.
    bool is_behind = false;
  };
} // namespace fvsdg::internal
