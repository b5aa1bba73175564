#pragma once

#include <fvsdg/equations/equation.h>
#include <fvsdg/internal/eigensystem.h>

#include <Sacado.hpp>

namespace fvsdg
{
  namespace internal
  {
    /// The number of lanes of a number type; a plain number has one.
    template <typename Number>
    constexpr unsigned int lanes_in()
    {
      if constexpr (std::is_arithmetic_v<Number>)
        return 1;
      else
        return Number::size();
    }

    /// One lane of the first `n` entries. A plain number is the same in all lanes.
    template <int n, typename Indexable>
    Values<double, n> get_lane(const Indexable &source, [[maybe_unused]] const unsigned int lane)
    {
      if constexpr (std::is_arithmetic_v<NumberOf<Indexable>>)
        return Values<double, n>::from(source);
      else
        return Values<double, n>::generate([&](const int c) { return double(source[c][lane]); });
    }

    template <typename Number, int n>
    void set_lane(Values<Number, n> &target, [[maybe_unused]] const unsigned int lane,
                  const Values<double, n> &values)
    {
      for (int i = 0; i < n; ++i)
        if constexpr (std::is_arithmetic_v<Number>)
          target[i] = values[i];
        else
          target[i][lane] = values[i];
    }

    /// Characteristics with L and R as full matrices.
    template <typename Number, int n>
    struct DenseCharacteristics
    {
      Values<Number, n> speeds, scales;
      Values<Number, n * n> left, right; ///< Entry k · n + c is component c of eigenvector k.

      template <typename State>
      Values<Number, n> project(const State &v) const
      {
        return Values<Number, n>::generate([&](const int k) { return math::dot<n>(&left[k * n], v); });
      }

      template <typename State>
      Values<Number, n> expand(const State &w) const
      {
        Values<Number, n> v{};
        for (int k = 0; k < n; ++k)
          for (int c = 0; c < n; ++c)
            v[c] += right[k * n + c] * w[k];
        return v;
      }

      /// By how much the fields amplify a change of the state, whatever the units: the sum of all |L_kc R_ck|
      /// over n. It is 1 or more, and grows as Mach² in a gas.
      Number condition() const
      {
        Number sum(0.);
        for (int i = 0; i < n * n; ++i)
          sum += math::abs(Number(left[i] * right[i]));
        return sum * (1. / n);
      }
    };
  } // namespace internal

  /**
   * Completes an equation that has only its flux and its names; see Equation.
   *
   * @code
   * struct Isothermal : fvsdg::Equation<1, 2>
   * {
   *   static std::vector<std::string> conserved_names() { return {"density", "momentum"}; }
   *
   *   template <typename State, typename Normal>
   *   Result<State> flux(const State &u, const Normal &normal) const
   *   {
   *     return {{{u[1] * normal[0], (u[1] * u[1] / u[0] + u[0]) * normal[0]}}};
   *   }
   * };
   * const fvsdg::FromFlux<Isothermal> equation;
   * @endcode
   *
   * The flux is differentiated by calling it with Sacado's numbers, so it should hold what it computes in
   * `NumberOf<State>` and not in `auto`, and branch with math::if_less(). All else that `E` has is inherited.
   * An eigenvalue problem a point is far slower than a formula: `max_speed(u, normal)` is the first thing to
   * add to `E` for speed.
   *
   * Speeds and fields are NaN where the Jacobian is not finite or has complex eigenvalues. The Jacobian of a
   * gas hides the pressure behind the kinetic energy, so that rounding spoils the fields as Mach⁴. Where they
   * are ill-conditioned, limiters take the components instead, and Steger-Warming splitting only the outer
   * speeds.
   */
  template <typename E>
  class FromFlux : public E
  {
    static constexpr int dim = E::dimension, n = E::n_components, n_state = n + E::n_coefficients;
    static_assert(n <= internal::max_eigensystem_size, "This system is too large for FromFlux.");

  public:
    using E::E;

    /// The equation with its defaults.
    FromFlux() = default;

    /// A completed copy of an equation.
    explicit FromFlux(const E &equation) : E(equation) {}

