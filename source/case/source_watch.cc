#include "case/source_watch.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <numeric>

namespace fvsdg::internal
{
  void SourceWatch::attach(Problem &problem)
  {
    if (!problem.source.evaluate)
      return;
    problem.source.evaluate = [this, evaluate = problem.source.evaluate, model = problem.equation](
                                const Position &x, const double t, const double *u, double *values)
    {
      evaluate(x, t, u, values);
      const unsigned int n = model->n_components;
      const auto is_finite = [](const double value) { return std::isfinite(value); };
      const double *const bad = std::find_if_not(values, values + n, is_finite);
      if (bad == values + n || !first_fault.empty() || !std::all_of(u, u + n, is_finite))
        return;

      const std::vector<std::string> &names = model->conserved_names;
      first_fault = concat("the source of ", names[bad - values], " is not finite at ",
                           to_text(x, model->dim), watched.depends_on_time ? concat(", t = ", t) : "");
      for (unsigned int c = 0; watched.depends_on_state && c < n; ++c)
        first_fault += concat(c == 0 ? ", where " : ", ", names[c], " = ", u[c]);
      first_fault += model->is_water && watched.depends_on_state
                       ? ". To allow for dry land, divide by max(depth, 1e-3) or the like."
                       : ". Guard its divisions, roots and logarithms with max or if.";
    };
    watched = problem.source;
  }

  void SourceWatch::sample(const Snapshot &snapshot) const
  {
    if (!watched.evaluate)
      return;
    const Grid &grid = snapshot.grid;
    const Matrix shapes = grid.basis->modes.values(grid.basis->rule.points);
    const Geometry points(grid, grid.basis->rule.points);
    const std::size_t n = snapshot.n_components, n_modes = grid.n_modes();
    std::vector<double> state(n), values(n);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      for (unsigned int q = 0; q < points.size(); ++q)
      {
        for (std::size_t c = 0; c < n; ++c)
        {
          const double *modes = snapshot.solution + (cell * n + c) * n_modes;
          state[c] = std::inner_product(modes, modes + n_modes, &shapes(q, 0), 0.);
        }
        watched.evaluate(points.position(cell, q), snapshot.time, state.data(), values.data());
      }
  }

  void SourceWatch::reset()
  {
    if (watched.depends_on_time || watched.depends_on_state)
      first_fault.clear();
  }
} // namespace fvsdg::internal
