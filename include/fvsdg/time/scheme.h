#pragma once

namespace fvsdg
{
  /// Explicit Runge-Kutta schemes. All but rk4 are convex combinations of Euler steps, and so keep bounds.
  enum class Scheme
  {
    tvd_rk3,      ///< Shu and Osher's, of third order.
    rk4,          ///< The classical one, of fourth order.
    ssprk104,     ///< Ketcheson's, of fourth order with ten stages.
    tvd_rk2,      ///< Heun's, of second order. Weakly unstable above degree 1.
    forward_euler ///< Unstable above degree 0 without a limiter.
  };

  /// How often a step of the scheme evaluates the right-hand side.
  constexpr unsigned int n_stages(const Scheme scheme)
  {
    constexpr unsigned int counts[] = {3, 4, 10, 2, 1};
    return counts[static_cast<int>(scheme)];
  }
} // namespace fvsdg
