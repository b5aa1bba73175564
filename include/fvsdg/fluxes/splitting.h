#pragma once

/**
 * @file
 * Flux-vector splittings F = F⁺ + F⁻. "The paper" is Z. Xie, arXiv:2411.16367; doc/method.md lists where
 * fvsdg departs from it. In the formulas q = v · n, a is the speed of sound, and M = q / a.
 *
 * Every numerical flux is a small functor: `flux(equation, inside, outside, normal)` is the flux along the
 * unit `normal`, which points from inside to outside. States and normal may be anything indexable, and a
 * scalar's state a number.
 * `Flux::suits<Equation>` tells whether the pair makes sense, and `stability` is the stable step as a
 * fraction of that of upwind advection.
 */

#include <fvsdg/internal/gas.h>

/// Gives a flux an overload for the states of a scalar law as FEFaceEvaluation has them: as numbers.
#define FVSDG_TAKES_NUMBERS                                                                                  \
  template <typename E, int dim, typename Number>                                                            \
  Number operator()(const E &equation, const Number &inside, const Number &outside,                          \
                    const dealii::Tensor<1, dim, Number> &normal) const                                      \
  {                                                                                                          \
    static_assert(E::n_components + E::n_coefficients == 1,                                                  \
                  "A state of this equation is more than a number.");                                        \
    return (*this)(equation, Values<Number, 1>{{{inside}}}, Values<Number, 1>{{{outside}}}, normal)[0];      \
  }

namespace fvsdg
{
  namespace internal
  {
    template <typename, typename>
    class FluxModelOf;
  }

  /// Builds the numerical flux from `Derived::outgoing(equation, u, normal)`, which is F⁺.
  template <typename Derived>
  struct Splitting
  {
    /// F⁺(inside, n) + F⁻(outside, n), where F⁻(u, n) = -F⁺(u, -n): the paper's (4.7) and (4.9) along the
    /// normal. Its (5.17), which splits along each axis, is not conservative.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE Values<NumberOf<State>, E::n_components>
    operator()(const E &equation, const State &inside, const State &outside, const Normal &normal) const
    {
      using Direction = Values<NumberOf<Normal>, E::dimension>;
      const auto reversed = Direction::generate([&](const int d) { return -normal[d]; });
      const auto &self = static_cast<const Derived &>(*this);
      return self.outgoing(equation, inside, normal) - self.outgoing(equation, outside, reversed);
    }

    FVSDG_TAKES_NUMBERS
  };

  /**
   * Steger and Warming's splitting by the signs of the eigenvalues (J. Comput. Phys. 40, 1981):
   * F⁺ = R Λ⁺ L u with λ⁺ = (λ + |λ|) / 2, the paper's (3.2) to (3.4) and (4.10).
   *
   * Shallow water is made homogeneous by the modified speed sqrt(gh / 2) of the paper's appendix B, which is
   * unstable for Froude numbers from 0.71 to 1.
   */
  class StegerWarming : public Splitting<StegerWarming>
  {
  public:
    template <typename E>
    static constexpr bool suits = E::homogeneity > 0 || internal::has<internal::GasForm, E>;

    static constexpr double stability = 0.66;

    /// With a `smoothing` δ, a speed, |λ| becomes sqrt(λ² + δ²), as in the paper's (3.5).
    explicit StegerWarming(const double smoothing = 0) : smoothing(smoothing) {}

    /// F⁺.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto outgoing(const E &equation, const State &u, const Normal &normal) const
    {
      static_assert(suits<E>, "Steger-Warming splitting needs a homogeneity. LocalLaxFriedrichs needs none.");
      if constexpr (internal::has<internal::GasForm, E>)
        return outgoing_gas(equation, equation.gas(u), normal);
      else
      {
        using Number = NumberOf<State>;
        // F = A u / p for a flux that is homogeneous of degree p: the paper's (C.1) to (C.5), with K = 1 / p.
        const auto waves = equation.characteristics(u, normal);
        auto w = waves.project(u);
        for (int k = 0; k < E::n_components; ++k)
          w[k] *= positive_part(Number(waves.speeds[k] * (1. / E::homogeneity)));
        if constexpr (internal::has<internal::ComputedFields, E>)
          return unless_spoilt(waves.expand(w), waves, equation, u, normal);
        else
          return waves.expand(w);
      }
    }

