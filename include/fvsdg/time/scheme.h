#pragma once

#include <array>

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

  namespace internal
  {
    /// One stage, from the last stage's vector w, or from the step's first vector u:
    /// w ← base + alpha (w - base) + weight Δt L(t + start Δt, w), which stands for the time t + end Δt.
    /// Then the memory m, which starts as u, gains keep (w - u), and w ← u + shrink (w - u).
    struct StageRow
    {
      enum Base
      {
        u,
        w,
        m
      } base;
      double start, alpha, weight, end, keep = 0, shrink = 1;
    };

    /// All that the library knows of a Scheme.
    struct SchemeRow
    {
      const char *name;
      unsigned int order, n_stages;

      /// How many Euler steps that keep bounds a step may span. The classical scheme is given 1, unproven.
      double ssp_coefficient;

      /// The stable step at any degree, as a multiple of that of tvd_rk3, by Fourier analysis.
      double step_ratio;
      std::array<StageRow, 10> stages;

      /// Where they are larger: the ratios for upwind transport alone, by degree from 1; and for a flux's
      /// damping, always and while transport is not near its limit.
      std::array<double, 8> transport_ratios = {};
      std::array<double, 2> damping_ratios = {};
    };

    // Shu and Osher, J. Comput. Phys. 77 (1988); Ketcheson, SIAM J. Sci. Comput. 30 (2008).
    // clang-format off
    inline constexpr std::array<SchemeRow, 5> schemes{{
      {"tvd rk3", 3, 3, 1, 1, {{{StageRow::u, 0, 0, 1, 1},
                                {StageRow::u, 1, 0.25, 0.25, 0.5},
                                {StageRow::u, 0.5, 2. / 3, 2. / 3, 1}}}},
      {"rk4", 4, 4, 1, 1.1, {{{StageRow::u, 0, 0, 0.5, 0.5, 0.5},
                              {StageRow::u, 0.5, 0, 0.5, 0.5, 1},
                              {StageRow::u, 0.5, 0, 1, 1},
                              {StageRow::m, 1, 1. / 3, 1. / 6, 1}}}},
      {"ssprk104", 4, 10, 6, 3.3, {{{StageRow::w, 0, 0, 1. / 6, 1. / 6},
                                    {StageRow::w, 1. / 6, 0, 1. / 6, 2. / 6},
                                    {StageRow::w, 2. / 6, 0, 1. / 6, 3. / 6},
                                    {StageRow::w, 3. / 6, 0, 1. / 6, 4. / 6},
                                    {StageRow::w, 4. / 6, 0, 1. / 6, 5. / 6, 0.9, 0.4},
                                    {StageRow::w, 2. / 6, 0, 1. / 6, 3. / 6},
                                    {StageRow::w, 3. / 6, 0, 1. / 6, 4. / 6},
                                    {StageRow::w, 4. / 6, 0, 1. / 6, 5. / 6},
                                    {StageRow::w, 5. / 6, 0, 1. / 6, 1},
                                    {StageRow::m, 1, 0.6, 0.1, 1}}},
       {{3.36, 3.39, 3.48, 3.59, 3.64, 3.7, 3.85, 3.98}}, {{4.2, 5}}},
      {"tvd rk2", 2, 2, 1, 0.8, {{{StageRow::u, 0, 0, 1, 1},
                                  {StageRow::u, 1, 0.5, 0.5, 1}}}},
      {"forward euler", 1, 1, 1, 0.25, {{{StageRow::u, 0, 0, 1, 1}}}}}};
    // clang-format on

    constexpr const SchemeRow &row_of(const Scheme scheme)
    {
      return schemes[static_cast<unsigned int>(scheme)];
    }
  } // namespace internal

  /// How often a step of the scheme evaluates the right-hand side.
  constexpr unsigned int n_stages(const Scheme scheme)
  {
    return internal::row_of(scheme).n_stages;
  }
} // namespace fvsdg
