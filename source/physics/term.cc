#include "physics/term.h"

namespace fvsdg::internal
{
  TermPoints TermPoints::of_quadrature(const GridPhysics &physics)
  {
    const Grid &grid = *physics.grid;
    const auto integrals = std::make_shared<const CellIntegrals>(grid, grid.basis->rule);
    const auto shares = [integrals](const unsigned int cell)
    {
      std::vector<double> weights = integrals->weights(cell);
      for (double &weight : weights)
        weight /= integrals->grid.cells[cell].volume;
      return weights;
    };
    const auto spreading = [integrals](const unsigned int cell)
    {
      const Symmetry &symmetry = integrals->grid.symmetry;
      std::vector<double> values(integrals->rule.size());
      for (unsigned int q = 0; q < values.size(); ++q)
        values[q] = symmetry.n_angles / integrals->geometry.position(cell, q)[symmetry.radial];
      return values;
    };
    return {physics, integrals->geometry, shares, spreading};
  }

  const Pack *KeptAtPoints::operator()(const Lanes<unsigned int> &cells)
  {
    for (const unsigned int cell : cells)
      if (!rows.has(cell))
      {
        const std::vector<double> values = compute(cell);
        std::copy(values.begin(), values.end(), rows.add(cell));
      }
    load_rows(rows, cells, packs.data());
    return packs.data();
  }
} // namespace fvsdg::internal
