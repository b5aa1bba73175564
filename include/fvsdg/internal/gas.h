#pragma once

// What Euler's equations and shallow water, a gas with gamma = 2 and no energy equation, have in common.

#include <fvsdg/equations/equation.h>

namespace fvsdg::internal
{
  /// A state in the terms that the fluxes are written in. The compiler drops what a formula does not use.
  template <typename Number, int dim>
  struct Gas
  {
    Number density, inverse_density;
    Values<Number, dim> velocity, momentum;
    Number kinetic; ///< |v|² / 2
    Number pressure, sound_speed, sound_speed_squared;
    Number impedance; ///< The density times the speed of sound.
    Number energy;    ///< Total energy a volume.

    template <typename Normal>
    FVSDG_INLINE Number normal_velocity(const Normal &normal) const
    {
      return math::dot<dim>(velocity, normal);
    }

    /// Fills in the density, the velocity and the kinetic energy.
    template <typename State>
    FVSDG_INLINE void set_motion(const State &u, const Number &inverse)
    {
      density = u[0];
      inverse_density = inverse;
      velocity = Values<Number, dim>::generate([&](const int d) { return Number(u[1 + d] * inverse); });
      kinetic = 0.5 * math::dot<dim>(velocity, velocity);
    }

    /// The vector (mass, mass · v + normal_momentum · n, energy), without the energy for shallow water.
    template <int n, typename Normal>
    FVSDG_INLINE Values<Number, n> compose(const Number &mass, const Number &normal_momentum,
                                           const Normal &normal, const Number &energy_part) const
    {
      Values<Number, n> result;
      result[0] = mass;
      FVSDG_UNROLL
      for (int d = 0; d < dim; ++d)
        result[1 + d] = mass * velocity[d] + normal_momentum * normal[d];
      if constexpr (n > dim + 1)
        result[dim + 1] = energy_part;
      return result;
    }
  };

  /// The division and the square root in the state of an ideal gas. They are slow, and a loop may start them
  /// early.
  template <typename Number>
  struct GasRoots
  {
    Number inverse_density, impedance;
  };

  /// The density times the internal energy a volume, which needs no division.
  template <int dim, typename State>
  FVSDG_INLINE NumberOf<State> density_times_heat(const State &u)
  {
    auto momentum = Values<NumberOf<State>, dim>::generate([&](const int d) { return u[1 + d]; });
    return u[0] * u[dim + 1] - 0.5 * math::dot<dim>(momentum, momentum);
  }

  template <int dim, typename State>
  FVSDG_INLINE GasRoots<NumberOf<State>> roots_of(const State &u, const double gamma)
  {
    using Number = NumberOf<State>;
    return {Number(1. / u[0]), math::sqrt(Number(gamma * (gamma - 1.) * density_times_heat<dim>(u)))};
  }

  /// A state that brings its roots along.
  template <typename Number, int n>
  struct StateWithRoots : Values<Number, n>
  {
    GasRoots<Number> roots;
  };

  template <int dim, typename Number>
  FVSDG_INLINE GasRoots<Number> roots_of(const StateWithRoots<Number, dim + 2> &u, double /*gamma*/)
  {
    return u.roots;
  }

  template <int dim, typename State, typename Number>
  FVSDG_INLINE Gas<Number, dim> ideal_gas(const State &u, const double gamma, GasRoots<Number> roots)
  {
    Gas<Number, dim> gas;
    gas.set_motion(u, roots.inverse_density);
    gas.momentum = Values<Number, dim>::generate([&](const int d) { return u[1 + d]; });
    gas.energy = u[dim + 1];
    gas.pressure = (gamma - 1.) * density_times_heat<dim>(u) * gas.inverse_density;
    gas.impedance = roots.impedance;
    gas.sound_speed = gas.impedance * gas.inverse_density;
    gas.sound_speed_squared = gamma * gas.pressure * gas.inverse_density;
    return gas;
  }

  /// Unit vectors that complete `normal` to an orthonormal frame (in 3D after Duff et al., J. Comput. Graph.
  /// Tech. 6, 2017).
  template <int dim, typename Number>
  FVSDG_INLINE std::array<Values<Number, dim>, dim - 1> tangents_of(const Values<Number, dim> &normal)
  {
    if constexpr (dim == 1)
      return {};
    else if constexpr (dim == 2)
      return {{{{{Number(-normal[1]), normal[0]}}}}};
    else
    {
      const Number &x = normal[0], &y = normal[1], &z = normal[2];
      const Number sign = math::if_less(z, Number(0.), Number(-1.), Number(1.));
      const Number a = -1. / (sign + z), b = x * y * a;
      return {{{{{Number(1. + sign * x * x * a), Number(sign * b), Number(-sign * x)}}},
               {{{b, Number(sign + y * y * a), Number(-y)}}}}};
    }
  }

