#pragma once

#include <functional>

namespace fvsdg::internal
{
  /// A point between `a` and `b` where `f` changes sign, given f(a) and f(b) of opposite signs or zero. It is
  /// found to round-off, or to the absolute `tolerance` if that is larger. `f` may jump. The method is
  /// Alefeld, Potra and Shi's (ACM Trans. Math. Softw. 21, 1995).
  double find_root(const std::function<double(double)> &f, double a, double b, double f_a, double f_b,
                   double tolerance = 0);

  /// The first number between `inside` and `outside` for which `is_inside` fails.
  double bisect(const std::function<bool(double)> &is_inside, double inside, double outside);
} // namespace fvsdg::internal
