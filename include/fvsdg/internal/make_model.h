#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/internal/admissible_states.h>
#include <fvsdg/internal/flux_model.h>

#include <typeinfo>

namespace fvsdg::internal
{
  template <typename E>
  using ModelCompletion = decltype(&E::complete_model);

  // Local states of the busiest loops are not const, since GCC would then keep them in memory.
  template <typename E>
  class EquationModelOf final : public EquationModel
  {
    static constexpr int space = E::dimension, n = E::n_components, n_state = n + E::n_coefficients;

  public:
    explicit EquationModelOf(const E &equation) : equation(equation)
    {
      dim = space;
      n_components = n;
      primitive_names = conserved_names = equation.conserved_names();
      AssertThrow(conserved_names.size() == n, ExcBadInput("The equation must name each of its components."));
      may_vanish = has<VelocityMargin, E>;
      default_flux = StegerWarming::suits<E> ? "steger warming" : "local lax friedrichs";
      has_wall_state = has<WallState, E>;
      is_nonconvex = has<SpeedBetween, E> && n == 1;
      if constexpr (has<Primitives, E>)
        primitive_names = equation.primitive_names();
      if constexpr (E::n_positive > 0)
        positive_names = equation.positive_names();
      if constexpr (has<GasForm, E>)
      {
        density = 0;
        momentum = 1;
        energy = E::has_energy ? space + 1 : none;
        gamma = equation.gamma();
      }
      if constexpr (AxisFluxes<E>::count > 0)
        for (int i = 0; i < n * space; ++i)
          axis_flux_places.push_back(AxisFluxes<E>::place(i / space, i % space));
      n_axis_fluxes = AxisFluxes<E>::count;
      static_assert(n_state == n || has<Coefficients, E> || has<ModelCompletion, E>,
                    "An equation with n_coefficients needs the function coefficients(x).");
      if constexpr (has<Coefficients, E>)
        describe_coefficients();
      if constexpr (has<ModelCompletion, E>)
        equation.complete_model(*this);
    }

    FVSDG_FLATTEN void cell_flux(const unsigned int n_points, const Pack *states, const unsigned int stride,
                                 const Directions directions, Pack *fluxes) const override
    {
      for (unsigned int q = 0; q < n_points; ++q)
      {
        auto u = read<n_state>(states + q, stride);
        auto along = read<space * space>(directions.at(q));
        FVSDG_UNROLL
        for (int d = 0; d < space; ++d)
          write<n>(equation.flux(u, read<space>(&along[d * space])), fluxes + d * n_points + q,
                   space * n_points);
      }
    }

    FVSDG_FLATTEN void axis_fluxes([[maybe_unused]] const unsigned int n_points,
                                   [[maybe_unused]] const Pack *states,
                                   [[maybe_unused]] Pack *fluxes) const override
    {
      if constexpr (AxisFluxes<E>::count > 0)
        AxisFluxes<E>::evaluate(equation, n_points, states, fluxes);
    }

    void wall_states([[maybe_unused]] const unsigned int n_points, const Pack *inside,
                     [[maybe_unused]] const Directions normals, Pack *outside) const override
    {
      if constexpr (has<WallState, E>)
        for (unsigned int q = 0; q < n_points; ++q)
          write<n>(equation.wall_state(read<n_state>(inside + q, n_points), read<space>(normals.at(q))),
                   outside + q, n_points);
    }

    GasPoint gas_point(const double *state) const override
    {
      GasPoint point{};
      if constexpr (has<GasForm, E>)
      {
        const auto gas = equation.gas(Values<double, n>::from(state));
        point = {gas.density, gas.pressure, {}};
        std::copy_n(&gas.velocity[0], space, point.velocity.begin());
      }
      return point;
    }

    FVSDG_FLATTEN void axis_speeds(const Pack *state, [[maybe_unused]] const Pack *other,
                                   const unsigned int n_axes, const Pack *axes, Pack *speeds) const override
    {
      const auto u = read<n_state>(state);
      for (unsigned int a = 0; a < n_axes; ++a, axes += space + 1)
        if constexpr (has<SpeedBetween, E>)
          speeds[a] = equation.max_speed_between(u, read<n_state>(other), read<space>(axes));
        else
          speeds[a] = max_speed(equation, u, read<space>(axes));
    }

    FVSDG_FLATTEN void to_fields(const Pack *state, const Pack *normal, const unsigned int n_vectors,
                                 Pack *vectors, Pack *scales) const override
    {
      if constexpr (n > 1)
      {
        auto waves = limiting_fields(read<n_state>(state), read<space>(normal));
        for (unsigned int v = 0; v < n_vectors; ++v)
          write<n>(waves.project(read<n>(vectors + v, n_vectors)), vectors + v, n_vectors);
        write<n>(waves.scales, scales);
      }
    }

