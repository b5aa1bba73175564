#include "output/vorticity.h"

namespace fvsdg::internal
{
  std::vector<std::string> Vorticity::names(const unsigned int dim)
  {
    return dim == 2 ? std::vector<std::string>{"vorticity"}
                    : std::vector<std::string>{"vorticity_x", "vorticity_y", "vorticity_z"};
  }

  void Vorticity::operator()(const unsigned int cell, const Position &unit_point, double *values)
  {
    const unsigned int dim = grid.dim(), n = gas.n_components;
    if (known.count(unit_point) == 0)
    {
      Tables tables{Geometry(grid, {unit_point}), {grid.basis->modes.values({unit_point})}};
      for (unsigned int d = 0; d < dim; ++d)
        tables.maps.push_back(grid.basis->modes.slopes({unit_point}, d));
      known.emplace(unit_point, std::move(tables));
    }
    const Tables &tables = known.at(unit_point);
    const Metric metric = tables.geometry.metric(cell, 0);
    const double *modes = solution + std::size_t(cell) * n * grid.n_modes();

    std::vector<double> state(n), slope(n);
    tables.maps[0].apply(modes, state.data(), n);
    const double density = state[gas.density];
    Position curl{};
    for (unsigned int a = 0; a < dim && density > 0; ++a)
    {
      tables.maps[1 + a].apply(modes, slope.data(), n);
      Position change{};
      for (unsigned int d = 0; d < dim; ++d)
        change[d] =
          (slope[gas.momentum + d] - state[gas.momentum + d] / density * slope[gas.density]) / density;
      curl = moved(curl, 1 / metric.volume, cross(metric.rows[a], change));
    }
    std::copy(curl.begin() + (dim == 2 ? 2 : 0), curl.end(), values);
  }
} // namespace fvsdg::internal
