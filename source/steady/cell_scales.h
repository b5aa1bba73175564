#pragma once

#include "time/grid_stepper.h"

namespace fvsdg::internal
{
  /// The typical sizes of a state in its owned cells, by which its equations lose their units.
  struct CellScales
  {
    CellScales() = default;

    /// The stepper's statistics must be those of the state. Collective.
    CellScales(const GridStepper &stepper, const State &state);

    /// By cell and component. A gas has sizes of each cell's own.
    std::vector<double> sizes;

    /// For other equations the one size of all: how far the means differ.
    double spread = 0;

    /// By cell: the wave speed over the width, and the source's rate. And the largest on any rank.
    std::vector<double> rates;
    double largest_rate = 0;
  };
} // namespace fvsdg::internal
