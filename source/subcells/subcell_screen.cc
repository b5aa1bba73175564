#include "subcells/subcell_screen.h"

#include "base/heuristics.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  SubcellScreen::SubcellScreen(const SubcellSpace &space, SubcellLaw &law)
    : space(space), law(law), means(space.n_components), centres(means), radii(means),
      offset(space.grid.n_modes())
  {
    const Basis &basis = *space.grid.basis;
    for (unsigned int m = 1; m < basis.modes.size(); ++m)
      if (const unsigned int below_top = basis.degree - basis.modes.degree_of(m); below_top < 2)
        high_modes.emplace_back(m, (below_top == 0 ? 1 : indicator::weight_below_top) * basis.peaks[m]);
    changes.resize(space.n_components * high_modes.size());
  }

  void SubcellScreen::add(const unsigned int number, const Pack *modes, const InvariantSet &set,
                          const SparseBlock &subcells, Suspects &suspects, const std::uint8_t *chosen)
  {
    const GridPhysics &physics = space.physics;
    const Grid::CellPack &pack = space.grid.packs[number];
    const unsigned int n_modes = space.grid.n_modes();
    space.grid.kernels->radii(space.n_components, modes, radii.data());
    space.grid.means(pack, space.n_components, modes, means.data());

    Pack *change = changes.data();
    for (unsigned int c = 0; c < space.n_components; ++c)
    {
      const Pack *own = modes + c * n_modes;

      centres[c] = own[0];

      for (const auto &[m, weight] : high_modes)
        *change++ = weight * own[m];
    }

    Pack is_front = 0.;
    if (physics.offset != nullptr)
    {
      physics.load_offset(pack.cells, modes, offset.data());
      for (unsigned int i = 0; i < high_modes.size(); ++i)
        changes[i] += high_modes[i].second * offset[high_modes[i].first];
      is_front = make_pack(
        [&](const unsigned int l)
        {
          const double mean = means[0][l];
          return mean > math::tiny && physics.holds_front(pack.cells[l], &mean) ? 1. : 0.;
        });
    }

    const Pack is_bad = 1. - space.equation.is_admissible(means.data()),
               is_near = set.may_be_left(means.data(), centres.data(), radii.data());
    const Pack is_rough = law.size(pack.cells, means.data(), high_modes.size(), changes.data()) -
                          subcell::screened_share * subcell::tolerance;
    if (!any_positive(math::max(math::max(is_rough, is_near), is_front)) && !any_positive(is_bad))
      return;
    for (unsigned int l = 0; l < pack.count; ++l)
      if (const unsigned int cell = pack.cells[l];
          subcells.has(cell) || (chosen != nullptr && chosen[cell] == 0))
        continue;
      else if (is_bad[l] > 0)
        suspects.bad_cell = cell;
      else if (is_front[l] > 0)
        suspects.troubled.push_back(cell);
      else
      {
        if (is_rough[l] > 0)
          suspects.rough.push_back(cell);
        if (is_near[l] > 0)
          suspects.near_bounds.push_back(cell);
      }
  }
} // namespace fvsdg::internal
