#include "physics/source_rate.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// The length of the secants, as a share of a variable's size in the cell. A shorter one would take a
    /// switch in the source for an enormous rate.
    constexpr double secant_length = 1e-3;

  } // namespace

  SourceRate::SourceRate(const Source &source, const unsigned int n_components)
    : source(source), n(n_components), values(n), shifted(n), jacobian(std::size_t(n) * n), power(jacobian),
      product(jacobian)
  {
  }

  double SourceRate::operator()(const Position &x, const double time, const std::vector<double> &u,
                                const std::vector<double> &sizes)
  {
    state = u;
    differentiate(x, time, sizes);
    double largest = 0;
    power = jacobian;
    for (unsigned int k = 1;; ++k)
    {
      double trace = 0;
      for (unsigned int i = 0; i < n; ++i)
        trace += power[i * n + i];
      if (trace != 0)
        largest = std::max(largest, k == 1 ? std::abs(trace) : std::pow(std::abs(trace), 1. / k));
      if (k == n)
        return largest;
      std::fill(product.begin(), product.end(), 0.);
      for (unsigned int i = 0; i < n * n; ++i)
        for (unsigned int j = 0; power[i] != 0 && j < n; ++j)
          product[i - i % n + j] += power[i] * jacobian[i % n * n + j];
      power.swap(product);
    }
  }

  // The secants lead away from zero, where dry friction and the like have a jump.
  void SourceRate::differentiate(const Position &x, const double time, const std::vector<double> &sizes)
  {
    for (unsigned int c = 0; c < n; ++c)
      state[c] = state[c] == 0 ? secant_length * sizes[c] : state[c];
    source.evaluate(x, time, state.data(), values.data());
    std::fill(jacobian.begin(), jacobian.end(), 0.);
    for (unsigned int c = 0; c < n; ++c)
      if (const double old = state[c], change = std::copysign(secant_length * sizes[c], old);
          std::isnormal(change))
      {
        state[c] += change;
        source.evaluate(x, time, state.data(), shifted.data());
        state[c] = old;
        for (unsigned int i = 0; i < n; ++i)
          if (const double slope = (shifted[i] - values[i]) / change;
              std::isfinite(slope) && std::abs(shifted[i] - values[i]) > 1e-12 * std::abs(values[i]))
            jacobian[i * n + c] = slope;
      }
  }

  double source_rate(const Grid &grid, const Problem &problem, const double *solution, const double time)
  {
    if (!problem.source.evaluate || !problem.source.depends_on_state)
      return 0;
    const unsigned int n = problem.equation->n_components;
    const Geometry points(grid, grid.basis->rule.points);
    SourceRate rate_at(problem.source, n);
    std::vector<double> states(std::size_t(n) * points.size()), state(n), sizes(n);
    double rate = 0;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell, solution += std::size_t(n) * grid.n_modes())
    {
      grid.basis->values.apply(solution, states.data(), n);
      std::fill(sizes.begin(), sizes.end(), 0.);
      for (unsigned int i = 0; i < states.size(); ++i)
        sizes[i / points.size()] = std::max(sizes[i / points.size()], std::abs(states[i]));
      for (unsigned int q = 0; q < points.size(); ++q)
      {
        for (unsigned int c = 0; c < n; ++c)
          state[c] = states[c * points.size() + q];
        rate = std::max(rate, rate_at(points.position(cell, q), time, state, sizes));
      }
    }
    return rate;
  }
} // namespace fvsdg::internal
