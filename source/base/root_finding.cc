#include "base/root_finding.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace fvsdg::internal
{
  double find_root(const std::function<double(double)> &f, const double a, const double b, const double f_a,
                   const double f_b, const double tolerance)
  {
    if (f_a == 0 || a == b)
      return a;
    const auto is_tight = [tolerance](const double lower, const double upper)
    {
      using Limits = std::numeric_limits<double>;
      return upper - lower <= std::max({tolerance, 4 * Limits::epsilon() * std::abs(lower), Limits::min()});
    };
    std::uintmax_t max_evaluations = 10000;
    const auto [lower, upper] =
      boost::math::tools::toms748_solve(f, a, b, f_a, f_b, is_tight, max_evaluations);
    return lower + (upper - lower) / 2;
  }

  double bisect(const std::function<bool(double)> &is_inside, double inside, double outside)
  {
    for (double middle = (inside + outside) / 2; inside < middle && middle < outside;
         middle = (inside + outside) / 2)
      (is_inside(middle) ? inside : outside) = middle;
    return outside;
  }
} // namespace fvsdg::internal
