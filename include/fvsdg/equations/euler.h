#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/internal/gas.h>

#include <utility>

namespace fvsdg
{
  /// Euler's equations for an ideal gas. A state is (density, momentum, total energy); see Equation.
  template <int dim>
  class Euler : public Equation<dim, dim + 2>
  {
    template <typename State>
    using Result = Values<NumberOf<State>, dim + 2>;

  public:
    static constexpr int n_positive = 2;
    static constexpr int homogeneity = 1;
    static constexpr bool has_energy = true;

    /// A gas with this ratio of specific heats.
    explicit Euler(const double gamma = 1.4) : heat_ratio(gamma)
    {
      AssertThrow(gamma > 1, ExcBadInput(internal::concat("Gamma must be above 1, but is ", gamma, ".")));
    }

    /// The ratio of specific heats.
    double gamma() const { return heat_ratio; }

    static std::vector<std::string> conserved_names()
    {
      return internal::gas_names(dim, "density", "momentum", "energy");
    }

    static std::vector<std::string> primitive_names()
    {
      return internal::gas_names(dim, "density", "velocity", "pressure");
    }

    static std::vector<std::string> positive_names() { return {"density", "pressure"}; }

    // The state in the terms that the fluxes use.
    template <typename State>
    FVSDG_INLINE auto gas(const State &u) const
    {
      return internal::ideal_gas<dim>(u, heat_ratio, internal::roots_of<dim>(u, heat_ratio));
    }

    template <typename State, typename Normal>
    FVSDG_INLINE Result<State> flux(const State &u, const Normal &normal) const
    {
      using Number = NumberOf<State>;
      const auto g = gas(u);
      const Number mass = math::dot<dim>(g.momentum, normal), q = mass * g.inverse_density;
      return Result<State>::generate(
        [&](const int c)
        {
          return c == 0     ? mass
                 : c <= dim ? Number(u[c] * q + g.pressure * normal[c - 1])
                            : Number((g.energy + g.pressure) * q);
        });
    }

    template <typename State, typename Normal>
    FVSDG_INLINE auto characteristics(const State &u, const Normal &normal) const
    {
      return internal::GasCharacteristics<NumberOf<State>, dim, dim + 2>(gas(u), normal, heat_ratio);
    }

    template <typename State>
    FVSDG_INLINE Values<NumberOf<State>, 2> positive_quantities(const State &u) const
    {
      return {{{u[0], gas(u).pressure}}};
    }

    // Of the states within `radius` of `u` in each component, the one with least density and pressure.
    template <typename State>
    FVSDG_INLINE Result<State> worst_state(const State &u, const State &radius) const
    {
      return Result<State>::generate(
        [&](const int c) { return c == 0 || c == dim + 1 ? u[c] - radius[c] : math::abs(u[c]) + radius[c]; });
    }

    template <typename State, typename Normal>
    FVSDG_INLINE Result<State> wall_state(const State &u, const Normal &normal) const
    {
      return internal::reflect_momentum<dim, dim + 2>(u, normal);
    }

    /// The state whose Jacobian maps the jump of the states to the jump of the fluxes (Roe, J. Comput. Phys.
    /// 43, 1981).
    template <typename State>
    FVSDG_INLINE Result<State> roe_average(const State &a, const State &b) const
    {
      using Number = NumberOf<State>;
      const auto left = gas(a), right = gas(b);
      const Number density = math::sqrt(Number(a[0] * b[0]));
      const Number w_left = a[0] / (a[0] + density), w_right = 1. - w_left;
      const auto velocity = w_left * left.velocity + w_right * right.velocity;
      const auto slip = right.velocity - left.velocity;

      // This is (gamma - 1) (H - |v|² / 2) of the averaged enthalpy H, free of cancellation.
      const Number a2 = w_left * left.sound_speed_squared + w_right * right.sound_speed_squared +
                        0.5 * (heat_ratio - 1.) * w_left * w_right * math::dot<dim>(slip, slip);
      Result<State> w;
      w[0] = density;
      for (int d = 0; d < dim; ++d)
        w[1 + d] = velocity[d];
      w[dim + 1] = density * a2 * (1. / heat_ratio);
      return to_conserved(w);
    }

    /// (density, velocity, pressure).
    template <typename State>
    Result<State> to_primitive(const State &u) const
    {
      const auto g = gas(u);
      return Result<State>::generate(
        [&](const int c) { return c == 0     ? g.density
                                  : c <= dim ? g.velocity[c - 1]
                                             : g.pressure; });
    }

    template <typename State>
    FVSDG_INLINE Result<State> to_conserved(const State &w) const
    {
      auto u = Result<State>::from(w);
      u[dim + 1] = w[dim + 1] * (1. / (heat_ratio - 1.)) + 0.5 * w[0] * math::dot<dim>(&u[1], &u[1]);
      for (int d = 0; d < dim; ++d)
        u[1 + d] *= w[0];
      return u;
    }

  private:
    double heat_ratio;
  };

  namespace internal
  {
    /// The flux of mass is the momentum, and that of momentum is symmetric. That leaves (E + p) v_a, and
    /// ρ v_a v_b + p δ_ab for b ≤ a.
    template <int dim>
    struct AxisFluxes<Euler<dim>>
    {
      static constexpr int n = dim + 2, count = dim + dim * (dim + 1) / 2;

      static constexpr int place(const int component, const int axis)
      {
        const int a = std::max(component - 1, axis), b = std::min(component - 1, axis);
        return component == 0 ? 1 + axis : component == dim + 1 ? n + axis : n + dim + a * (a + 1) / 2 + b;
      }

      /// Each division starts two points ahead, and the pressure takes the shortest way from it.
      static void evaluate(const Euler<dim> &equation, const std::size_t n_points, const Pack *states,
                           Pack *fluxes)
      {
        const double factor = equation.gamma() - 1;
        const auto inverse_at = [=](const std::size_t q) { return 1. / states[std::min(q, n_points - 1)]; };
        Pack next = inverse_at(0), after_next = inverse_at(1);
        for (std::size_t q = 0; q < n_points; ++q)
        {
          Pack inverse = std::exchange(next, std::exchange(after_next, inverse_at(q + 2)));
          auto momentum =
            Values<Pack, dim>::generate([=](const int a) { return states[(1 + a) * n_points + q]; });
          auto velocity = inverse * momentum;
          Pack energy = states[(dim + 1) * n_points + q],
               pressure = factor * energy - (0.5 * factor) * math::dot<dim>(momentum, velocity);
          const auto entry = [=](const int c, const int a) -> Pack &
          { return fluxes[(place(c, a) - n) * n_points + q]; };
          FVSDG_UNROLL
          for (int a = 0; a < dim; ++a)
          {
            entry(dim + 1, a) = (energy + pressure) * velocity[a];
            entry(1 + a, a) = momentum[a] * velocity[a] + pressure;
            FVSDG_UNROLL
            for (int b = 0; b < a; ++b)
              entry(1 + a, b) = momentum[a] * velocity[b];
          }
        }
      }
    };
  } // namespace internal
} // namespace fvsdg
