#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  SubcellSpace::SubcellSpace(const GridPhysics &physics)
    : physics(physics), grid(*physics.grid), equation(*physics.equation), basis(*grid.basis),
      geometry(grid, basis, equation.given), n_components(equation.n_components),
      n_fields(physics.n_fields()), row_length(n_fields * basis.n_subcells),
      face_length(n_fields * grid.basis->face_modes.size()),
      equal_shares(basis.n_subcells, 1. / basis.n_subcells), curved_shares(equal_shares),
      differences(equal_shares)
  {
  }

  const Pack *SubcellSpace::shares(const Grid::CellPack &pack)
  {
    if (!pack.is_curved)
      return equal_shares.data();
    Lanes<const double *> rows;
    for (unsigned int l = 0; l < n_lanes; ++l)
      rows[l] = geometry.shares(pack.cells[l]);
    gather(rows, basis.n_subcells, curved_shares.data());
    return curved_shares.data();
  }

  void SubcellSpace::average(const Grid::CellPack &pack, const unsigned int n, const Pack *values,
                             Pack *means)
  {
    const Pack *weights = shares(pack);
    for (unsigned int c = 0; c < n; ++c)
      means[c] = weighted_mean(basis.n_subcells, weights, values + c * basis.n_subcells);
  }

  double SubcellSpace::average(const unsigned int cell, const double *values)
  {
    return weighted_mean(basis.n_subcells, geometry.shares(cell), values);
  }

  void SubcellSpace::spread(const Grid::CellPack &pack, const unsigned int n, const Pack *modes, Pack *values)
  {
    basis.means.apply(modes, values, n);
    for (unsigned int c = 0; pack.is_curved && c < n; ++c, values += basis.n_subcells)
    {
      Pack wanted, present;
      grid.means(pack, 1, modes + c * grid.n_modes(), &wanted);
      average(pack, 1, values, &present);
      for (unsigned int s = 0; s < basis.n_subcells; ++s)
        values[s] += wanted - present;
    }
  }

  void SubcellSpace::fit(const Grid::CellPack &pack, const unsigned int n, const Pack *values, Pack *modes)
  {
    for (unsigned int c = 0; c < n; ++c, values += basis.n_subcells, modes += grid.n_modes())
    {
      Pack mean, rest;
      average(pack, 1, values, &mean);
      for (unsigned int s = 0; s < basis.n_subcells; ++s)
        differences[s] = values[s] - mean;
      basis.fit.apply(differences.data(), modes);
      modes[0] = 0.;
      grid.means(pack, 1, modes, &rest);
      modes[0] = mean - rest;
    }
  }

  void SubcellSpace::traces(const Pack *modes, Pack *face_modes) const
  {
    for (unsigned int f = 0; f < 2 * basis.dim; ++f)
      grid.kernels->trace(f, n_fields, modes, face_modes + f * face_length);
  }

  void SubcellSpace::set_constant(const unsigned int cell, const double *row, double *solution)
  {
    const std::size_t n_modes = grid.n_modes();
    double *modes = solution + n_modes * n_components * cell;
    std::fill_n(modes, n_components * n_modes, 0.);
    for (unsigned int c = 0; c < n_components; ++c)
      modes[c * n_modes] = average(cell, row + c * basis.n_subcells);
  }
} // namespace fvsdg::internal
