#include "exact/exact_solution.h"

#include "base/root_finding.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// Multiples of irrational numbers fill the unit interval evenly, and independently of each other.
    double scattered_fraction(const unsigned int index, const unsigned int sequence)
    {
      constexpr double primes[] = {2, 3, 5, 7};
      return std::fmod(index * std::sqrt(primes[sequence]), 1.);
    }

    Position scattered_point(const DomainBox &box, const unsigned int index)
    {
      Position x{};
      for (unsigned int d = 0; d < box.dim; ++d)
        x[d] = box.lower[d] + box.width(d) * scattered_fraction(index, d);
      return x;
    }

    bool are_equal(const std::vector<double> &a, const std::vector<double> &b)
    {
      return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                        [](const double x, const double y)
                        { return std::abs(x - y) <= 1e-13 * std::abs(x); });
    }

  } // namespace

  Position DomainBox::wrapped(Position x) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (periodic[d] && (x[d] < lower[d] || x[d] > upper[d]))
        x[d] -= width(d) * std::floor((x[d] - lower[d]) / width(d));
    return x;
  }

  PlanarJump find_planar_jump(const std::function<std::vector<double>(const Position &)> &initial_state,
                              const DomainBox &box)
  {
    constexpr double margin = 1e-9;
    Position first{}, last{};
    for (unsigned int d = 0; d < box.dim; ++d)
    {
      first[d] = box.lower[d] + margin * box.width(d);
      last[d] = box.upper[d] - margin * box.width(d);
    }
    PlanarJump jump{0, 0, initial_state(first), initial_state(last)};
    const auto is_left = [&](const double position)
    {
      Position x = first;
      x[jump.axis] = position;
      return are_equal(initial_state(x), jump.left);
    };
    while (jump.axis + 1 < box.dim && is_left(last[jump.axis]))
      ++jump.axis;
    jump.position = bisect(is_left, first[jump.axis], last[jump.axis]);

    bool fits = !are_equal(jump.left, jump.right);
    for (unsigned int index = 1; fits && index <= 20000; ++index)
    {
      const Position x = scattered_point(box, index);
      fits = are_equal(initial_state(x), x[jump.axis] < jump.position ? jump.left : jump.right);
    }
    AssertThrow(fits,
                ExcBadInput("The exact solution 'riemann' does not apply: the initial condition is not two "
                            "constant states with one jump across a coordinate axis."));
    return jump;
  }

  Transport::Transport(const DomainBox &box, std::function<double(const Position &)> initial_function,
                       std::function<Position(const Position &, double)> velocity_function,
                       const double end_time)
    : box(box), initial_value(std::move(initial_function)), velocity(std::move(velocity_function))
  {
    // The divergence is most of the cost of a path, and most fields have none.
    double divergence = 0, crossing_rate = 0;
    for (unsigned int index = 1; index <= 8192; ++index)
    {
      const Position x = scattered_point(box, index);
      const double time = end_time * scattered_fraction(index, 3);
      double sum = 0;
      for (unsigned int d = 0; d < box.dim; ++d)
      {
        sum += partial_derivative(x, time, d);
        crossing_rate = std::max(crossing_rate, std::abs(velocity(x, time)[d]) / box.width(d));
      }
      divergence = std::max(divergence, std::abs(sum));
    }
    is_compressible = divergence > 1e-9 * crossing_rate;
  }

  // The derivative of component d along direction d, by central differences of fourth order.
  double Transport::partial_derivative(Position x, const double time, const unsigned int d) const
  {
    const double centre = x[d], h = 1e-4 * box.width(d);
    const auto at = [&](const double offset)
    {
      x[d] = centre + offset * h;
      return velocity(x, time)[d];
    };
    return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h);
  }

  Transport::Path Transport::rate(const Path &path, const double time) const
  {
    const Position x = box.wrapped({{path[0], path[1], path[2]}}), a = velocity(x, time);
    Path result{};
    for (unsigned int d = 0; d < box.dim; ++d)
    {
      result[d] = a[d];
      if (is_compressible)
        result[3] += partial_derivative(x, time, d);
    }
    return result;
  }

  // Gragg's rule (SIAM J. Numer. Anal. 2, 1965) with n substeps, whose error has only even powers of 1 / n.
  Transport::Path Transport::midpoint_rule(const Path &start, const Path &start_rate, const double time,
                                           const double step, const int n) const
  {
    const double h = step / n;
    Path previous = start, current = start;
    for (unsigned int i = 0; i < start.size(); ++i)
      current[i] += h * start_rate[i];
    for (int substep = 1; substep <= n; ++substep)
    {
      const Path slope = rate(current, time + substep * h);
      for (unsigned int i = 0; i < start.size(); ++i)
        previous[i] =
          substep < n ? previous[i] + 2 * h * slope[i] : (previous[i] + current[i] + h * slope[i]) / 2;
      std::swap(previous, current);
    }
    return current;
  }

  // Extrapolates to n = ∞ (Bulirsch and Stoer, Numer. Math. 8, 1966). Leaves `path` if that fails.
  bool Transport::try_step(Path &path, const double time, const double step) const
  {
    Path tolerance{{0, 0, 0, 1e-10}};
    for (unsigned int d = 0; d < box.dim; ++d)
      tolerance[d] = 1e-12 * box.width(d) + 1e-13 * std::abs(path[d]);

    const Path start_rate = rate(path, time);
    std::array<Path, 9> table;
    for (unsigned int row = 0; row < table.size(); ++row)
    {
      table[row] = midpoint_rule(path, start_rate, time, step, static_cast<int>(2 * row + 2));
      bool has_converged = row >= 2;
      for (unsigned int column = row; column-- > 0;)
        for (unsigned int i = 0; i < path.size(); ++i)
        {
          const double ratio = (row + 1.) / (column + 1.), finer = table[column + 1][i];
          const double change = finer - table[column][i];
          table[column][i] = finer + change / (ratio * ratio - 1);
          has_converged &= column > 0 || std::abs(change) <= tolerance[i];
        }
      if (has_converged)
      {
        path = table[0];
        return true;
      }
    }
    return false;
  }

  double Transport::value(const Position &x, double time) const
  {
    Path path{{x[0], x[1], x[2], 0}};
    // An irrational fraction of the time cannot fall in step with a field that is periodic in time.
    double step = time / std::sqrt(3.);
    for (unsigned int attempt = 0; time > 0; ++attempt)
    {
      AssertThrow(attempt < 20000,
                  ExcBadInput(concat(
                    "The exact solution 'characteristics' cannot follow the velocity near x = ", path[0],
                    ", t = ", time, ": it is not finite or not smooth enough.")));
      step = std::min(step, time);
      if (try_step(path, time, -step))
      {
        time -= step;
        step *= 1.2;
      }
      else
        step /= 2;
    }
    return initial_value(box.wrapped({{path[0], path[1], path[2]}})) * std::exp(path[3]);
  }
} // namespace fvsdg::internal