  /// The waves of a gas, in units of density: sound, shear, entropy if there is an energy, and sound. A
  /// change of the state has the amplitudes (dp / a² ∓ ρ dq / a) / 2, ρ dv · t / a and dρ - dp / a².
  template <typename Number, int dim, int n>
  class GasCharacteristics
  {
  public:
    Values<Number, n> speeds, scales;

    template <typename Normal>
    FVSDG_INLINE GasCharacteristics(const Gas<Number, dim> &gas, const Normal &unit_normal,
                                    const double gamma)
      : velocity(gas.velocity), normal(Values<Number, dim>::from(unit_normal)), tangents(tangents_of(normal)),
        kinetic(gas.kinetic), a(gas.sound_speed), a_squared(gas.sound_speed_squared),
        inverse_a(math::inverse_or_zero(a)), gamma(gamma)
    {
      // For Euler's equations this is as in the flux, and a caller of both finds it once.
      const Number q = has_energy ? Number(math::dot<dim>(gas.momentum, normal) * gas.inverse_density)
                                  : gas.normal_velocity(normal);
      FVSDG_UNROLL
      for (int k = 0; k < n; ++k)
      {
        speeds[k] = k == 0 ? Number(q - a) : k == n - 1 ? Number(q + a) : q;
        scales[k] = gas.density;
      }
    }

    template <typename State>
    FVSDG_INLINE Values<Number, n> project(const State &v) const
    {
      const auto rho_dv =
        Values<Number, dim>::generate([&](const int d) { return Number(v[1 + d] - velocity[d] * v[0]); });
      Number dp_over_a2 = v[0];
      if constexpr (has_energy)
        dp_over_a2 = (gamma - 1.) * inverse_a * inverse_a *
                     (v[dim + 1] - kinetic * v[0] - math::dot<dim>(rho_dv, velocity));
      const Number rho_dq_over_a = math::dot<dim>(rho_dv, normal) * inverse_a;

      Values<Number, n> w;
      w[0] = 0.5 * (dp_over_a2 - rho_dq_over_a);
      w[n - 1] = 0.5 * (dp_over_a2 + rho_dq_over_a);
      FVSDG_UNROLL
      for (int t = 0; t < dim - 1; ++t)
        w[1 + t] = math::dot<dim>(rho_dv, tangents[t]) * inverse_a;
      if constexpr (has_energy)
        w[dim] = v[0] - dp_over_a2;
      return w;
    }

    template <typename State>
    FVSDG_INLINE Values<Number, n> expand(const State &w) const
    {
      const Number dp_over_a2 = w[0] + w[n - 1];
      Values<Number, dim> rho_dv = Number(a * (w[n - 1] - w[0])) * normal;
      FVSDG_UNROLL
      for (int t = 0; t < dim - 1; ++t)
        rho_dv = rho_dv + Number(a * w[1 + t]) * tangents[t];
      const Number mass = has_energy ? Number(dp_over_a2 + w[dim]) : dp_over_a2;
      const Number energy =
        kinetic * mass + math::dot<dim>(rho_dv, velocity) + dp_over_a2 * a_squared * (1. / (gamma - 1.));
      return Values<Number, n>::generate(
        [&](const int c) {
          return c == 0 ? mass : c <= dim ? Number(mass * velocity[c - 1] + rho_dv[c - 1]) : energy;
        });
    }

  private:
    static constexpr bool has_energy = n > dim + 1;

    Values<Number, dim> velocity, normal;
    std::array<Values<Number, dim>, dim - 1> tangents;
    Number kinetic, a, a_squared, inverse_a;
    double gamma;
  };

  /// The state with its normal momentum reversed.
  template <int dim, int n, typename State, typename Normal>
  FVSDG_INLINE Values<NumberOf<State>, n> reflect_momentum(const State &u, const Normal &normal)
  {
    using Number = NumberOf<State>;
    auto mirrored = Values<Number, n>::from(u);
    const Number twice = 2. * math::dot<dim>(&mirrored[1], normal);
    for (int d = 0; d < dim; ++d)
      mirrored[1 + d] -= twice * normal[d];
    return mirrored;
  }

  /// The names first, vector_x, ..., and last unless it is empty.
  inline std::vector<std::string> gas_names(const int dim, const std::string &first,
                                            const std::string &vector, const std::string &last = "")
  {
    std::vector<std::string> names{first};
    for (int d = 0; d < dim; ++d)
      names.push_back(vector + '_' + "xyz"[d]);
    if (!last.empty())
      names.push_back(last);
    return names;
  }
} // namespace fvsdg::internal
