#include "operator/stage_input.h"

namespace fvsdg::internal
{
  LoadedCells::LoadedCells(const GridPhysics &physics)
    : row_length(physics.equation->n_components * physics.grid->n_modes()), physics(physics),
      fields(physics.n_fields() * physics.grid->n_modes())
  {
  }

  Kernels::Rows LoadedCells::rows(const Lanes<unsigned int> &cells, const StageInput &input) const
  {
    const unsigned int n_owned = physics.grid->n_owned;
    Kernels::Rows rows;
    FVSDG_UNROLL
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = cells[l] < n_owned ? input.owned + std::size_t(cells[l]) * row_length
                                   : input.ghosts + std::size_t(cells[l] - n_owned) * row_length;
    return rows;
  }

  const Pack *LoadedCells::load(const Lanes<unsigned int> &cells, const StageInput &input)
  {
    const bool has_ghosts = physics.grid->cells.size() > physics.grid->n_owned;
    gather(has_ghosts ? rows(cells, input) : rows_of(input.owned, row_length, cells), row_length,
           fields.data());
    if (physics.offset != nullptr)
      physics.load_offset(cells, fields.data(), &fields[row_length]);
    return fields.data();
  }
} // namespace fvsdg::internal
