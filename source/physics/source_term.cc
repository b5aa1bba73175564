#include "physics/source_term.h"

#include "physics/terms.h"

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  SourceTerm::SourceTerm(TermPoints at, const Problem &problem)
    : points(std::move(at)), equation(*problem.equation), n(equation.n_components), n_points(points.size()),
      sizes(n), overshoots(n_points), rate(n, n_points)
  {
    std::vector<Recipe<Term>> recipes = problem.terms;
    if (problem.source.evaluate)
      recipes.push_back(pointwise_source(problem.source));
    for (const Recipe<Term> &recipe : recipes)
      if (std::unique_ptr<Term> term = recipe.make(points))
      {
        depends_on_time = depends_on_time || (recipe.is_arbitrary && recipe.at_point.depends_on_time);
        depends_on_state = depends_on_state || (recipe.is_arbitrary && recipe.at_point.depends_on_state);
        auto &list = recipe.is_arbitrary ? arbitrary : term->acts_on_modes ? on_modes : others;
        list.push_back(std::move(term));
      }
  }

  void SourceTerm::sum_arbitrary(const PackAt &where, const Pack *states, Pack *sources)
  {
    std::fill_n(sources, n * n_points, Pack(0.));
    for (const auto &term : arbitrary)
      term->add(where, states, sources);
  }

  void SourceTerm::evaluate(const PackAt &where, const double step, const double euler_step,
                            const Pack *states, Pack *sources, DataFaults &faults)
  {
    try
    {
      sum_arbitrary(where, states, sources);
      if (!arbitrary.empty())
      {
        if (depends_on_state && find_overshoots(step, states, sources))
          faults.source_rate = std::max(faults.source_rate, rate_in(where, states, overshoots.data()));
        Pack sum = 0.;
        for (unsigned int i = 0; i < n * n_points; ++i)
          sum += math::abs(sources[i]);
        if (faults.source.empty() &&
            any_positive(math::if_less(sum, Pack(std::numeric_limits<double>::max()), Pack(0.), Pack(1.))))
          faults.source = describe_fault(where, states, sources);
        if (equation.may_vanish && euler_step > 0)
          spare_dry_land(euler_step, states, sources);
      }
      for (const auto &term : others)
        term->add(where, states, sources);
    }
    catch (const ExcBadInput &)
    {
      faults.note_refusal();
      std::fill_n(sources, n * n_points, Pack(std::numeric_limits<double>::quiet_NaN()));
    }
  }

  void SourceTerm::add_to_modes(const PackAt &where, const Pack *modes, Pack *rates, DataFaults &faults)
  {
    try
    {
      for (const auto &term : on_modes)
        term->add(where, modes, rates);
    }
    catch (const ExcBadInput &)
    {
      faults.note_refusal();
    }
  }

  // A sink takes at most half of the water in an Euler step, and then its momentum too.
  void SourceTerm::spare_dry_land(const double euler_step, const Pack *states, Pack *sources) const
  {
    const double most = 0.5 / euler_step;
    for (unsigned int q = 0; q < n_points; ++q)
      if (const Pack excess = -most * math::max(states[q], Pack(0.)) - sources[q]; any_positive(excess))
      {
        for (unsigned int c = 0; c < n; ++c)
          sources[c * n_points + q] = math::if_less(
            Pack(0.), excess, math::if_less(Pack(0.), states[q], -most * states[c * n_points + q], Pack(0.)),
            sources[c * n_points + q]);
      }
  }

  void SourceTerm::find_sizes(const Pack *states)
  {
    for (Pack &size : sizes)
    {
      Pack largest = 0.;
      for (unsigned int q = 0; q < n_points; ++q)
        largest = math::max(largest, math::abs(*states++));
      size = largest;
    }
  }

  double SourceTerm::rate_in(const PackAt &where, const Pack *states, const Pack *counts)
  {
    return rate([&](const Pack *u, Pack *values) { sum_arbitrary(where, u, values); }, states, sizes.data(),
                counts);
  }

  double SourceTerm::largest_rate(const double *solution, const double time)
  {
    if (!depends_on_state)
      return 0;
    const Grid &grid = *points.physics.grid;
    std::vector<Pack> modes(std::size_t(n) * grid.n_modes()), states(std::size_t(n) * n_points);
    double largest = 0;
    try
    {
      for (unsigned int p = 0; p < grid.packs.size(); ++p)
      {
        load_rows(solution, modes.size(), grid.packs[p].cells, modes.data());
        grid.kernels->evaluate(n, modes.data(), states.data());
        find_sizes(states.data());
        largest = std::max(largest, rate_in({p, grid.packs[p], time}, states.data(), nullptr));
      }
    }
    catch (const ExcBadInput &)
    {
      return 0; // The stage that meets these data reports them.
    }
    return largest;
  }

  // A momentum's size is at least a tenth of sqrt(density · pressure), or a force on a gas at rest would
  // count.
  bool SourceTerm::find_overshoots(const double step, const Pack *states, const Pack *sources)
  {
    find_sizes(states);
    Pack largest = 0.;
    for (unsigned int c = 0; c < n; ++c)
      for (unsigned int q = 0; q < n_points; ++q)
        largest = math::max(largest, math::abs(step * sources[c * n_points + q]) - sizes[c]);
    if (!any_positive(largest))
      return false;

    std::fill(overshoots.begin(), overshoots.end(), Pack(0.));
    if (equation.is_gas())
      equation.pressures(n_points, states, overshoots.data());
    largest = 0.;
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack squared_floor =
        equation.is_gas() ? 0.01 * overshoots[q] * states[equation.density * n_points + q] : Pack(0.);
      overshoots[q] = 0.;
      for (unsigned int c = 0; c < n; ++c)
      {
        const Pack change = math::abs(step * sources[c * n_points + q]);
        overshoots[q] +=
          math::if_less(sizes[c], change,
                        math::if_less(change * change, equation.is_momentum(c) ? squared_floor : Pack(0.),
                                      Pack(0.), Pack(1.)),
                        Pack(0.));
      }
      largest += overshoots[q];
    }
    return any_positive(largest);
  }

  std::string SourceTerm::describe_fault(const PackAt &where, const Pack *states, const Pack *sources) const
  {
    const std::vector<std::string> &names = equation.conserved_names;
    for (unsigned int l = 0; l < n_lanes; ++l)
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const auto first_not_finite = [&](const Pack *values)
        {
          unsigned int c = 0;
          while (c < n && std::isfinite(values[c * n_points + q][l]))
            ++c;
          return c;
        };
        if (first_not_finite(sources) == n || first_not_finite(states) < n)
          continue;
        std::string text = concat("the source of ", names[first_not_finite(sources)], " is not finite at ",
                                  to_text(points.geometry.position(where.pack.cells[l], q), equation.dim),
                                  depends_on_time ? concat(", t = ", where.time) : "");
        for (unsigned int c = 0; depends_on_state && c < n; ++c)
          text += concat(c == 0 ? ", where " : ", ", names[c], " = ",
                         static_cast<double>(states[c * n_points + q][l]));
        return text + (equation.may_vanish && depends_on_state
                         ? ". To allow for dry land, divide by max(depth, 1e-3) or the like."
                         : ". Guard its divisions, roots and logarithms with max or if.");
      }
    return "";
  }
} // namespace fvsdg::internal
