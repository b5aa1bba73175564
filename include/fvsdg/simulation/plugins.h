#pragma once

/**
 * @file
 * Makes equations, fluxes and limiters choices in the parameter file.
 *
 * A shared library that is named under `Plugins` calls these functions while it is loaded, from the
 * initialiser of a constant. They return whether the name was still free.
 */

#include <fvsdg/discretization/make_model.h>
#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/simulation/registry.h>

namespace fvsdg
{
  /// Offers the flux `make(parameters)` for the equation type `E`, if it suits. Its entries are in
  /// `Discretization`. Call it once for each equation and dimension.
  template <typename E, typename Maker>
  bool register_flux(const PluginInfo &info, const Maker &make)
  {
    if constexpr (std::invoke_result_t<Maker, const Parameters &>::template suits<E>)
      return internal::registry().fluxes.add(
        info, typeid(E),
        [make](const std::any &equation, const Parameters &parameters)
        { return internal::make_model(std::any_cast<const E &>(equation), make(parameters)); });
    else
      return false;
  }

  /// Offers the equation `make(parameters)` in its dimension, with every built-in flux that suits it. Its
  /// entries are in `Physics`. Call it once for each dimension.
  template <typename Maker>
  bool register_equation(const PluginInfo &info, const Maker &make)
  {
    using E = std::invoke_result_t<Maker, const Parameters &>;
    using internal::built_in_flux;
    register_flux<E>(built_in_flux("steger warming"),
                     [](const Parameters &p) { return StegerWarming(internal::read_smoothing(p)); });
    register_flux<E>(built_in_flux("van leer"), [](const Parameters &) { return VanLeer(); });
    register_flux<E>(built_in_flux("ausm"), [](const Parameters &) { return Ausm(); });
    register_flux<E>(built_in_flux("local lax friedrichs"),
                     [](const Parameters &) { return LocalLaxFriedrichs(); });
    register_flux<E>(built_in_flux("global lax friedrichs"),
                     [](const Parameters &p) { return GlobalLaxFriedrichs{internal::read_global_speed(p)}; });
    register_flux<E>(built_in_flux("roe"), [](const Parameters &) { return Roe(); });
    register_flux<E>(built_in_flux("hll"), [](const Parameters &) { return Hll(); });
    register_flux<E>(built_in_flux("hllc"), [](const Parameters &) { return Hllc(); });

    return internal::registry().equations.add(
      info, E::dimension,
      [make](const Parameters &parameters)
      {
        const E equation = make(parameters);
        const char *flux = internal::is_water<E>()   ? "van leer"
                           : StegerWarming::suits<E> ? "steger warming"
                                                     : "local lax friedrichs";
        return internal::BuiltEquation{equation, internal::make_model(equation), flux};
      });
  }

  /// Offers the limiter `make(parameters)`. Its entries are in `Limiter`.
  inline bool register_limiter(const PluginInfo &info,
                               const std::function<LimiterType(const Parameters &)> &make)
  {
    return internal::registry().limiters.add(info, 0, make);
  }
} // namespace fvsdg
