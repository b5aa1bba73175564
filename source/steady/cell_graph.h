#pragma once

#include "grid/grid.h"

namespace fvsdg::internal
{
  /// Which owned cells a DG operator couples.
  struct CellGraph
  {
    /// Collective.
    explicit CellGraph(const Grid &grid);

    /// By owned cell: itself, and then each of its owned face neighbours once.
    std::vector<std::vector<unsigned int>> stencils;

    /// By colour, of which all ranks have as many: the owned cells. No other cell of the same colour, on any
    /// rank, is in or next to a stencil that holds one of them. So one evaluation gives a column of the
    /// Jacobian for each (Curtis, Powell and Reid, J. Inst. Math. Appl. 13, 1974).
    std::vector<std::vector<unsigned int>> colors;
  };
} // namespace fvsdg::internal
