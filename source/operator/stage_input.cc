#include "operator/stage_input.h"

namespace fvsdg::internal
{
  LoadedCells::LoadedCells(const GridPhysics &physics)
    : physics(physics), row_length(physics.equation->n_components * physics.grid->n_modes()),
      fields(physics.n_fields() * physics.grid->n_modes())
  {
  }

  const Pack *LoadedCells::load(const Lanes<unsigned int> &cells, const StageInput &input)
  {
    const Grid &grid = *physics.grid;
    loaded = cells;
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = cells[l] < grid.n_owned ? input.owned + cells[l] * row_length
                                        : input.ghosts + (cells[l] - grid.n_owned) * row_length;
    gather(rows, row_length, fields.data());
    if (physics.offset != nullptr)
      physics.load_offset(cells, fields.data(), &fields[row_length]);
    return fields.data();
  }
} // namespace fvsdg::internal
