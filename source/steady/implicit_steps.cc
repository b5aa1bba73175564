#include "steady/implicit_steps.h"

#include "steady/settings.h"

#include <numeric>

namespace fvsdg::internal
{
  ImplicitSteps::ImplicitSteps(GridStepper &stepper, const State &state, Progress &progress)
    : stepper(stepper), grid(state.grid()), equation(*state.physics->equation), progress(progress),
      graph(grid), equations(stepper), margin(*state.physics, newton::margin), inertia(grid.n_owned)
  {
    equations.scales = CellScales(stepper, state);
    totals.emplace(equations, state);

    // A closed domain has many steady states, and the details of the start choose among them.
    if (!totals->empty())
      progress.degree = grid.basis->degree;
    if (progress.cfl == 0)
      progress.cfl = newton::first_cfl;
    evaluate(state);
  }

  double ImplicitSteps::norm_of(const std::vector<double> &vector) const
  {
    double square = std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.);
    Reduction().sum(square).all_reduce(grid.communicator);
    return std::sqrt(square);
  }

  void ImplicitSteps::evaluate(const State &state)
  {
    equations.scales = CellScales(stepper, state);
    equations.evaluate(state.modes().begin(), values);
    norm = norm_of(values);
  }

  void ImplicitSteps::choose_degree(State &state)
  {
    for (;; system.reset())
    {
      if (!system)
      {
        equations.set_degree(static_cast<unsigned int>(progress.degree));
        if (!has_full_degree())
          equations.truncate(state.modes().begin());
        system.emplace(equations, grid, graph);
        last_update.clear();
        evaluate(state);
      }
      progress.largest_norm = std::max(progress.largest_norm, norm);
      const bool is_done =
        norm <= std::max(newton::lower_reduction * progress.largest_norm, newton::negligible) ||
        progress.steps >= newton::most_lower_steps;
      if (has_full_degree() || !is_done)
        return;
      progress = {std::clamp<double>(2 * progress.degree, 1, grid.basis->degree),
                  std::min(progress.cfl, newton::first_cfl)};
    }
  }

  void ImplicitSteps::restrain_update(const State &state)
  {
    if (!equation.is_gas())
      return;
    const std::size_t n = equations.block_size(), per_component = n / equation.n_components;
    std::vector<double> before(equation.state_size()), after(before);
    for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
    {
      double *x = &update[cell * n], change = 0;
      for (std::size_t j = 0; j < n; ++j)
        change = std::max(change, std::abs(x[j]));
      double share = std::min(newton::largest_change / change, 1.);

      for (std::size_t c = 0, j = 0; c < equation.n_components; ++c, j += per_component)
      {
        before[c] = state.modes()[equations.index_of(cell, j)];
        after[c] = before[c] + share * equations.size_of(cell, j) * x[j];
      }
      // The pressure of a gas is concave, so a part of the update loses at most that part of it.
      const double loss =
        1 - equation.gas_point(after.data()).pressure / equation.gas_point(before.data()).pressure;
      share *= loss > 2 * newton::largest_change ? 2 * newton::largest_change / loss : 1;
      for (std::size_t j = 0; j < n; ++j)
        x[j] *= share;
    }
  }

  double ImplicitSteps::alignment() const
  {
    double product =
      last_update.empty() ? 0 : std::inner_product(update.begin(), update.end(), last_update.begin(), 0.);
    Reduction().sum(product).all_reduce(grid.communicator);
    return product == 0 ? 0 : product / (norm_of(update) * norm_of(last_update));
  }

  double ImplicitSteps::search_line(const State &state, const double most)
  {
    const std::size_t n = equations.block_size();
    std::vector<double> defect;
    for (const double part : {1., 0.5, 0.25, 0.125})
    {
      const double share = part * most;
      trial = state.modes();
      for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
        for (std::size_t j = 0; j < n; ++j)
          trial[equations.index_of(cell, j)] += share * equations.size_of(cell, j) * update[cell * n + j];
      totals->restore(state.modes().begin(), equations.scales, trial.begin());
      margin.enforce(trial.begin());

      // What is left of the implicit step's equation (Ceze and Fidkowski, Int. J. Numer. Meth. Eng. 102,
      // 2015).
      equations.evaluate(trial.begin(), defect);
      for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
        for (std::size_t i = cell * n; i < (cell + 1) * n; ++i)
          defect[i] -= inertia[cell] * share * update[i];
      if (norm_of(defect) <= newton::tolerated_rise * norm &&
          stepper.dg().statistics(trial.begin(), 0).is_admissible)
        return share;
    }
    return 0;
  }

  double ImplicitSteps::try_step(const State &state)
  {
    const double cfl = progress.cfl;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      inertia[cell] =
        (totals->empty() ? 1 : equations.scales.largest_rate / equations.scales.rates[cell]) / cfl;
    const Gmres::Result solve = system->solve(state.modes(), values, inertia, update);
    if (!(solve.reduction < 1))
    {
      progress.cfl = newton::cut * cfl;
      return 0;
    }

    // Newton's method can throw a shock to and fro for ever.
    restrain_update(state);
    const bool turns_back = alignment() < newton::turning_cosine;
    const double share = search_line(state, turns_back ? 0.5 : 1);

    // The CFL number has no effect until it is down to about |x| / |F|, so a cut goes half of that way first.
    const double lower = std::min(cfl, std::sqrt(cfl * newton::first_cfl * norm_of(update) / norm));
    if (share == 0 || solve.reduction > newton::poor_reduction)
      progress.cfl = newton::cut * lower;
    else if (share < 0.5 || turns_back)
      progress.cfl = lower / newton::growth;
    else if (share == 1 && solve.reduction <= newton::linear_reduction)
      progress.cfl = std::min(newton::growth * cfl, newton::most_cfl);
    return share * cfl;
  }

  double ImplicitSteps::step(State &state)
  {
    choose_degree(state);
    if (norm == 0)
      return progress.cfl;
    for (; progress.cfl >= newton::least_cfl && std::isfinite(norm); system->renew())
    {
      if (const double cfl = try_step(state); cfl > 0)
      {
        ++progress.steps;
        last_update = update;
        state.modes().swap(trial);
        stepper.inspect(state);
        evaluate(state);
        return cfl;
      }
      ++stepper.tally.rejected_steps;
    }
    return 0;
  }
} // namespace fvsdg::internal