  private:
    template <typename, typename>
    friend class internal::FluxModelOf;

    /// R Λ⁺ L u multiplied out. The eigenvalues q - a, q and q + a are taken times the density, and so need
    /// not wait for a division.
    template <typename E, typename Number, int dim, typename Normal>
    FVSDG_INLINE auto outgoing_gas(const E &equation, internal::Gas<Number, dim> gas,
                                   const Normal &normal) const
    {
      const double share = E::has_energy ? 0.5 / equation.gamma() : 0.5,
                   scale = E::has_energy ? 1. : M_SQRT1_2, heat_capacity = 1. / (equation.gamma() - 1.);
      const Number rho_a = gas.impedance * scale, rho_q = math::dot<dim>(gas.momentum, normal);
      const Number slow = positive_part(Number(rho_q - rho_a), gas.density),
                   fast = positive_part(Number(rho_q + rho_a), gas.density);
      const Number a = gas.sound_speed * scale, acoustic = share * (slow + fast);
      const Number mass = acoustic + (1. - 2. * share) * positive_part(rho_q, gas.density),
                   normal_momentum = share * a * (fast - slow);
      const Number enthalpy = acoustic * (a * a * heat_capacity);
      return gas.template compose<E::n_components>(
        mass, normal_momentum, normal,
        mass * gas.kinetic + (normal_momentum * (rho_q * gas.inverse_density) + enthalpy));
    }

    /// Rounding spoils computed fields by the square of their condition. Long before that matters, λ⁺
    /// gradually gives way to its chord between the outer speeds, which needs no fields and is the same in a
    /// supersonic flow.
    template <typename Result, typename Waves, typename E, typename State, typename Normal>
    Result unless_spoilt(const Result &by_fields, const Waves &waves, const E &equation, const State &u,
                         const Normal &normal) const
    {
      using Number = NumberOf<State>;
      constexpr double harmless_condition = 1e3;
      const Number slow = math::min(Number(waves.speeds[0] * (1. / E::homogeneity)), 0.),
                   fast = math::max(Number(waves.speeds[E::n_components - 1] * (1. / E::homogeneity)), 0.);
      const Number slope = (positive_part(fast) - positive_part(slow)) /
                           math::max(Number(fast - slow), internal::tiny_in<Number>);
      const Result by_chord =
        slope * equation.flux(u, normal) + Number(positive_part(slow) - slope * slow) * Result::from(u);
      const Number share = math::max(Number(waves.condition() * (1 / harmless_condition) - 1.), 0.);
      return math::if_less(share, 1., by_fields + share * (by_chord - by_fields), by_chord);
    }

    /// λ⁺ times a factor, from λ times that factor.
    template <typename Number, typename Factor = double>
    FVSDG_INLINE Number positive_part(const Number &speed, const Factor &factor = 1) const
    {
      if (smoothing == 0)
        return math::max(speed, Number(0.));
      return 0.5 * (speed + math::sqrt(Number(speed * speed + (smoothing * smoothing) * (factor * factor))));
    }

    double smoothing;
  };

  /// Van Leer's splitting by the Mach number, smooth at sonic points (Lecture Notes in Physics 170, 1982).
  ///
  /// The paper's (3.13) to (3.15), with the tangential velocity carried along. For |M| < 1, F⁺ is
  /// ρa (M + 1)² / 4 times [1, v + n (2a - q) / γ, ((γ - 1) q + 2a)² / (2 (γ² - 1)) + (|v|² - q²) / 2].
  struct VanLeer : Splitting<VanLeer>
  {
    template <typename E>
    static constexpr bool suits = internal::has<internal::GasForm, E>;

    static constexpr double stability = 0.6;

