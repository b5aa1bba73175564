#pragma once

/**
 * @file
 * Makes equations, fluxes, limiters and other parts of your own choices in the parameter file.
 *
 * A shared library that is named under `Plugins` calls these functions while it is loaded, from the
 * initialiser of a constant. They return whether they have added the plugin. A name that is taken, or an
 * entry that clashes with another, makes the program refuse the library.
 */

#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/internal/make_model.h>
#include <fvsdg/simulation/registry.h>

namespace fvsdg
{
  /// Offers the flux `make(parameters)` for the equation type `E`, if it suits. Its entries are in
  /// `Discretization`. Call it once for each equation and dimension.
  template <typename E, typename Maker>
  bool register_flux(const PluginInfo &info, const Maker &make)
  {
    if constexpr (std::invoke_result_t<Maker, const Parameters &>::template suits<E>)
      return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
             internal::registry().fluxes.add(
               info, typeid(E),
               [make](const std::any &equation, const Parameters &parameters)
               { return internal::make_model(std::any_cast<const E &>(equation), make(parameters)); });
    else
      return false;
  }

  namespace internal
  {
    template <typename E>
    void register_built_in_fluxes()
    {
      register_flux<E>(built_in_flux("steger warming"),
                       [](const Parameters &p) { return StegerWarming(read_smoothing(p)); });
      register_flux<E>(built_in_flux("van leer"), [](const Parameters &) { return VanLeer(); });
      register_flux<E>(built_in_flux("ausm"), [](const Parameters &) { return Ausm(); });
      register_flux<E>(built_in_flux("local lax friedrichs"),
                       [](const Parameters &) { return LocalLaxFriedrichs(); });
      register_flux<E>(built_in_flux("global lax friedrichs"),
                       [](const Parameters &p) { return GlobalLaxFriedrichs{read_global_speed(p)}; });
      register_flux<E>(built_in_flux("roe"), [](const Parameters &) { return Roe(); });
      register_flux<E>(built_in_flux("hll"), [](const Parameters &) { return Hll(); });
      register_flux<E>(built_in_flux("hllc"), [](const Parameters &) { return Hllc(); });
    }
  } // namespace internal

  /// Offers the equation `make(parameters)` in its dimension, with every built-in flux that suits it. Its
  /// entries are in `Physics`. Call it once for each dimension.
  template <typename Maker>
  bool register_equation(const PluginInfo &info, const Maker &make)
  {
    using E = std::invoke_result_t<Maker, const Parameters &>;
    if (!internal::fits_library(FVSDG_VERSION, internal::n_lanes))
      return false;
    if (!internal::registry().fluxes.has("local lax friedrichs", typeid(E)))
      internal::register_built_in_fluxes<E>();

    return internal::registry().equations.add(
      info, E::dimension,
      [make](const Parameters &parameters)
      {
        const E equation = make(parameters);
        return internal::BuiltEquation{equation, internal::make_model(equation)};
      });
  }

  /// Offers the limiter `make(parameters)`. Its entries are in `Limiter`.
  static inline bool register_limiter(const PluginInfo &info,
                                      const std::function<LimiterType(const Parameters &)> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().limiters.add(info, 0, make);
  }

  /// Offers the step hook `make(parameters)`. It is chosen under `Hooks/Names`, and its entries are beside
  /// that.
  static inline bool register_step_hook(const PluginInfo &info,
                                        const std::function<StepHook(const Parameters &)> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().hooks.add(info, 0, make);
  }

  /// Offers a `Type` of boundary condition. Its entries are in each side's subsection.
  static inline bool register_boundary_type(const PluginInfo &info, const PluginMaker<OuterState> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().boundaries.add(info, 0, make);
  }

  /// Offers a term that is added to the source. It is chosen under `Physics/Source terms`, beside its
  /// entries.
  static inline bool register_source_term(const PluginInfo &info, const PluginMaker<Source> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().sources.add(info, 0, make);
  }

  /// Offers a choice for `Adaptivity/Criterion`. Its entries are beside that.
  static inline bool register_refinement_criterion(const PluginInfo &info,
                                                   const PluginMaker<RefinementCriterion> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().criteria.add(info, 0, make);
  }

  /// Offers a field for frames, probes and lines. It is chosen under `Output/Derived fields`, beside its
  /// entries.
  static inline bool register_derived_field(const PluginInfo &info, const PluginMaker<DerivedField> &make)
  {
    return internal::fits_library(FVSDG_VERSION, internal::n_lanes) &&
           internal::registry().derived_fields.add(info, 0, make);
  }
} // namespace fvsdg
