#pragma once

/**
 * @file
 * Approximate Riemann solvers, with the interface described in splitting.h. "Toro" is E. F. Toro, Riemann
 * Solvers and Numerical Methods for Fluid Dynamics, 3rd edition, 2009.
 */

#include <fvsdg/fluxes/splitting.h>

namespace fvsdg
{
  namespace internal
  {
    /// Bounds S_L and S_R on the waves' speeds (Einfeldt, Munz, Roe and Sjögreen, J. Comput. Phys. 92, 1991).
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE std::array<NumberOf<State>, 2> wave_speed_bounds(const E &equation, const State &inside,
                                                                  const State &outside, const Normal &normal)
    {
      constexpr int last = E::n_components - 1;
      const auto left = wave_speeds(equation, inside, normal), right = wave_speeds(equation, outside, normal);
      if constexpr (has<RoeAverage, E>)
      {
        const auto middle = wave_speeds(equation, equation.roe_average(inside, outside), normal);
        return {{math::min(left[0], middle[0]), math::max(right[last], middle[last])}};
      }
      else
        return {{math::min(left[0], right[0]), math::max(left[last], right[last])}};
    }
  } // namespace internal

  /// Roe's solver (J. Comput. Phys. 43, 1981), the paper's (5.19), with Harten and Hyman's entropy fix
  /// (J. Comput. Phys. 50, 1983). It does not keep density and pressure positive.
  struct Roe
  {
    template <typename E>
    static constexpr bool suits = internal::has<internal::RoeAverage, E>;

    static constexpr double stability = 1;

    /// The numerical flux.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto operator()(const E &equation, const State &inside, const State &outside,
                                 const Normal &normal) const
    {
      using Number = NumberOf<State>;
      using Result = Values<Number, E::n_components>;
      static_assert(suits<E>, "The Roe flux needs roe_average(). LocalLaxFriedrichs suits every equation.");
      const auto waves = equation.characteristics(equation.roe_average(inside, outside), normal);
      const auto left = internal::wave_speeds(equation, inside, normal);
      const auto right = internal::wave_speeds(equation, outside, normal);
      Result w = waves.project(Result::from(outside) - Result::from(inside));
      for (int k = 0; k < E::n_components; ++k)
      {
        // Only the outer waves can be rarefactions through a sonic point.
        Number speed = math::abs(waves.speeds[k]);
        if (k == 0 || k == E::n_components - 1) // NOLINT(misc-redundant-expression): only for a scalar
          speed = math::max(speed, math::max(Number(waves.speeds[k] - left[k]), right[k] - waves.speeds[k]));
        w[k] *= speed;
      }
      return 0.5 * (equation.flux(inside, normal) + equation.flux(outside, normal) - waves.expand(w));
    }

    FVSDG_TAKES_NUMBERS
  };

  /// Harten, Lax and van Leer's solver with two waves (SIAM Review 25, 1983; Toro's (10.21)):
  /// F = θ F_L + (1 - θ) F_R + θ S_L (u_R - u_L), with θ = S_R / (S_R - S_L) and S_L < 0 < S_R.
  struct Hll
  {
    template <typename E>
    static constexpr bool suits = !internal::has<internal::SpeedBetween, E>;

    static constexpr double stability = 0.88;

    /// The numerical flux.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto operator()(const E &equation, const State &inside, const State &outside,
                                 const Normal &normal) const
    {
      using Number = NumberOf<State>;
      using Result = Values<Number, E::n_components>;
      const auto bounds = internal::wave_speed_bounds(equation, inside, outside, normal);
      const Number slow = math::min(bounds[0], Number(-internal::tiny_in<Number>)),
                   fast = math::max(bounds[1], Number(internal::tiny_in<Number>));
      const Number theta = fast / (fast - slow);
      return theta * equation.flux(inside, normal) + Number(1. - theta) * equation.flux(outside, normal) +
             Number(theta * slow) * (Result::from(outside) - Result::from(inside));
    }

    FVSDG_TAKES_NUMBERS
  };

  /// Toro, Spruce and Speares' solver (Shock Waves 4, 1994), which adds the contact and shear waves to HLL.
  /// The contact's speed is Toro's (10.37), and the fluxes beside it are his (10.38) and (10.39).
  struct Hllc
  {
    template <typename E>
    static constexpr bool suits = internal::has<internal::GasForm, E>;

    static constexpr double stability = 0.88;

    /// The numerical flux.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto operator()(const E &equation, const State &inside, const State &outside,
                                 const Normal &normal) const
    {
      static_assert(suits<E>, "HLLC is for Euler and ShallowWater. Hll suits other systems.");
      using Number = NumberOf<State>;
      const auto left = equation.gas(inside), right = equation.gas(outside);
      const auto [slow, fast] = internal::wave_speed_bounds(equation, inside, outside, normal);
      const Number q_left = left.normal_velocity(normal), q_right = right.normal_velocity(normal);
      const Number mass_flux_left = left.density * (q_left - slow),
                   mass_flux_right = right.density * (fast - q_right);
      const Number contact =
        (left.pressure - right.pressure + mass_flux_left * q_left + mass_flux_right * q_right) *
        math::inverse_or_zero(Number(mass_flux_left + mass_flux_right));
      return math::if_less(contact, 0., beside_contact(equation, outside, normal, fast, contact, 1.),
                           beside_contact(equation, inside, normal, slow, contact, -1.));
    }

  private:
    /// The flux on one side of the contact, whose outer wave has the `speed` and lies towards `side`.
    template <typename E, typename State, typename Normal, typename Number>
    static FVSDG_INLINE auto beside_contact(const E &equation, const State &u, const Normal &normal,
                                            const Number &speed, const Number &contact, const double side)
    {
      const auto gas = equation.gas(u);
      const Number q = gas.normal_velocity(normal), mass_flux = gas.density * (speed - q);
      const Number inverse_gap = side * math::inverse_or_zero(Number(side * (speed - contact)));
      const Number density = mass_flux * inverse_gap;
      const Number energy =
        (gas.energy * (speed - q) + (contact - q) * (mass_flux * contact + gas.pressure)) * inverse_gap;
      const auto star =
        gas.template compose<E::n_components>(density, density * (contact - q), normal, energy);
      const Number upwind_speed = side * math::max(Number(side * speed), Number(0.));
      return equation.flux(u, normal) + upwind_speed * (star - Values<Number, E::n_components>::from(u));
    }
  };
} // namespace fvsdg
