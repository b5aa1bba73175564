#pragma once

#include "steady/steady_equations.h"

namespace fvsdg::internal
{
  /// The totals that no flux and no source can change, as in a closed domain. An inexact solve does not keep
  /// them by itself.
  class KeptTotals
  {
  public:
    /// Finds them by a trial on a disturbed state. The equations must have all modes, and the state's scales.
    /// Collective.
    KeptTotals(SteadyEquations &equations, const State &state);

    bool empty() const { return components.empty(); }

    /// Gives a solution the totals of another, by the same relative change in all cells. Collective.
    void restore(const double *before, const CellScales &scales, double *solution) const;

  private:
    const Grid &grid;
    const std::size_t n_components;
    std::vector<unsigned int> components;
  };
} // namespace fvsdg::internal
