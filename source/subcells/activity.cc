#include "subcells/activity.h"

namespace fvsdg::internal
{
  Activity::Activity(const GridOperator &dg)
    : is_at_edge(dg.grid.n_owned), grid(dg.grid), may_vanish(dg.problem.equation->may_vanish),
      is_wet(grid.cells.size(), 1)
  {
    for (unsigned int cell = 0; may_vanish && cell < grid.n_owned; ++cell)
      is_fed.push_back(dg.is_fed(cell) ? 1 : 0);
  }

  void Activity::find_water(const HybridSolution &solution, const bool continues)
  {
    const auto look = [&](const unsigned int cell)
    {
      is_wet[cell] = *solution.modes_of(cell) != 0 ? 1 : 0;
      if (cell < grid.n_owned && is_live[cell] == 0 && is_wet[cell] + is_fed[cell] > 0)
      {
        is_live[cell] = 1;
        live.push_back(cell);
      }
    };
    if (!continues)
    {
      is_live.assign(grid.n_owned, 0);
      live.clear();
    }
    for (unsigned int cell = continues ? grid.n_owned : 0; cell < grid.cells.size(); ++cell)
      look(cell);
    if (!continues)
      return;

    // An idle cell is as dry as it was.
    for (std::size_t i = 0, n_live = live.size(); i < n_live; ++i)
      look(live[i]);
    for (const unsigned int cell : exposed)
      look(cell);
    for (const unsigned int cell : solution.owned_subcells().cells())
      look(cell);
  }

  void Activity::sort(const HybridSolution &solution, const bool continues)
  {
    if (may_vanish)
      find_water(solution, continues);
    const bool has_dry =
      std::find(is_wet.begin(), is_wet.begin() + grid.n_owned, 0) != is_wet.begin() + grid.n_owned;
    std::transform(is_wet.begin(), is_wet.begin() + grid.n_owned, is_at_edge.begin(),
                   [](const std::uint8_t wet) { return 1 - wet; });
    kinds.assign(grid.cells.size(), GivenFluxes::active);
    exposed.clear();
    if (has_dry)
      std::fill_n(kinds.begin(), grid.n_owned, GivenFluxes::idle);

    const std::vector<unsigned int> &faces = solution.faces_with_subcells();
    for (const unsigned int index : faces)
      for (const unsigned int cell : {grid.faces[index].inside, grid.faces[index].outside})
      {
        if (cell != none && solution.subcells(cell) != nullptr)
          kinds[cell] = GivenFluxes::on_subcells;
        if (cell < grid.n_owned)
          is_at_edge[cell] = 1;
      }
    if (has_dry)
      wake_neighbors();
    else if (faces.empty())
      kinds.clear();
  }

  void Activity::wake(const unsigned int cell)
  {
    if (kinds[cell] != GivenFluxes::idle)
      return;
    kinds[cell] = GivenFluxes::active;
    if (is_wet[cell] == 0)
      exposed.push_back(cell);
  }

  void Activity::wake_neighbors()
  {
    const auto for_each_neighbor = [&](const unsigned int cell, const auto &visit)
    {
      const Grid::Link *const last = grid.links(cell, grid.shape().n_faces() - 1).last;
      for (const Grid::Link *link = grid.links(cell, 0).first; link != last; ++link)
        if (link->neighbor != none)
          visit(link->neighbor);
    };
    for (const unsigned int cell : live)
    {
      wake(cell);
      if (is_wet[cell] != 0)
        for_each_neighbor(cell, [&](const unsigned int other) { wake(other); });
    }
    for (const Partner &partner : grid.partners)
      for (const unsigned int cell : partner.sent)
        for_each_neighbor(cell,
                          [&](const unsigned int other)
                          {
                            if (is_wet[other] != 0)
                              wake(cell);
                          });
  }
} // namespace fvsdg::internal
