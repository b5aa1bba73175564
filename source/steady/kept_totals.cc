#include "steady/kept_totals.h"

#include <random>

namespace fvsdg::internal
{
  KeptTotals::KeptTotals(SteadyEquations &equations, const State &state)
    : grid(state.grid()), n_components(state.physics->equation->n_components)
  {
    constexpr double disturbance = 1e-4, round_off = 1e-9;
    std::vector<double> disturbed(state.modes().begin(), state.modes().end()), values;
    std::minstd_rand random; // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (std::size_t row = 0; row < equations.scales.sizes.size(); ++row)
      disturbed[row * grid.n_modes()] +=
        disturbance * equations.scales.sizes[row] * static_cast<double>(random()) / std::minstd_rand::modulus;
    equations.evaluate(disturbed.data(), values);

    std::vector<double> net(n_components), gross(n_components);
    for (std::size_t row = 0; row < equations.scales.sizes.size(); ++row)
    {
      const unsigned int cell = row / n_components;
      const double change = grid.cells[cell].volume * grid.mean(cell, &equations.rates[row * grid.n_modes()]);
      net[row % n_components] += change;
      gross[row % n_components] += std::abs(change);
    }
    Reduction().sum(net).sum(gross).all_reduce(grid.communicator);
    for (unsigned int c = 0; c < n_components; ++c)
      if (std::abs(net[c]) <= round_off * gross[c])
        components.push_back(c);
  }

  void KeptTotals::restore(const double *before, const CellScales &scales, double *solution) const
  {
    for (const unsigned int c : components)
    {
      double gain = 0, size = 0;
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        const std::size_t row = cell * n_components + c, first = row * grid.n_modes();
        gain +=
          grid.cells[cell].volume * (grid.mean(cell, solution + first) - grid.mean(cell, before + first));
        size += grid.cells[cell].volume * scales.sizes[row];
      }
      Reduction().sum(gain).sum(size).all_reduce(grid.communicator);
      for (std::size_t row = c; row < scales.sizes.size(); row += n_components)
        solution[row * grid.n_modes()] -= gain / size * scales.sizes[row];
    }
  }
} // namespace fvsdg::internal
