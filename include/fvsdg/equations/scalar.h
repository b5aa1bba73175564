#pragma once

// Scalar conservation laws. Their one variable is called u; see Equation.

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/field.h>
#include <fvsdg/equations/equation.h>

namespace fvsdg
{
  namespace internal
  {
    template <int dim>
    struct ScalarEquation : Equation<dim, 1>
    {
      static std::vector<std::string> conserved_names() { return {"u"}; }
    };

    void describe_advection(EquationModel &model, GivenField velocity);

    /// The normal's component along (1, ..., 1).
    template <int dim, typename Normal>
    FVSDG_INLINE NumberOf<Normal> diagonal_part(const Normal &normal)
    {
      return math::dot<dim>(normal, std::array<double, 3>{{1., 1., 1.}});
    }

    /// For a flux of degree one or two, the Roe average is the arithmetic mean.
    template <int n, typename State>
    FVSDG_INLINE Values<NumberOf<State>, n> midpoint(const State &a, const State &b)
    {
      return Values<NumberOf<State>, n>::generate([&](const int c) { return 0.5 * (a[c] + b[c]); });
    }
  } // namespace internal

  /// Burgers' equation: the flux is u² / 2 in every direction.
  template <int dim>
  struct Burgers : internal::ScalarEquation<dim>
  {
    static constexpr int homogeneity = 2;

    template <typename State, typename Normal>
    FVSDG_INLINE Values<NumberOf<State>, 1> flux(const State &u, const Normal &normal) const
    {
      return {{{0.5 * u[0] * u[0] * internal::diagonal_part<dim>(normal)}}};
    }

    template <typename State, typename Normal>
    FVSDG_INLINE ScalarCharacteristics<NumberOf<State>> characteristics(const State &u,
                                                                        const Normal &normal) const
    {
      return {{{{u[0] * internal::diagonal_part<dim>(normal)}}}};
    }

    template <typename State>
    FVSDG_INLINE auto roe_average(const State &a, const State &b) const
    {
      return internal::midpoint<1>(a, b);
    }
  };

  /// Advection u_t + div(a u) = 0. Its functions take the state (u, a), with the velocity at the point.
  template <int dim>
  class Advection : public internal::ScalarEquation<dim>
  {
  public:
    static constexpr int n_coefficients = dim;
    static constexpr int homogeneity = 1;

    /// The velocity is `velocity(x, t) · time_factor(t)`. A steady field with a factor is far cheaper than
    /// an unsteady one.
    explicit Advection(Field velocity, std::function<double(double)> time_factor = {})
      : field(std::move(velocity)), factor(std::move(time_factor))
    {
      AssertThrow(field.evaluate, ExcBadInput("Advection needs a velocity."));
    }

    // Tells the library's model of the velocity.
    void complete_model(internal::EquationModel &model) const
    {
      internal::describe_advection(model, {field, dim, factor});
    }

    template <typename State, typename Normal>
    FVSDG_INLINE Values<NumberOf<State>, 1> flux(const State &u, const Normal &normal) const
    {
      return u[0] * characteristics(u, normal).speeds;
    }

    template <typename State, typename Normal>
    FVSDG_INLINE ScalarCharacteristics<NumberOf<State>> characteristics(const State &u,
                                                                        const Normal &normal) const
    {
      const auto velocity = Values<NumberOf<State>, dim>::generate([&](const int d) { return u[1 + d]; });
      return {{{{math::dot<dim>(velocity, normal)}}}};
    }

    template <typename State>
    FVSDG_INLINE auto roe_average(const State &a, const State &b) const
    {
      return internal::midpoint<1 + dim>(a, b);
    }

  private:
    Field field;
    std::function<double(double)> factor;
  };

  /// The Buckley-Leverett equation: the flux is 4u² / (4u² + (1 - u)²) in every direction.
  template <int dim>
  struct BuckleyLeverett : internal::ScalarEquation<dim>
  {
    template <typename State, typename Normal>
    FVSDG_INLINE Values<NumberOf<State>, 1> flux(const State &u, const Normal &normal) const
    {
      const NumberOf<State> water = 4. * u[0] * u[0], oil = (1. - u[0]) * (1. - u[0]);
      return {{{water / (water + oil) * internal::diagonal_part<dim>(normal)}}};
    }

    template <typename State, typename Normal>
    FVSDG_INLINE ScalarCharacteristics<NumberOf<State>> characteristics(const State &u,
                                                                        const Normal &normal) const
    {
      const NumberOf<State> total = 4. * u[0] * u[0] + (1. - u[0]) * (1. - u[0]);
      return {{{{8. * u[0] * (1. - u[0]) / (total * total) * internal::diagonal_part<dim>(normal)}}}};
    }

