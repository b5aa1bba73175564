#include "subcells/activity.h"

namespace fvsdg::internal
{
  Activity::Activity(const GridOperator &dg)
    : is_at_edge(dg.grid.n_owned), grid(dg.grid),
      row_length(std::size_t(dg.problem.equation->n_components) * grid.n_modes()),
      may_vanish(dg.problem.equation->may_vanish), is_wet(grid.cells.size(), 1)
  {
    for (unsigned int cell = 0; may_vanish && cell < grid.n_owned; ++cell)
      is_fed.push_back(dg.is_fed(cell) ? 1 : 0);
  }

  void Activity::sort(const HybridSolution &solution, const double *base)
  {
    kinds.assign(grid.cells.size(), GivenFluxes::active);
    exposed.clear();
    bool has_dry = false;
    for (unsigned int cell = 0; may_vanish && cell < grid.cells.size(); ++cell)
    {
      is_wet[cell] = *solution.modes_of(cell) != 0 ? 1 : 0;
      has_dry = has_dry || is_wet[cell] == 0;
    }
    std::transform(is_wet.begin(), is_wet.begin() + grid.n_owned, is_at_edge.begin(),
                   [](const std::uint8_t wet) { return 1 - wet; });
    for (unsigned int cell = 0; has_dry && cell < grid.n_owned; ++cell)
      if (is_wet[cell] + is_fed[cell] == 0 && base[cell * row_length] == 0)
        kinds[cell] = GivenFluxes::idle;
    if (has_dry)
      wake_neighbors();

    const std::vector<unsigned int> &faces = solution.faces_with_subcells();
    for (const unsigned int index : faces)
      for (const unsigned int cell : {grid.faces[index].inside, grid.faces[index].outside})
      {
        if (cell != none && solution.subcells(cell) != nullptr)
          kinds[cell] = GivenFluxes::on_subcells;
        if (cell < grid.n_owned)
          is_at_edge[cell] = 1;
      }
    for (unsigned int cell = 0; has_dry && cell < grid.n_owned; ++cell)
      if (is_wet[cell] == 0 && kinds[cell] == GivenFluxes::active)
        exposed.push_back(cell);
    if (!has_dry && faces.empty())
      kinds.clear();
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
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      if (is_wet[cell] != 0)
        for_each_neighbor(cell, [&](const unsigned int other) { kinds[other] = GivenFluxes::active; });
    for (const Partner &partner : grid.partners)
      for (const unsigned int cell : partner.sent)
        for_each_neighbor(cell,
                          [&](const unsigned int other)
                          {
                            if (is_wet[other] != 0)
                              kinds[cell] = GivenFluxes::active;
                          });
  }
} // namespace fvsdg::internal