    /// F⁺.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto outgoing(const E &equation, const State &u, const Normal &normal) const
    {
      static_assert(suits<E>, "Van Leer splitting is for Euler and ShallowWater.");
      using Number = NumberOf<State>;
      const auto gas = equation.gas(u);
      const double gamma = equation.gamma();
      const Number a = gas.sound_speed, q = gas.normal_velocity(normal);
      const Number q_plus_a = math::max(Number(q + a), Number(0.));
      const Number mass = 0.25 * gas.density * q_plus_a * q_plus_a * math::inverse_or_zero(a);
      const Number invariant = (gamma - 1.) * q + 2. * a;
      const Number enthalpy =
        invariant * invariant * (0.5 / (gamma * gamma - 1.)) + gas.kinetic - 0.5 * q * q;
      const auto subsonic = gas.template compose<E::n_components>(mass, mass * (2. * a - q) * (1. / gamma),
                                                                  normal, mass * enthalpy);
      return math::if_less(q, a, subsonic, equation.flux(u, normal));
    }
  };

  /// Liou and Steffen's splitting into convection and pressure (J. Comput. Phys. 107, 1993), with no
  /// interface Mach number.
  ///
  /// The paper's (3.19) to (3.24): F⁺ = a M⁺ [ρ, ρv, E + p] + p⁺ [0, n, 0], where M⁺ = (M + 1)² / 4 and
  /// p⁺ = p (1 + M) / 2 for |M| ≤ 1.
  struct Ausm : Splitting<Ausm>
  {
    template <typename E>
    static constexpr bool suits = internal::has<internal::GasForm, E>;

    static constexpr double stability = 0.79;

    /// F⁺.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto outgoing(const E &equation, const State &u, const Normal &normal) const
    {
      static_assert(suits<E>, "AUSM is for Euler and ShallowWater.");
      using Number = NumberOf<State>;
      const auto gas = equation.gas(u);
      const Number a = gas.sound_speed, q = gas.normal_velocity(normal);
      const Number mach = q * math::inverse_or_zero(a);
      const Number pressure_fraction =
        math::min(math::max(Number(0.5 * (1. + mach)), Number(0.)), Number(1.));
      const Number speed = math::if_less(q, a, Number(a * pressure_fraction * pressure_fraction), q);
      return gas.template compose<E::n_components>(gas.density * speed, gas.pressure * pressure_fraction,
                                                   normal, (gas.energy + gas.pressure) * speed);
    }
  };

  namespace internal
  {
    /// F⁺(inside) + F⁻(outside) with F± = (F ± speed · u) / 2: the paper's (3.6) and (3.10).
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto lax_friedrichs(const E &equation, const State &inside, const State &outside,
                                     const Normal &normal, const NumberOf<State> &speed)
    {
      using Result = Values<NumberOf<State>, E::n_components>;
      const Result jump = Result::from(outside) - Result::from(inside);
      return 0.5 * (equation.flux(inside, normal) + equation.flux(outside, normal) - speed * jump);
    }
  } // namespace internal

  /// Lax-Friedrichs splitting with the fastest wave at the face: the paper's (3.7).
  struct LocalLaxFriedrichs
  {
    template <typename E>
    static constexpr bool suits = true;

    static constexpr double stability = 0.88;

    /// The numerical flux.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto operator()(const E &equation, const State &inside, const State &outside,
                                 const Normal &normal) const
    {
      return internal::lax_friedrichs(equation, inside, outside, normal,
                                      internal::max_speed(equation, inside, outside, normal));
    }

    FVSDG_TAKES_NUMBERS
  };

  /// Lax-Friedrichs splitting with one speed for the whole domain: the paper's (3.8), with |λ| for λ.
  struct GlobalLaxFriedrichs
  {
    template <typename E>
    static constexpr bool suits = true;

    static constexpr double stability = LocalLaxFriedrichs::stability;

    /// A bound on all wave speeds. If it is 0, DGOperator takes the fastest wave of each stage, and the
    /// functor on its own, which sees one face, the fastest wave there.
    double speed = 0;

    FVSDG_TAKES_NUMBERS

    /// The numerical flux.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto operator()(const E &equation, const State &inside, const State &outside,
                                 const Normal &normal) const
    {
      using Number = NumberOf<State>;
      return internal::lax_friedrichs(
        equation, inside, outside, normal,
        speed == 0 ? Number(internal::max_speed(equation, inside, outside, normal)) : Number(speed));
    }
  };
} // namespace fvsdg