    template <typename State, typename Normal>
    FVSDG_INLINE NumberOf<State> max_speed_between(const State &a, const State &b, const Normal &normal) const
    {
      using Number = NumberOf<State>;
      const Number low = math::min(a[0], b[0]), high = math::max(a[0], b[0]);
      Number speed = math::max(internal::max_speed(*this, a, normal), internal::max_speed(*this, b, normal));

      // The speed has its extremes at the roots of 10u³ - 15u² + 1.
      for (const double inflection : {-0.2397489472, 0.2871407254, 1.4526082218})
      {
        const Values<Number, 1> nearest{{{math::min(math::max(low, Number(inflection)), high)}}};
        speed = math::max(speed, internal::max_speed(*this, nearest, normal));
      }
      return speed;
    }
  };

  namespace internal
  {
    /// A scalar law with `n_given` coefficients, whose flux is a function of the state's doubles.
    template <int dim, int n_given>
    class DifferencedLaw : public ScalarEquation<dim>
    {
    public:
      static constexpr int n_coefficients = n_given;

      DifferencedLaw(std::function<void(const double *state, double *f)> flux, const double scale)
        : function(std::move(flux)), step(1e-6 * scale)
      {
      }

      template <typename State, typename Normal>
      Values<NumberOf<State>, 1> flux(const State &u, const Normal &normal) const
      {
        return {{{normal_flux(u[0], u, normal)}}};
      }

      template <typename State, typename Normal>
      ScalarCharacteristics<NumberOf<State>> characteristics(const State &u, const Normal &normal) const
      {
        return {{{{slope(u, normal)}}}};
      }

      template <typename State, typename Normal>
      NumberOf<State> max_speed_between(const State &a, const State &b, const Normal &normal) const
      {
        using Number = NumberOf<State>;
        constexpr int n_pieces = 8;
        const Number low = math::min(a[0], b[0]), width = math::abs(Number(b[0] - a[0])) * (1. / n_pieces);
        Number speed = math::max(math::abs(slope(a, normal)), math::abs(slope(b, normal)));
        Number before = normal_flux(low, a, normal);
        for (int i = 1; i <= n_pieces; ++i)
        {
          const Number after = normal_flux(Number(low + double(i) * width), a, normal);
          speed = math::max(speed, math::abs(Number(after - before)) / math::max(width, Number(step)));
          before = after;
        }
        return speed;
      }

    private:
      using Arguments = Values<double, 1 + n_given>;

      /// The flux of `u`, with the coefficients of `state`.
      template <typename Number, typename State, typename Normal>
      Number normal_flux(const Number &u, const State &state, const Normal &normal) const
      {
        Values<Number, dim> f;
        if constexpr (std::is_same_v<Number, double>)
          function(&Arguments::generate([&](const int c) { return c == 0 ? u : state[c]; })[0], &f[0]);
        else
          for (unsigned int l = 0; l < Number::size(); ++l)
          {
            std::array<double, dim> lane;
            function(
              &Arguments::generate([&](const int c) { return double(c == 0 ? u[l] : state[c][l]); })[0],
              lane.data());
            for (int d = 0; d < dim; ++d)
              f[d][l] = lane[d];
          }
        return math::dot<dim>(f, normal);
      }

      /// A central difference, or a one-sided one at the edge of the flux's domain.
      template <typename State, typename Normal>
      NumberOf<State> slope(const State &state, const Normal &normal) const
      {
        using Number = NumberOf<State>;
        const Number u = state[0];
        const Number at = normal_flux(u, state, normal), huge(1. / math::tiny);
        const Number up = normal_flux(Number(u + step), state, normal) - at;
        const Number down = at - normal_flux(Number(u - step), state, normal);
        return (math::if_less(math::abs(up), huge, up, down) +
                math::if_less(math::abs(down), huge, down, up)) *
               (0.5 / step);
      }

      std::function<void(const double *, double *)> function;
      double step;
    };
  } // namespace internal

  /// A scalar law whose flux is known only as a function of doubles. Speeds come from differences.
  template <int dim>
  class ScalarLaw : public internal::DifferencedLaw<dim, 0>
  {
  public:
    /// `flux(u, f)` writes the `dim` components of the flux. `scale` is a typical size of u.
    explicit ScalarLaw(std::function<void(double u, double *f)> flux, const double scale = 1)
      : internal::DifferencedLaw<dim, 0>(
          [flux = std::move(flux)](const double *u, double *f) { flux(*u, f); }, scale)
    {
    }
  };
} // namespace fvsdg
