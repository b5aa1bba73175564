#pragma once

#include <fvsdg/base/field.h>
#include <fvsdg/base/values.h>

#include <string>
#include <vector>

#if defined(FVSDG_SIMD_LANES) && FVSDG_SIMD_LANES > 0
// The library passes packs to the equations and fluxes that a host compiles.
static_assert(fvsdg::internal::n_lanes == FVSDG_SIMD_LANES,
              "This file is compiled for another SIMD width than the fvsdg library. Remove your own -march "
              "or -mavx flags, or rebuild fvsdg on this machine with the same flags.");
#endif

namespace fvsdg
{
  /**
   * The base of every equation u_t + div F(u) = 0 with `n` components in `dim` dimensions.
   *
   * An equation is a small copyable type. Its functions are templates that take any indexable state `u` and
   * direction `normal`. It must have
   * - `flux(u, normal)`: F(u)·normal, linear in `normal`, which need not have length one;
   * - `characteristics(u, normal)`: for a unit normal, an object with the eigenvalues `speeds` in rising
   *   order, `project(v)` = L v, `expand(w)` = R w, and `scales`, a typical size of each field.
   *   FromFlux derives this from the flux;
   * - `conserved_names()`.
   *
   * It may have
   * - `wall_state(u, normal)`, the mirror image of a state, for walls;
   * - `positive_quantities(u)` and `positive_names()`, with `n_positive` set: functions that must stay
   *   positive, each concave where those before it are positive;
   * - `primitive_names()`, `to_primitive(u)` and `to_conserved(w)`;
   * - `roe_average(a, b)`, for the Roe flux and for freezing at Roe averages;
   * - `max_speed_between(a, b, normal)`, if the fastest wave between two states can outrun both;
   * - `speeds(u, normal)`, the eigenvalues alone, where they are cheaper than `characteristics`;
   * - `max_speed(u, normal)`, a bound on their sizes, which is all that Lax-Friedrichs fluxes and the step
   * need;
   * - `coefficients(x)`, with `n_coefficients` set: the values at a Position of what the flux depends on
   *   beside u. They follow the conserved variables in each state, also in the result of `roe_average`, but
   *   positive quantities and primitive variables must do without them.
   *
   * Members of the built-in equations that are neither named here nor documented serve the library, and may
   * change.
   */
  template <int dim, int n>
  struct Equation
  {
    /// The space dimension.
    static constexpr int dimension = dim;

    /// The number of conserved variables.
    static constexpr int n_components = n;

    /// The number of given fields that follow the conserved variables in a state.
    static constexpr int n_coefficients = 0;

    /// The number of quantities that must stay positive.
    static constexpr int n_positive = 0;

    /// The degree p in F(s u) = s^p F(u), which Steger-Warming splitting needs; 0 if there is none.
    static constexpr int homogeneity = 0;

    /// A state or flux with the number type of `State`.
    template <typename State>
    using Result = Values<NumberOf<State>, n>;
  };

  /// The characteristics of a scalar law: the variable is its own field.
  template <typename Number>
  struct ScalarCharacteristics
  {
    /// The wave speed.
    Values<Number, 1> speeds;

    /// L v.
    template <typename State>
    Values<Number, 1> project(const State &v) const
    {
      return {{{v[0]}}};
    }

    /// R w.
    template <typename State>
    Values<Number, 1> expand(const State &w) const
    {
      return {{{w[0]}}};
    }
  };

  namespace internal
  {
    class EquationModel;

    template <typename, template <typename> class Operation, typename T>
    inline constexpr bool detect = false;

    template <template <typename> class Operation, typename T>
    inline constexpr bool detect<std::void_t<Operation<T>>, Operation, T> = true;

    /// Whether the type T has the optional part that `Operation` names.
    template <template <typename> class Operation, typename T>
    constexpr bool has = detect<void, Operation, T>;

    template <typename E>
    using SampleState = Values<double, E::n_components + E::n_coefficients>;

    template <typename E>
    using SampleNormal = Values<double, E::dimension>;

    template <typename E>
    using Coefficients = decltype(std::declval<const E &>().coefficients(Position()));

    /// The fields of FromFlux, which cost far more than the flux, and may be spoilt by rounding.
    template <typename E>
    using ComputedFields =
      decltype(std::declval<const E &>().characteristics(SampleState<E>(), SampleNormal<E>()).condition());

    template <typename E>
    using GasForm = decltype(E::has_energy);

    template <typename E>
    using WallState = decltype(std::declval<const E &>().wall_state(SampleState<E>(), SampleNormal<E>()));

    template <typename E>
    using Primitives = decltype(std::declval<const E &>().to_primitive(SampleState<E>()));

    template <typename E>
    using RoeAverage = decltype(std::declval<const E &>().roe_average(SampleState<E>(), SampleState<E>()));

    template <typename E>
    using Speeds = decltype(std::declval<const E &>().speeds(SampleState<E>(), SampleNormal<E>()));

    template <typename E>
    using MaxSpeed = decltype(std::declval<const E &>().max_speed(SampleState<E>(), SampleNormal<E>()));
    template <typename E>
    using WorstState = decltype(std::declval<const E &>().worst_state(SampleState<E>(), SampleState<E>()));

    template <typename E>
    using SpeedBetween = decltype(std::declval<const E &>().max_speed_between(
      SampleState<E>(), SampleState<E>(), SampleNormal<E>()));

    /// Along the coordinate axes, entries of a flux may equal each other or a conserved variable. A
    /// specialisation then has the `count` of the others, and the functions `place(component, axis)` and
    /// `evaluate` behind EquationModel::axis_fluxes(). Unlike a member, it is not inherited by a type with
    /// another flux.
    template <typename E>
    struct AxisFluxes
    {
      static constexpr int count = 0;
    };

    /// The eigenvalues in rising order; `speeds(u, normal)` may offer them without the eigenvectors.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE auto wave_speeds(const E &equation, const State &u, const Normal &normal)
    {
      if constexpr (has<Speeds, E>)
        return equation.speeds(u, normal);
      else
        return equation.characteristics(u, normal).speeds;
    }

    /// The largest size of an eigenvalue.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE NumberOf<State> max_speed(const E &equation, const State &u, const Normal &normal)
    {
      if constexpr (has<MaxSpeed, E>)
        return equation.max_speed(u, normal);
      else
      {
        const auto speeds = wave_speeds(equation, u, normal);
        return math::max(math::abs(speeds[0]), math::abs(speeds[E::n_components - 1]));
      }
    }

    /// A typical size of each component. One that vanishes, as a momentum does at rest, has that of its flux
    /// over the fastest speed.
    template <typename E, typename State, typename Normal, typename Number>
    FVSDG_INLINE auto component_sizes(const E &equation, const State &u, const Normal &normal,
                                      const Number &speed)
    {
      const auto flux = equation.flux(u, normal);
      const Number slowness = math::inverse_or_zero(speed);
      return Values<Number, E::n_components>::generate(
        [&](const int c) { return math::max(math::abs(u[c]), Number(slowness * math::abs(flux[c]))); });
    }

    /// A bound on the wave speeds between two states.
    template <typename E, typename State, typename Normal>
    FVSDG_INLINE NumberOf<State> max_speed(const E &equation, const State &a, const State &b,
                                           const Normal &normal)
    {
      if constexpr (has<SpeedBetween, E>)
        return equation.max_speed_between(a, b, normal);
      else
        return math::max(max_speed(equation, a, normal), max_speed(equation, b, normal));
    }
  } // namespace internal
} // namespace fvsdg
