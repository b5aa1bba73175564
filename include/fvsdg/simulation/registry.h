#pragma once

#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/internal/model.h>
#include <fvsdg/limiters/limiter_settings.h>
#include <fvsdg/simulation/parameters.h>
#include <fvsdg/simulation/step_hook.h>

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

    /// Its own entries. Plugins of one kind share an entry if its name, default and choices are the same.
    std::vector<Parameter> parameters = {};
  };

  /// Makes a plugin for the equation whose conserved variables have these names.
  template <typename Plugin>
  using PluginMaker = std::function<Plugin(const Parameters &, const std::vector<std::string> &variables)>;

  namespace internal
  {
    /// An equation, as its own type and as a model.
    struct BuiltEquation
    {
      std::any object;
      std::shared_ptr<const EquationModel> model;
    };

    /// Notes a fault in Registry::faults unless a plugin is well formed and may join the `earlier` one of its
    /// name, which may be null. Returns whether it may be added.
    bool validate(const std::string &kind, const PluginInfo &info, const PluginInfo *earlier, bool has_key);

    /// The plugins of one kind. A name has a maker for each key, such as a dimension, that it serves.
    template <typename Key, typename Maker>
    struct Catalogue
    {
      struct Entry
      {
        PluginInfo info;
        std::map<Key, Maker> makers;
      };

      std::string kind;

      /// By name.
      std::map<std::string, Entry> entries = {};

      bool has(const std::string &name, const Key &key) const
      {
        return entries.count(name) > 0 && entries.at(name).makers.count(key) > 0;
      }

      /// The first maker for a name and a key stays. Returns whether this is the one.
      bool add(const PluginInfo &info, const Key &key, Maker maker)
      {
        if (!validate(kind, info, entries.count(info.name) > 0 ? &entries.at(info.name).info : nullptr,
                      has(info.name, key)))
          return false;
        entries.try_emplace(info.name, Entry{info, {}}).first->second.makers.emplace(key, std::move(maker));
        return true;
      }
    };

    /// All that is registered, built in or loaded.
    struct Registry
    {
      /// By dimension.
      Catalogue<unsigned int, std::function<BuiltEquation(const Parameters &)>> equations{"equation"};

      /// By the type of the equation.
      Catalogue<std::type_index,
                std::function<std::shared_ptr<const FluxModel>(const std::any &, const Parameters &)>>
        fluxes{"flux"};

      /// With the one key 0.
      Catalogue<int, std::function<LimiterType(const Parameters &)>> limiters{"limiter"};
      Catalogue<int, std::function<StepHook(const Parameters &)>> hooks{"step hook"};
      Catalogue<int, PluginMaker<OuterState>> boundaries{"boundary type"};
      Catalogue<int, PluginMaker<Source>> sources{"source term"};
      Catalogue<int, PluginMaker<RefinementCriterion>> criteria{"refinement criterion"};
      Catalogue<int, PluginMaker<DerivedField>> derived_fields{"derived field"};

      /// Why plugins were turned away. Nothing can be thrown while a library is loaded.
      std::vector<std::string> faults;
    };

    Registry &registry();

    /// Notes a fault unless a plugin was compiled for this library's minor version and SIMD width. The
    /// signature stays, since plugins of any version call it before all else.
    bool fits_library(const char *version, unsigned int lanes);

    /// Loads the libraries under `Plugins`, and refuses that entry if one has a fault.
    void load_plugins(const ParameterFile &file);

    /// The built-in flux with this name.
    PluginInfo built_in_flux(const std::string &name);

    /// The values of the built-in fluxes' entries. An automatic speed is 0.
    double read_smoothing(const Parameters &parameters);
    double read_global_speed(const Parameters &parameters);
  } // namespace internal
} // namespace fvsdg
