#pragma once

#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/fluxes/splitting.h>
#include <fvsdg/internal/model.h>

namespace fvsdg
{
  template <int>
  class Euler;
}

namespace fvsdg::internal
{
  /// Hands a flux the states at the points of one side of a face, each once and in order.
  template <typename E, typename Flux>
  class FaceSide
  {
  public:
    FaceSide(const E &, const Pack *states, const unsigned int n_points) : states(states), n_points(n_points)
    {
    }

    FVSDG_INLINE auto at(const unsigned int q) const
    {
      return read<E::n_components + E::n_coefficients>(states + q, n_points);
    }

  private:
    const Pack *const states;
    const unsigned int n_points;
  };

  /// The default flux would mostly wait for the division and the square root of a gas. These are started
  /// during the point before.
  template <int dim>
  class FaceSide<Euler<dim>, StegerWarming>
  {
    static constexpr int n = dim + 2;

  public:
    FaceSide(const Euler<dim> &equation, const Pack *states, const unsigned int n_points)
      : states(states), n_points(n_points), gamma(equation.gamma()),
        roots(roots_of<dim>(read<n>(states, n_points), gamma))
    {
    }

    FVSDG_INLINE StateWithRoots<Pack, n> at(const unsigned int q)
    {
      StateWithRoots<Pack, n> u{read<n>(states + q, n_points), roots};
      if (q + 1 < n_points)
        roots = roots_of<dim>(read<n>(states + q + 1, n_points), gamma);
      return u;
    }

  private:
    const Pack *const states;
    const unsigned int n_points;
    const double gamma;
    GasRoots<Pack> roots;
  };

  template <typename E, typename Flux>
  class FluxModelOf final : public FluxModel
  {
    static constexpr bool is_global = std::is_same_v<Flux, GlobalLaxFriedrichs>;

  public:
    FluxModelOf(const E &equation, const Flux &flux) : equation(equation), flux(flux)
    {
      static_assert(Flux::template suits<E>, "This flux cannot be used with this equation.");
      // For a scalar these four are the upwind flux.
      constexpr bool is_upwind = std::is_same_v<Flux, StegerWarming> ||
                                 std::is_same_v<Flux, LocalLaxFriedrichs> || std::is_same_v<Flux, Roe> ||
                                 std::is_same_v<Flux, Hll>;
      stability = E::n_components == 1 && is_upwind ? 1 : Flux::stability;
      if constexpr (std::is_base_of_v<StegerWarming, Flux>)
        added_speed = std::abs(static_cast<const StegerWarming &>(flux).smoothing);
      if constexpr (is_global)
      {
        fixed_speed = flux.speed;
        needs_global_speed = flux.speed == 0;
      }
    }

    FVSDG_FLATTEN void face_flux(const unsigned int n_points, const Pack *__restrict inside,
                                 const Pack *__restrict outside, const Directions normals,
                                 [[maybe_unused]] const double global_speed,
                                 Pack *__restrict fluxes) const override
    {
      Flux functor = flux;
      if constexpr (is_global)
        functor.speed = global_speed;
      FaceSide<E, Flux> inner(equation, inside, n_points), outer(equation, outside, n_points);
      for (unsigned int q = 0; q < n_points; ++q)
      {
        Values<Pack, E::n_components> f =
          functor(equation, inner.at(q), outer.at(q), read<E::dimension>(normals.at(q)));
        write(normals.at(q)[E::dimension] * f, fluxes + q, n_points);
      }
    }

  private:
    const E equation;
    const Flux flux;
  };
} // namespace fvsdg::internal
