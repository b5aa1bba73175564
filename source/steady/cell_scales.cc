#include "steady/cell_scales.h"

#include "base/heuristics.h"
#include "grid/geometry.h"

namespace fvsdg::internal
{
  namespace
  {
    /// Where a given velocity stands still, this share of the fastest counts.
    constexpr double least_speed = 0.05;

    double spread_of(const State &state, const LimiterSettings &settings)
    {
      const Grid &grid = state.grid();
      const unsigned int n = state.physics->equation->n_components;
      std::vector<double> low(n, std::numeric_limits<double>::max()), high(n, -low[0]);
      for (std::size_t i = 0; i < std::size_t(grid.n_owned) * n; ++i)
      {
        const double mean = grid.mean(i / n, state.modes().begin() + i * grid.n_modes());
        low[i % n] = std::min(low[i % n], mean);
        high[i % n] = std::max(high[i % n], mean);
      }
      Reduction().min(low).max(high).all_reduce(grid.communicator);

      double spread =
        std::max(settings.scalar_scale, InvariantSet(*state.physics->equation, settings, {}).diameter());
      for (unsigned int c = 0; c < n; ++c)
        spread = std::max({spread, high[c] - low[c], indicator::least_scale * std::abs(high[c])});
      // Zero has no size. Any will do for the one step after which it has.
      return spread > 0 ? spread : 1;
    }
  } // namespace

  CellScales::CellScales(const GridStepper &stepper, const State &state)
  {
    const Grid &grid = state.grid();
    const EquationModel &equation = *state.physics->equation;
    const unsigned int n = equation.n_components;
    spread = equation.is_gas() ? 0 : spread_of(state, stepper.method.limiter);
    sizes.assign(std::size_t(grid.n_owned) * n, spread);

    std::vector<double> mean(equation.state_size());
    const Geometry centres(grid, {grid.shape().centre()});
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      double speed = stepper.statistics.speed > 0 ? stepper.statistics.speed : 1;
      if (equation.is_advection)
      {
        Position velocity{};
        equation.given.field.evaluate(centres.position(cell, 0), 0, velocity.data());
        speed = std::max(norm(velocity), least_speed * speed);
      }
      if (equation.is_gas())
      {
        for (unsigned int c = 0; c < n; ++c)
          mean[c] = grid.mean(cell, state.evolving.front().row(cell) + std::size_t(c) * grid.n_modes());
        const GasPoint gas = equation.gas_point(mean.data());
        speed = norm(gas.velocity) + std::sqrt(equation.gamma * gas.pressure / gas.density);
        for (unsigned int c = 0; c < n; ++c)
          sizes[std::size_t(cell) * n + c] =
            c == equation.energy ? mean[c] : gas.density * (equation.is_momentum(c) ? speed : 1);
      }
      rates.push_back(speed * grid.inverse_width_sum(cell) + stepper.statistics.source_rate);
      largest_rate = std::max(largest_rate, rates.back());
    }
    Reduction().max(largest_rate).all_reduce(grid.communicator);
  }
} // namespace fvsdg::internal
