#include "physics/source_term.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    bool is_finite(const double value)
    {
      return std::isfinite(value);
    }
  } // namespace

  SourceTerm::SourceTerm(const Grid &grid, const Problem &problem, std::vector<Position> reference_points)
    : grid(grid), equation(*problem.equation), source(problem.source),
      points(grid, std::move(reference_points)), kept(source.evaluate ? grid.packs.size() : 0),
      state(equation.n_components), values(state), sizes(state), rate_at(source, equation.n_components)
  {
  }

  void SourceTerm::evaluate(const unsigned int pack, const Lanes<unsigned int> &cells, const double time,
                            const double step, const Pack *states, Pack *sources, DataFaults &faults)
  {
    if (pack != none && !kept.at(pack).empty())
    {
      std::copy(kept[pack].begin(), kept[pack].end(), sources);
      return;
    }

    const unsigned int n = state.size(), n_points = points.size();
    bool may_be_kept = pack != none && !source.depends_on_time && !source.depends_on_state;
    for (unsigned int l = 0; l < n_lanes; ++l)
      for (unsigned int q = 0; q < n_points; ++q)
      {
        for (unsigned int i = 0; q == 0 && source.depends_on_state && i < n * n_points; ++i)
          sizes[i / n_points] = std::max(i % n_points == 0 ? 0 : sizes[i / n_points], std::abs(states[i][l]));
        for (unsigned int c = 0; c < n; ++c)
          state[c] = states[c * n_points + q][l];
        const Position x = points.position(cells[l], q);
        source.evaluate(x, time, state.data(), values.data());
        for (unsigned int c = 0; c < n; ++c)
          sources[c * n_points + q][l] = values[c];

        if (source.depends_on_state && overshoots(step))
          faults.source_rate = std::max(faults.source_rate, rate_at(x, time, state, sizes));
        if (std::all_of(values.begin(), values.end(), is_finite))
          continue;
        may_be_kept = false;
        if (faults.source.empty() && std::all_of(state.begin(), state.end(), is_finite))
          faults.source = describe_fault(x, time);
      }
    if (may_be_kept)
      kept[pack].assign(sources, sources + n * n_points);
  }

  // A momentum's size is at least a tenth of sqrt(density · pressure), or a force on a gas at rest would
  // count.
  bool SourceTerm::overshoots(const double step) const
  {
    for (unsigned int c = 0; c < state.size(); ++c)
      if (const double change = std::abs(step * values[c]); change > sizes[c])
      {
        const GasPoint gas = equation.is_momentum(c) ? equation.gas_point(state.data()) : GasPoint{};
        if (!(100 * change * change < gas.density * gas.pressure))
          return true;
      }
    return false;
  }

  std::string SourceTerm::describe_fault(const Position &x, const double time) const
  {
    const std::vector<std::string> &names = equation.conserved_names;
    std::string text = concat(
      "the source of ", names[std::find_if_not(values.begin(), values.end(), is_finite) - values.begin()],
      " is not finite at ", to_text(x, grid.dim()), source.depends_on_time ? concat(", t = ", time) : "");
    for (unsigned int c = 0; source.depends_on_state && c < names.size(); ++c)
      text += concat(c == 0 ? ", where " : ", ", names[c], " = ", state[c]);
    return text + (equation.may_vanish && source.depends_on_state
                     ? ". To allow for dry land, divide by max(depth, 1e-3) or the like."
                     : ". Guard its divisions, roots and logarithms with max or if.");
  }
} // namespace fvsdg::internal
