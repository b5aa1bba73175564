#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/field.h>
#include <fvsdg/internal/gas.h>

namespace fvsdg
{
  namespace internal
  {
    void describe_water(EquationModel &model, double gravity, const Field &bottom);

    /// h · spread - max_d |q_d - h v_d|, which is concave in the state (h, q), and positive while each
    /// component of its velocity is within `spread` of `velocity`.
    template <typename Number, int dim>
    struct ThinWaterMargin
    {
      Values<Number, dim> velocity;
      Number spread;

      template <typename State>
      FVSDG_INLINE Number operator()(const State &u) const
      {
        Number excess = 0.;
        for (int d = 0; d < dim; ++d)
          excess = math::max(excess, math::abs(u[1 + d] - u[0] * velocity[d]));
        return u[0] * spread - excess;
      }

      /// How far it can fall when each component changes by at most its radius.
      template <typename State>
      FVSDG_INLINE Number largest_fall(const State &radii) const
      {
        Number fall = 2. * spread * radii[0];
        for (int d = 0; d < dim; ++d)
          fall += radii[1 + d];
        return fall;
      }
    };
  } // namespace internal

  /// The shallow-water equations. A state is (depth, discharge), and may be dry; see Equation.
  template <int dim>
  class ShallowWater : public Equation<dim, dim + 1>
  {
    template <typename State>
    using Result = Values<NumberOf<State>, dim + 1>;

  public:
    static constexpr int n_positive = 1;
    static constexpr bool has_energy = false;

    /// Water over a fixed bottom, whose elevation is read at time 0. The default is flat.
    explicit ShallowWater(const double gravity = 9.81, Field bottom = {})
      : g(gravity), elevation(std::move(bottom))
    {
      AssertThrow(gravity > 0,
                  ExcBadInput(internal::concat("Gravity must be positive, but is ", gravity, ".")));
    }

    /// The acceleration of gravity.
    double gravity() const { return g; }

    /// The elevation of the bottom.
    const Field &bottom() const { return elevation; }

    /// The exponent in pressure ~ depth^gamma.
    static constexpr double gamma() { return 2; }

    static std::vector<std::string> conserved_names()
    {
      return internal::gas_names(dim, "depth", "discharge");
    }

    static std::vector<std::string> primitive_names()
    {
      return internal::gas_names(dim, "depth", "velocity");
    }

    static std::vector<std::string> positive_names() { return {"depth"}; }

    // The state in the terms that the fluxes use.
    template <typename State>
    FVSDG_INLINE auto gas(const State &u) const
    {
      using Number = NumberOf<State>;
      internal::Gas<Number, dim> water;
      water.set_motion(u, math::inverse_or_zero(u[0]));
      water.density = math::if_less(u[0], Number(internal::tiny_in<Number>), Number(0.), u[0]);
      water.sound_speed_squared = g * water.density;
      water.sound_speed = math::sqrt(water.sound_speed_squared);
      water.momentum = water.density * water.velocity;
      water.impedance = water.density * water.sound_speed;
      water.pressure = 0.5 * water.sound_speed_squared * water.density;
      water.energy = 0.;
      return water;
    }

    template <typename State, typename Normal>
    FVSDG_INLINE Result<State> flux(const State &u, const Normal &normal) const
    {
      const auto water = gas(u);
      return water.template compose<dim + 1>(water.density * water.normal_velocity(normal), water.pressure,
                                             normal, water.energy);
    }

    template <typename State, typename Normal>
    FVSDG_INLINE auto characteristics(const State &u, const Normal &normal) const
    {
      return internal::GasCharacteristics<NumberOf<State>, dim, dim + 1>(gas(u), normal, gamma());
    }

    template <typename State>
    FVSDG_INLINE Values<NumberOf<State>, 1> positive_quantities(const State &u) const
    {
      return {{{u[0]}}};
    }

    // Of the states within `radius` of `u` in each component, one with the least depth.
    template <typename State>
    FVSDG_INLINE Result<State> worst_state(const State &u, const State &radius) const
    {
      return Result<State>::from(u) - Result<State>::from(radius);
    }

    // Bounds the velocity in thin water by that of a front that runs from the mean state onto dry land.
    template <typename State>
    internal::ThinWaterMargin<NumberOf<State>, dim> velocity_margin(const State &mean) const
    {
      const auto water = gas(mean);
      return {water.velocity,
              math::sqrt(math::dot<dim>(water.velocity, water.velocity)) + 2. * water.sound_speed};
    }

    // Tells the library's model of the bottom.
    void complete_model(internal::EquationModel &model) const
    {
      internal::describe_water(model, g, elevation);
    }

    template <typename State, typename Normal>
    FVSDG_INLINE Result<State> wall_state(const State &u, const Normal &normal) const
    {
      return internal::reflect_momentum<dim, dim + 1>(u, normal);
    }

    /// The state whose Jacobian maps the jump of the states to the jump of the fluxes.
    template <typename State>
    FVSDG_INLINE Result<State> roe_average(const State &a, const State &b) const
    {
      using Number = NumberOf<State>;
      const auto left = gas(a), right = gas(b);
      const Number root_a = math::sqrt(left.density), root_b = math::sqrt(right.density);
      const Number depth = 0.5 * (left.density + right.density);
      const Number weight = depth * math::inverse_or_zero(Number(root_a + root_b));
      return Result<State>::generate(
        [&](const int c)
        {
          return c == 0 ? depth
                        : Number(weight * (root_a * left.velocity[c - 1] + root_b * right.velocity[c - 1]));
        });
    }

    /// (depth, velocity).
    template <typename State>
    Result<State> to_primitive(const State &u) const
    {
      const auto water = gas(u);
      return Result<State>::generate([&](const int c) { return c == 0 ? u[0] : water.velocity[c - 1]; });
    }

    template <typename State>
    FVSDG_INLINE Result<State> to_conserved(const State &w) const
    {
      auto u = Result<State>::from(w);
      for (int d = 0; d < dim; ++d)
        u[1 + d] *= w[0];
      return u;
    }

  private:
    double g;
    Field elevation;
  };
} // namespace fvsdg
