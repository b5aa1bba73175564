#include "steady/shock_damping.h"

#include "steady/settings.h"

namespace fvsdg::internal
{
  ShockDamping::ShockDamping(const GridPhysics &physics)
    : grid(*physics.grid), equation(*physics.equation),
      first_sensed(equation.is_gas() ? equation.density : 0),
      n_sensed(equation.is_gas() ? 1 : equation.n_components),
      sensed(grid.cells.size() * n_sensed * grid.n_modes()), jumps(grid.cells.size()),
      strengths(grid.n_owned), exchange(grid.communicator, grid.partners, n_sensed * grid.n_modes()),
      margin(physics, damping::margin)
  {
    for (const Matrix &turn : grid.basis->from_neighbor)
      for (const Matrix &trace : grid.basis->traces)
        outer_traces.push_back(turn * trace);

    // The eigenvalues of Legendre's operator.
    for (unsigned int m = 0; m < grid.n_modes(); ++m)
    {
      const double degree = grid.basis->modes.degree_of(m);
      weights.push_back(degree * (degree + 1) / 2);
    }
  }

  double ShockDamping::size_of(const unsigned int cell, const CellScales &scales) const
  {
    return equation.is_gas() ? sensed[std::size_t(cell) * grid.n_modes()] : scales.spread;
  }

  void ShockDamping::measure_jumps(const CellScales &scales)
  {
    const std::size_t n_modes = grid.n_modes(), n_faces = grid.shape().n_faces(),
                      n_face_modes = grid.basis->face_modes.size();
    std::fill(jumps.begin(), jumps.end(), 0.);
    for (const Grid::Face &face : grid.faces)
    {
      if (face.outside == none)
        continue;
      const Matrix &inner = grid.basis->traces[face.inside_face],
                   &outer = outer_traces[face.match * n_faces + face.outside_face];
      double square = 0;
      for (std::size_t c = 0; c < n_sensed; ++c)
      {
        const double *inside = &sensed[(face.inside * std::size_t(n_sensed) + c) * n_modes],
                     *outside = &sensed[(face.outside * std::size_t(n_sensed) + c) * n_modes];
        for (unsigned int i = 0; i < n_face_modes; ++i)
        {
          double jump = 0;
          for (unsigned int m = 0; m < n_modes; ++m)
            jump += inner(i, m) * inside[m] - outer(i, m) * outside[m];
          square += jump * jump;
        }
      }
      square /= std::abs(size_of(face.inside, scales) * size_of(face.outside, scales));
      jumps[face.inside] += square;
      jumps[face.outside] += grid.cells[face.outside].level < grid.cells[face.inside].level
                               ? square / (1U << (grid.dim() - 1))
                               : square;
    }
  }

  void ShockDamping::add(const double *solution, const CellScales &scales, double *rates)
  {
    const std::size_t n_modes = grid.n_modes(), n = equation.n_components, length = n_sensed * n_modes;
    for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
      std::copy_n(solution + (cell * n + first_sensed) * n_modes, length, &sensed[cell * length]);
    exchange.complete(sensed.data(), grid.n_owned);
    measure_jumps(scales);
    for (const Grid::CellPack &pack : grid.packs)
    {
      const Pack excess = 1. / math::max(margin.theta(pack, solution), Pack(0.1)) - 1.;
      for (unsigned int l = 0; l < pack.count; ++l)
        strengths[pack.cells[l]] = damping::barrier * excess[l] * excess[l];
    }

    std::vector<double> term(n_modes);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const double jump = jumps[cell], sum = jump + damping::threshold * damping::threshold;
      strengths[cell] += damping::gain * jump * jump / (sum * std::sqrt(sum));

      const double sigma = strengths[cell] * scales.rates[cell];
      for (std::size_t first = cell * n * n_modes; first < (cell + 1) * n * n_modes; first += n_modes)
      {
        for (std::size_t m = 0; m < n_modes; ++m)
          rates[first + m] -= term[m] = sigma * weights[m] * solution[first + m];
        rates[first] += grid.mean(cell, term.data());
      }
    }
  }

  bool ShockDamping::is_strong(const unsigned int cell) const
  {
    return strengths[cell] > damping::strong;
  }
} // namespace fvsdg::internal
