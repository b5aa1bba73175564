#include "base/root_finding.h"
#include "exact/exact_solution.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace fvsdg::internal
{
  namespace
  {
    Position along_axis(Position x, const unsigned int d, const double distance)
    {
      x[d] += distance;
      return x;
    }

    unsigned int n_samples_1d(const DomainBox &box)
    {
      return box.dim == 1 ? 8191 : box.dim == 2 ? 383 : 53;
    }

    /// Calls `visit` with the centre of each cell of a uniform grid on the box.
    void for_each_sample(const DomainBox &box, const std::function<void(const Position &)> &visit)
    {
      const unsigned int n = n_samples_1d(box), n_all = n * (box.dim > 1 ? n : 1) * (box.dim > 2 ? n : 1);
      for (unsigned int index = 0; index < n_all; ++index)
      {
        Position x{};
        for (unsigned int d = 0, rest = index; d < box.dim; ++d, rest /= n)
          x[d] = box.lower[d] + box.width(d) * (rest % n + 0.5) / n;
        visit(x);
      }
    }

    /// Simpson's rule, halved until each part meets the absolute tolerance, so that it copes with jumps.
    double integrate(const std::function<double(double)> &f, const double a, const double b,
                     const std::array<double, 3> &values, const double tolerance)
    {
      const auto [f_a, f_middle, f_b] = values;
      const double length = b - a, f_left = f(a + length / 4), f_right = f(b - length / 4);
      const double coarse = length / 6 * (f_a + 4 * f_middle + f_b);
      const double fine = length / 12 * (f_a + 4 * f_left + 2 * f_middle + 4 * f_right + f_b);
      if (!(std::abs(fine - coarse) > tolerance))
        return fine + (fine - coarse) / 15;
      return integrate(f, a, a + length / 2, {{f_a, f_left, f_middle}}, tolerance) +
             integrate(f, a + length / 2, b, {{f_middle, f_right, f_b}}, tolerance);
    }
  } // namespace

  /// Finds the values u whose characteristic through (x, t) starts where the initial condition is u.
  class Characteristics::Search
  {
  public:
    Search(const Characteristics &law, const Position &x, const double time)
      : law(law), x(x), time(time), lower(widen(law.lowest, -1)), upper(widen(law.highest, 1))
    {
    }

    /// The value where characteristics do not cross.
    double only_root() const { return root_between(lower, upper); }

    /// Of several values, the one that minimises the Lax-Oleinik functional.
    double entropy_root() const
    {
      std::vector<double> roots;
      if (lower.residual == 0)
        roots.push_back(lower.u);
      collect_roots(with_speeds(lower), with_speeds(upper), 0, roots);
      double best = roots.front();
      for (std::size_t i = 1; i < roots.size(); ++i)
        if (is_better(roots[i], best))
          best = roots[i];
      return best;
    }

  private:
    /// A trial value. `speed` is that of its characteristic along the law's direction, and `mismatch` how
    /// far the speed at the foot differs from it.
    struct Trial
    {
      double u, residual, speed, mismatch;
    };

    double value_at_foot(const Position &velocity) const
    {
      const double value = law.initial_value(law.box.wrapped(moved(x, -time, velocity)));
      AssertThrow(std::isfinite(value),
                  ExcBadInput("The exact solution 'characteristics' needs the initial condition at a point "
                              "where it is not finite."));
      return value;
    }

    Trial trial(const double u) const
    {
      const Position velocity = law.flux_derivative(u);
      return {u, u - value_at_foot(velocity), dot(velocity, law.direction), 0};
    }

    Trial with_speeds(Trial trial) const
    {
      trial.mismatch =
        std::abs(trial.speed - dot(law.flux_derivative(trial.u - trial.residual), law.direction));
      return trial;
    }

    /// An end of the bracket. The samples miss the very extrema, and all that lies outside the box.
    Trial widen(const double u, const double side) const
    {
      Trial end = trial(u);
      for (double factor = 2; side * end.residual < 0; factor *= 2)
      {
        AssertThrow(
          factor < 1e12,
          ExcBadInput(concat("The exact solution 'characteristics' is unbounded at t = ", time, '.')));
        end = trial(end.u - factor * end.residual);
      }
      return end;
    }

    double root_between(const Trial &a, const Trial &b) const
    {
      const double tolerance = std::numeric_limits<double>::epsilon() * (upper.u - lower.u);
      return find_root([this](const double u) { return trial(u).residual; }, a.u, b.u, a.residual, b.residual,
                       tolerance);
    }

    /// Whether the residual, of one sign at both ends, could reach zero in between. As a function of the
    /// speed, the mismatch has slopes between 1 - t compression and 1 + t expansion.
    bool may_hide_roots(const Trial &a, const Trial &b) const
    {
      constexpr double safety = 1.2;
      const double fall = std::max(safety * time * law.compression - 1, 0.);
      const double rise = safety * time * law.expansion + 1;
      const bool is_positive = a.residual >= 0;
      return a.mismatch / (is_positive ? fall : rise) + b.mismatch / (is_positive ? rise : fall) <=
             b.speed - a.speed;
    }

    /// Adds the roots at which the residual rises: these are the local minima of the functional.
    void collect_roots(const Trial &a, const Trial &b, const int depth, std::vector<double> &roots) const
    {
      const bool changes_sign = (a.residual < 0) != (b.residual < 0);
      if (!changes_sign && !may_hide_roots(a, b))
        return;
      if (depth < 6 || (depth < 24 && (b.speed - a.speed) * time > law.spacing))
      {
        const Trial middle = with_speeds(trial((a.u + b.u) / 2));
        collect_roots(a, middle, depth + 1, roots);
        collect_roots(middle, b, depth + 1, roots);
      }
      else if (changes_sign && a.residual < 0)
        roots.push_back(root_between(a, b));
    }

    /// Whether the functional is lower at `b` than at `a` < `b`. With s = f'(u) along the direction, the
    /// difference is the integral of (u - u0(foot)) ds, and that of u ds is [u s - f].
    bool is_better(const double b, const double a) const
    {
      const Position velocity = law.flux_derivative(a);
      const double s_a = dot(velocity, law.direction), s_b = dot(law.flux_derivative(b), law.direction);
      const double length = s_b - s_a, size = length * (upper.u - lower.u);
      if (!(size > 0))
        return false;
      const double own = (b - a) * s_b - dot(moved(law.flux(b), -1, law.flux(a)), law.direction);
      const std::function<double(double)> at_foot = [&](const double s)
      { return value_at_foot(moved(velocity, s, law.direction)) - a; };

      const int n_panels = 1 + static_cast<int>(length * time / (16 * law.spacing));
      const auto difference = [&](const double tolerance)
      {
        double sum = own, f_start = at_foot(0);
        for (int panel = 0; panel < n_panels; ++panel)
        {
          const double start = length * panel / n_panels, end = length * (panel + 1) / n_panels;
          const double f_end = at_foot(end);
          sum -=
            integrate(at_foot, start, end, {{f_start, at_foot((start + end) / 2), f_end}}, tolerance * size);
          f_start = f_end;
        }
        return sum;
      };
      const double rough = difference(1e-6);
      return (std::abs(rough) > 1e-4 * size ? rough : difference(1e-14)) < 0;
    }

    const Characteristics &law;
    const Position x;
    const double time;
    const Trial lower, upper;
  };

  Characteristics::Characteristics(const DomainBox &box,
                                   std::function<double(const Position &)> initial_function,
                                   std::function<Position(double)> flux_function,
                                   std::function<Position(double)> derivative_function)
    : box(box), initial_value(std::move(initial_function)), flux(std::move(flux_function)),
      flux_derivative(std::move(derivative_function)), lowest(std::numeric_limits<double>::infinity()),
      highest(-lowest), spacing(lowest)
  {
    for (unsigned int d = 0; d < box.dim; ++d)
      spacing = std::min(spacing, box.width(d) / n_samples_1d(box));
    sample_initial_condition();
    classify_flux();
    starts_with_jump = !is_linear && has_jump();
  }

  void Characteristics::sample_initial_condition()
  {
    const auto speed = [this](const Position &x, const unsigned int d, const double offset)
    { return flux_derivative(initial_value(box.wrapped(along_axis(x, d, offset))))[d]; };
    const auto visit = [&](const Position &x)
    {
      const double u = initial_value(x);
      AssertThrow(std::isfinite(u),
                  ExcBadInput(concat("The initial condition is not finite at x = ", x[0], '.')));
      lowest = std::min(lowest, u);
      highest = std::max(highest, u);

      // Neighbouring differences overlap a little, so that no jump slips between them.
      double divergence = 0;
      for (unsigned int d = 0; d < box.dim; ++d)
      {
        const double h = 0.501 * box.width(d) / n_samples_1d(box);
        divergence += (speed(x, d, h) - speed(x, d, -h)) / (2 * h);
      }
      compression = std::max(compression, -divergence);
      expansion = std::max(expansion, divergence);
    };
    for_each_sample(box, visit);
  }

  void Characteristics::classify_flux()
  {
    const Position first = flux_derivative(lowest), last = flux_derivative(highest);
    const Position chord = moved(last, -1, first);
    if (norm(chord) > 0)
      direction = moved({}, 1 / norm(chord), chord);

    // The derivative may come from differences, with their noise.
    const double noise = 1e-9 * std::max(norm(first), norm(last));
    constexpr int n = 1024;
    double reached = 0;
    is_linear = is_convex = true;
    for (int i = 1; i <= n; ++i)
    {
      const Position change = moved(flux_derivative(lowest + (highest - lowest) * i / n), -1, first);
      const double along = dot(change, direction);
      is_linear &= norm(change) <= noise;
      is_convex &= along >= reached - noise && norm(moved(change, -along, direction)) <= noise;
      reached = std::max(reached, along);
    }
  }

  // A jump is a difference between neighbouring samples that outlasts halving their distance.
  bool Characteristics::has_jump() const
  {
    bool found = false;
    const double threshold = (highest - lowest) / 100;
    const auto visit = [&](const Position &x)
    {
      for (unsigned int d = 0; d < box.dim && !found; ++d)
      {
        const auto at = [&](const double offset)
        { return initial_value(box.wrapped(along_axis(x, d, offset))); };
        double a = 0, b = box.width(d) / n_samples_1d(box), u_a = at(a), u_b = at(b);
        for (int halving = 0; !found && std::abs(u_b - u_a) > threshold; found = ++halving == 30)
        {
          const double middle = (a + b) / 2, u = at(middle);
          const bool is_in_first_half = std::abs(u - u_a) > std::abs(u_b - u);
          (is_in_first_half ? b : a) = middle;
          (is_in_first_half ? u_b : u_a) = u;
        }
      }
    };
    for_each_sample(box, visit);
    return found;
  }

  void Characteristics::check_time(const double time) const
  {
    AssertThrow(
      is_linear || is_convex || time == 0 || (!starts_with_jump && time * compression < 1),
      ExcBadInput(concat("The exact solution 'characteristics' holds only until shocks form, at about t = ",
                         starts_with_jump ? 0 : 1 / compression,
                         ", because the flux is not convex along one direction. Choose an earlier end "
                         "time or another exact solution.")));
  }

  double Characteristics::value(const Position &x, const double time) const
  {
    check_time(time);
    if (is_linear || time == 0)
      return initial_value(box.wrapped(moved(x, -time, flux_derivative(lowest))));

    // Sampling underestimates the compression a little.
    const bool may_have_shocks = starts_with_jump || time * compression > 0.9;
    const Search search(*this, x, time);
    return is_convex && may_have_shocks ? search.entropy_root() : search.only_root();
  }
} // namespace fvsdg::internal
