#include "operator/stage_input.h"

namespace fvsdg::internal
{
  LoadedCells::LoadedCells(const Grid &grid, const unsigned int n_components, const Bottom *bottom)
    : grid(grid), bottom(bottom), row_length(n_components * grid.n_modes()),
      fields(row_length + (bottom != nullptr ? grid.n_modes() : 0))
  {
  }

  const Pack *LoadedCells::load(const Lanes<unsigned int> &cells, const StageInput &input)
  {
    loaded = cells;
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = cells[l] < grid.n_owned ? input.owned + cells[l] * row_length
                                        : input.ghosts + (cells[l] - grid.n_owned) * row_length;
    gather(rows, row_length, fields.data());
    if (bottom != nullptr)
      bottom->load(cells, fields.data(), &fields[row_length]);
    return fields.data();
  }
} // namespace fvsdg::internal
