#include "steady/steady_equations.h"

#include "base/stopwatch.h"

namespace fvsdg::internal
{
  SteadyEquations::SteadyEquations(GridStepper &stepper)
    : stepper(stepper), grid(stepper.dg().grid), n_components(stepper.method.problem.equation->n_components),
      n_modes(grid.n_modes())
  {
    rates.resize(grid.n_owned * n_components * n_modes);
    if (!std::holds_alternative<NoLimiter>(stepper.method.limiter_type))
      shocks.emplace(*stepper.dg().physics);
    set_degree(grid.basis->degree);
  }

  void SteadyEquations::set_degree(const unsigned int highest)
  {
    degree = highest;
    unknowns.clear();
    for (unsigned int c = 0, index = 0; c < n_components; ++c)
      for (unsigned int m = 0; m < n_modes; ++m, ++index)
        if (grid.basis->modes.degree_of(m) <= degree)
          unknowns.push_back({c, index});
  }

  void SteadyEquations::truncate(double *solution) const
  {
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      for (unsigned int c = 0; c < n_components; ++c, solution += n_modes)
      {
        const double mean = grid.mean(cell, solution);
        for (unsigned int m = 0; m < n_modes; ++m)
          solution[m] = grid.basis->modes.degree_of(m) <= degree ? solution[m] : 0;
        solution[0] += mean - grid.mean(cell, solution);
      }
  }

  void SteadyEquations::evaluate(const double *solution, std::vector<double> &values)
  {
    stepper.tally.cell_stages += static_cast<double>(grid.n_global_cells);
    {
      const TimedScope scope(stepper.seconds.stage);
      stepper.dg().prepare_sides(solution, 0);
      if (stepper.dg().stage(0, solution, nullptr, 0, 1, rates.data()).refusal)
        std::fill(rates.begin(), rates.end(), std::numeric_limits<double>::quiet_NaN());
    }
    if (shocks && degree > 0)
    {
      const TimedScope scope(stepper.seconds.limiter);
      shocks->add(solution, scales, rates.data());
    }

    // The mean of a curved cell takes the place of its first mode, so that any degree conserves.
    const std::size_t per_component = unknowns.size() / n_components;
    values.resize(grid.n_owned * unknowns.size());
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      for (std::size_t c = 0, row = cell * n_components; c < n_components; ++c, ++row)
      {
        const double factor = 1 / (scales.sizes[row] * scales.rates[cell]), *modes = &rates[row * n_modes];
        values[row * per_component] = factor * grid.mean(cell, modes);
        for (std::size_t i = 1; i < per_component; ++i)
          values[row * per_component + i] = factor * modes[unknowns[i].index];
      }
  }
} // namespace fvsdg::internal