    FVSDG_FLATTEN void field_excess(const Pack *state, const unsigned int n_axes, const Pack *axes,
                                    const unsigned int per_axis, const Pack *deviations,
                                    const Pack *thresholds, Pack *excess) const override
    {
      if constexpr (n > 1)
      {
        auto u = read<n_state>(state);
        for (unsigned int a = 0; a < n_axes; ++a, axes += space + 1)
        {
          auto waves = screening_fields(u, read<space>(axes));
          Pack largest = 0.;
          for (unsigned int f = 0; f < per_axis; ++f, ++deviations)
          {
            auto fields = waves.project(read<n>(deviations, n_axes * per_axis));
            FVSDG_UNROLL
            for (int c = 0; c < n; ++c)
              largest = math::max(largest, math::abs(fields[c]) - thresholds[a] * waves.scales[c]);
          }
          excess[a] = largest;
        }
      }
    }

    FVSDG_FLATTEN void from_fields(const Pack *state, const Pack *normal, const unsigned int n_vectors,
                                   Pack *vectors) const override
    {
      if constexpr (n > 1)
      {
        const auto waves = limiting_fields(read<n_state>(state), read<space>(normal));
        for (unsigned int v = 0; v < n_vectors; ++v)
          write<n>(waves.expand(read<n>(vectors + v, n_vectors)), vectors + v, n_vectors);
      }
    }

    void average([[maybe_unused]] const bool roe, const Pack *a, const Pack *b, Pack *result) const override
    {
      if constexpr (has<RoeAverage, E> && n > 1)
        if (roe)
          return write<n>(Values<Pack, n>::from(equation.roe_average(read<n_state>(a), read<n_state>(b))),
                          result);
      write<n>(Pack(0.5) * (read<n>(a) + read<n>(b)), result);
    }

    void positive_quantities(const Pack *state, Pack *quantities) const override
    {
      if constexpr (E::n_positive > 0)
        write<E::n_positive>(equation.positive_quantities(read<n>(state)), quantities);
    }

    void positive_quantities(const double *state, double *quantities) const override
    {
      if constexpr (E::n_positive > 0)
        std::copy_n(equation.positive_quantities(Values<double, n>::from(state)).entries.begin(),
                    E::n_positive, quantities);
    }

    FVSDG_FLATTEN Pack is_admissible(const Pack *states, const unsigned int n_points) const override
    {
      Pack result = 1.;
      for (unsigned int q = 0; q < n_points; ++q)
        result = math::min(result, admissibility(equation, read<n>(states + q, n_points)));
      return result;
    }

    FVSDG_FLATTEN Pack is_well_inside(const Pack *mean, const Pack *centre, const Pack *radii) const override
    {
      return well_inside(equation, read<n>(mean), read<n>(centre), read<n>(radii));
    }

    FVSDG_FLATTEN Pack admissible_theta(const Pack *mean, const unsigned int n_points,
                                        const Pack *states) const override
    {
      return theta_within_bounds(equation, read<n>(mean), n_points,
                                 [&](const unsigned int p) { return read<n>(states + p, n_points); });
    }

    void to_primitive(const double *conserved, double *primitive) const override
    {
      auto state = Values<double, n>::from(conserved);
      if constexpr (has<Primitives, E>)
        state = equation.to_primitive(state);
      std::copy_n(&state[0], n, primitive);
    }

    void to_conserved(const double *primitive, double *conserved) const override
    {
      auto state = Values<double, n>::from(primitive);
      if constexpr (has<Primitives, E>)
        state = equation.to_conserved(state);
      std::copy_n(&state[0], n, conserved);
    }

    FVSDG_FLATTEN void to_primitive(const unsigned int n_points, const Pack *states,
                                    Pack *primitives) const override
    {
      for (unsigned int q = 0; q < n_points; ++q)
        if constexpr (has<GasForm, E>)
          write<n>(Values<Pack, n>::from(equation.to_primitive(read<n>(states + q, n_points))),
                   primitives + q, n_points);
        else
          for (unsigned int l = 0; l < n_lanes; ++l)
          {
            // Other equations need not have written theirs for packs.
            auto state =
              Values<double, n>::generate([&](const int c) -> double { return states[c * n_points + q][l]; });
            to_primitive(&state[0], &state[0]);
            for (int c = 0; c < n; ++c)
              primitives[c * n_points + q][l] = state[c];
          }
    }

