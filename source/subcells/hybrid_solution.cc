#include "subcells/hybrid_solution.h"

namespace fvsdg::internal
{
  HybridSolution::HybridSolution(const SubcellSpace &space)
    : grid(space.grid), row_length(std::size_t(space.n_components) * grid.n_modes()),
      ghost_modes((grid.cells.size() - grid.n_owned) * row_length), ghosts(space.row_length),
      exchange(grid.communicator, grid.partners, row_length), loaded(space.physics)
  {
  }

  void HybridSolution::read(const double *owned_modes, const SparseBlock &owned_subcells)
  {
    AssertDimension(owned_subcells.row_length, ghosts.row_length);
    modes = owned_modes;
    owned = &owned_subcells;
    exchange.start(modes, ghost_modes.data());
    read_subcells();
    exchange.finish();
  }

  void HybridSolution::read_subcells()
  {
    exchange_rows(grid.communicator, grid.partners, grid.n_owned, *owned, ghosts);
    list_faces();
  }

  const Pack *HybridSolution::load_modes(const Lanes<unsigned int> &cells)
  {
    DataFaults no_faults;
    return loaded.load(cells, {modes, ghost_modes.data(), 0, 0, no_faults});
  }

  void HybridSolution::list_faces()
  {
    const unsigned int n_faces = grid.shape().n_faces();
    faces.clear();
    for (const unsigned int cell : owned->cells())
      for (unsigned int f = 0; f < n_faces; ++f)
        for (const Grid::Link &link : grid.links(cell, f))
          if (link.is_inside || !owned->has(link.neighbor))
            faces.push_back(link.face);

    for (const Partner &partner : grid.partners)
      for (const unsigned int cell : partner.sent)
        for (unsigned int f = 0; !ghosts.cells().empty() && !owned->has(cell) && f < n_faces; ++f)
          for (const Grid::Link &link : grid.links(cell, f))
            if (ghosts.has(link.neighbor) &&
                link.neighbor - grid.n_owned - partner.first_ghost < partner.n_ghosts)
              faces.push_back(link.face);
  }
} // namespace fvsdg::internal
