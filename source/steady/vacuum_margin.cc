#include "steady/vacuum_margin.h"

namespace fvsdg::internal
{
  VacuumMargin::VacuumMargin(const GridPhysics &physics, const double factor)
    : grid(*physics.grid), n_components(physics.equation->n_components), factor(factor),
      set(*physics.equation), bounds(grid, *physics.equation),
      modes(std::size_t(n_components) * grid.n_modes()), means(n_components)
  {
  }

  Pack VacuumMargin::theta(const Grid::CellPack &pack, const double *solution)
  {
    if (!set.is_bounded())
      return 1.;
    load_rows(solution, modes.size(), pack.cells, modes.data());
    grid.means(pack, n_components, modes.data(), means.data());
    for (Pack &mode : modes)
      mode *= factor;
    for (std::size_t c = 0; c < n_components; ++c)
      modes[c * grid.n_modes()] -= (factor - 1) * means[c];
    return any_positive(bounds.doubt(set, means.data(), modes.data()))
             ? bounds.theta(set, means.data(), modes.data())
             : Pack(1.);
  }

  void VacuumMargin::enforce(double *solution)
  {
    for (const Grid::CellPack &pack : grid.packs)
    {
      const Pack share = theta(pack, solution);
      for (unsigned int l = 0; l < pack.count; ++l)
        for (std::size_t c = 0; share[l] < 1 && c < n_components; ++c)
          scale_towards_mean<double>(share[l], means[c][l], grid.n_modes(),
                                     solution + pack.cells[l] * modes.size() + c * grid.n_modes());
    }
  }
} // namespace fvsdg::internal