    FVSDG_FLATTEN void pressures(const unsigned int n_points, [[maybe_unused]] const Pack *states,
                                 [[maybe_unused]] Pack *values) const override
    {
      for (unsigned int q = 0; q < n_points; ++q)
        if constexpr (has<GasForm, E>)
          values[q] = equation.gas(read<n>(states + q, n_points)).pressure;
    }

    void point_flux(const double *state, const double *direction, double *flux) const override
    {
      const auto f =
        equation.flux(Values<double, n_state>::from(state), Values<double, space>::from(direction));
      std::copy_n(&f[0], n, flux);
    }

    double slowest_speed(const double *state, const double *normal) const override
    {
      return wave_speeds(equation, Values<double, n_state>::from(state),
                         Values<double, space>::from(normal))[0];
    }

  private:
    /// No field exceeds a share of its scale, the sum over c of |L_kc u_c|, unless a component exceeds that
    /// share of itself.
    struct Components
    {
      Values<Pack, n> scales;
      const Values<Pack, n> &project(const Values<Pack, n> &v) const { return v; }
    };

    auto screening_fields(const Values<Pack, n_state> &u, const Values<Pack, space> &normal) const
    {
      if constexpr (has<ComputedFields, E>)
        return Components{component_sizes(equation, u, normal, max_speed(equation, u, normal))};
      else
        return equation.characteristics(u, normal);
    }

    /// Where computed fields are small differences of large components, as in a gas beyond Mach 15, their
    /// scales would hide any oscillation. The components then take their place.
    auto limiting_fields(const Values<Pack, n_state> &u, const Values<Pack, space> &normal) const
    {
      auto waves = equation.characteristics(u, normal);
      if constexpr (has<ComputedFields, E>)
      {
        constexpr double usable_condition = 100;
        if (const Pack is_spoilt = math::if_less(waves.condition(), usable_condition, 0., 1.);
            any_positive(is_spoilt))
        {
          waves.scales = math::if_less(0., is_spoilt, screening_fields(u, normal).scales, waves.scales);
          for (auto *vectors : {&waves.left, &waves.right})
            for (int i = 0; i < n * n; ++i)
              (*vectors)[i] = math::if_less(0., is_spoilt, i / n == i % n ? 1. : 0., (*vectors)[i]);
        }
      }
      return waves;
    }

    void describe_coefficients()
    {
      static_assert(sizeof(Coefficients<E>) == sizeof(double) * (n_state - n),
                    "coefficients(x) must return Values<double, n_coefficients>.");
      if constexpr (has<RoeAverage, E>)
        static_assert(sizeof(RoeAverage<E>) == sizeof(SampleState<E>),
                      "roe_average() must return the coefficients too, after the conserved variables.");
      const auto evaluate = [copy = equation](const Position &x, double, double *values)
      { std::copy_n(&copy.coefficients(x)[0], n_state - n, values); };
      given = {{evaluate, false}, n_state - n};

      // Some functions are called where no place is known. A coefficient that is NaN shows if they read it.
      const auto plain = SampleState<E>::generate([](const int c) { return c < n ? 1 + 0.1 * c : 1.; });
      const auto spoilt =
        SampleState<E>::generate([&](const int c) { return c < n ? plain[c] : std::nan(""); });
      [[maybe_unused]] const auto require_same = [](const auto &a, const auto &b, const std::string &name)
      {
        for (unsigned int i = 0; i < a.entries.size(); ++i)
          AssertThrow(a[i] == b[i] || std::isnan(a[i]),
                      ExcBadInput("The equation's " + name + "() must not read its coefficients."));
      };
      if constexpr (E::n_positive > 0)
        require_same(equation.positive_quantities(plain), equation.positive_quantities(spoilt),
                     "positive_quantities");
      if constexpr (has<Primitives, E>)
      {
        require_same(equation.to_primitive(plain), equation.to_primitive(spoilt), "to_primitive");
        require_same(equation.to_conserved(plain), equation.to_conserved(spoilt), "to_conserved");
      }
    }

    const E equation;
  };

  /// Whether this is the model of exactly an E. An equation that derives from it may have other physics.
  template <typename E>
  bool is_model_of(const EquationModel &model)
  {
    return typeid(model) == typeid(EquationModelOf<E>);
  }

  template <typename E>
  std::shared_ptr<const EquationModel> make_model(const E &equation)
  {
    return std::make_shared<EquationModelOf<E>>(equation);
  }

  template <typename E, typename Flux>
  std::shared_ptr<const FluxModel> make_model(const E &equation, const Flux &flux)
  {
    return std::make_shared<FluxModelOf<E, Flux>>(equation, flux);
  }
} // namespace fvsdg::internal
