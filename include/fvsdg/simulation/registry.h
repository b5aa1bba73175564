#pragma once

#include <fvsdg/discretization/model.h>
#include <fvsdg/limiters/limiter_settings.h>
#include <fvsdg/simulation/parameters.h>

#include <any>
#include <map>
#include <typeindex>

namespace fvsdg
{
  /// What the parameter file knows of a plugin.
  struct PluginInfo
  {
    /// The value that selects it, in lower case.
    std::string name;

    /// A sentence for the reference.
    std::string description;

    /// Its own entries.
    std::vector<Parameter> parameters = {};
  };

  namespace internal
  {
    /// An equation, as its own type and as a model.
    struct BuiltEquation
    {
      std::any object;
      std::shared_ptr<const EquationModel> model;
      std::string default_flux;
    };

    /// The plugins of one kind. A name has a maker for each key, such as a dimension, that it serves.
    template <typename Key, typename Maker>
    struct Catalogue
    {
      struct Entry
      {
        PluginInfo info;
        std::map<Key, Maker> makers;
      };

      /// By name.
      std::map<std::string, Entry> entries;

      /// The first maker for a name and a key stays. Returns whether this is the one.
      bool add(const PluginInfo &info, const Key &key, Maker maker)
      {
        return entries.try_emplace(info.name, Entry{info, {}})
          .first->second.makers.emplace(key, std::move(maker))
          .second;
      }
    };

    /// All that is registered, built in or loaded.
    struct Registry
    {
      /// By dimension.
      Catalogue<unsigned int, std::function<BuiltEquation(const Parameters &)>> equations;

      /// By the type of the equation.
      Catalogue<std::type_index,
                std::function<std::shared_ptr<const FluxModel>(const std::any &, const Parameters &)>>
        fluxes;

      /// With the one key 0.
      Catalogue<int, std::function<LimiterType(const Parameters &)>> limiters;
    };

    Registry &registry();

    /// The built-in flux with this name.
    PluginInfo built_in_flux(const std::string &name);

    /// The values of the built-in fluxes' entries. An automatic speed is 0.
    double read_smoothing(const Parameters &parameters);
    double read_global_speed(const Parameters &parameters);
  } // namespace internal
} // namespace fvsdg