    /// The eigenvalues in rising order; those of `E::speeds()` if that exists.
    template <typename State, typename Normal>
    Values<NumberOf<State>, n> speeds(const State &u, const Normal &normal) const
    {
      if constexpr (internal::has<internal::Speeds, E>)
        return E::speeds(u, normal);
      else
      {
        Values<NumberOf<State>, n> result{};
        for_each_pack(u, normal,
                      [&](const auto &, const Matrix &matrix, const auto &deliver)
                      {
                        Values<Pack, n> values;
                        internal::real_eigenvalues(n, &matrix[0], &values[0]);
                        deliver(values, result);
                      });
        return result;
      }
    }

    /// The eigenvalues and eigenvectors. A field that moves the first component has that component's unit,
    /// and `scales[k]` is the sum over c of |L_kc u_c|.
    template <typename State, typename Normal>
    auto characteristics(const State &u, const Normal &normal) const
    {
      internal::DenseCharacteristics<NumberOf<State>, n> result;
      for_each_pack(u, normal,
                    [&](const Values<Pack, n> &state, const Matrix &matrix, const auto &deliver)
                    {
                      internal::DenseCharacteristics<Pack, n> waves;
                      internal::real_eigenvalues(n, &matrix[0], &waves.speeds[0]);
                      internal::real_eigenvectors(n, &matrix[0], &waves.speeds[0], &waves.left[0],
                                                  &waves.right[0]);
                      internal::scale_fields(n, &state[0], &waves.left[0], &waves.right[0], &waves.scales[0]);
                      deliver(waves.speeds, result.speeds);
                      deliver(waves.scales, result.scales);
                      deliver(waves.left, result.left);
                      deliver(waves.right, result.right);
                    });
      return result;
    }

  private:
    using Pack = internal::Pack;
    using Matrix = Values<Pack, n * n>;

    /// Calls `solve(state, jacobian, deliver)` with packs; `deliver(packs, target)` hands its results back.
    /// Other numbers go lane by lane.
    template <typename State, typename Normal, typename Solve>
    void for_each_pack(const State &u, const Normal &normal, const Solve &solve) const
    {
      const auto jacobian_in = [&](const unsigned int l)
      { return jacobian(internal::get_lane<n_state>(u, l), internal::get_lane<dim>(normal, l)); };
      if constexpr (std::is_same_v<NumberOf<State>, Pack>)
      {
        internal::Lanes<Values<double, n * n>> matrices;
        internal::Lanes<const double *> rows;
        for (unsigned int l = 0; l < internal::n_lanes; ++l)
          rows[l] = &(matrices[l] = jacobian_in(l))[0];
        Matrix matrix;
        internal::gather(rows, n * n, &matrix[0]);
        solve(Values<Pack, n>::from(u), matrix, [](const auto &packs, auto &target) { target = packs; });
      }
      else
        for (unsigned int l = 0; l < internal::lanes_in<NumberOf<State>>(); ++l)
          solve(Values<Pack, n>::from(internal::get_lane<n>(u, l)), Matrix::from(jacobian_in(l)),
                [l](const auto &packs, auto &target) {
                  internal::set_lane(target, l, internal::get_lane<sizeof(packs) / sizeof(Pack)>(packs, 0));
                });
    }

    /// Row by row. It stays out of line, since kernels that inline all they call would compile it many times.
    __attribute__((noinline)) FVSDG_FLATTEN Values<double, n * n>
    jacobian(const Values<double, n_state> &u, const Values<double, dim> &normal) const
    {
      using Dual = Sacado::Fad::SFad<double, n>;
      const auto variables =
        Values<Dual, n_state>::generate([&](const int c) { return c < n ? Dual(n, c, u[c]) : Dual(u[c]); });
      const auto f = E::flux(variables, Values<Dual, dim>::from(normal));

      // A linear flux has a finite slope at any state, but a state that is NaN must not pass for a good one.
      Values<double, n * n> matrix;
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          matrix[i * n + j] = std::isfinite(u[j]) ? f[i].dx(j) : u[j];
      return matrix;
    }
  };
} // namespace fvsdg
