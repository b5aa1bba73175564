#include "base/text.h"
#include "parameters/parameter_file.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/simulation/registry.h>

#include <dlfcn.h>

namespace fvsdg::internal
{
  namespace
  {
    bool is_same(const PluginInfo &a, const PluginInfo &b)
    {
      return a.description == b.description &&
             std::equal(a.parameters.begin(), a.parameters.end(), b.parameters.begin(), b.parameters.end(),
                        [](const Parameter &p, const Parameter &q) {
                          return p.name == q.name && p.default_value == q.default_value &&
                                 p.choices == q.choices;
                        });
    }

    /// Empty if there is none.
    std::string fault_in(const PluginInfo &info)
    {
      if (info.name.empty() || info.name == "auto" || info.name != canonical_name(info.name) ||
          info.name.find_first_of("|,#") != std::string::npos)
        return "needs another name: words in lower case with spaces between them, and not auto.";
      for (const Parameter &entry : info.parameters)
      {
        if (entry.name.empty() || entry.name != trim(entry.name) ||
            entry.name.find_first_of("/=#") != std::string::npos)
          return "has an entry with the unusable name " + in_quotes(entry.name) + ".";
        const std::vector<std::string> choices = split_list(entry.choices, '|');
        if (!choices.empty() && std::count(choices.begin(), choices.end(), entry.default_value) == 0)
          return "has a default for " + in_quotes(entry.name) + " that is none of its choices.";
      }
      return "";
    }
  } // namespace

  Registry &registry()
  {
    static Registry all;
    return all;
  }

  bool fits_library(const char *version, const unsigned int lanes)
  {
    const auto minor = [](const std::string &whole) { return whole.substr(0, whole.rfind('.')); };
    const bool fits = minor(version) == minor(FVSDG_VERSION) && lanes == n_lanes;
    if (!fits)
      registry().faults.push_back(concat("the plugin is compiled for fvsdg ", version, " with ", lanes,
                                         " SIMD lanes, but this is ", FVSDG_VERSION, " with ", n_lanes,
                                         ". Rebuild it against this one."));
    return fits;
  }

  bool validate(const std::string &kind, const PluginInfo &info, const PluginInfo *earlier,
                const bool has_key)
  {
    const bool is_taken = earlier != nullptr && (has_key || !is_same(info, *earlier));
    const std::string fault = is_taken ? "has a name that is taken. Give it another." : fault_in(info);
    if (!fault.empty())
      registry().faults.push_back(concat("the ", kind, " ", in_quotes(info.name), " ", fault));
    return fault.empty();
  }

  void load_plugins(const ParameterFile &file)
  {
    for (const std::string &library : file.file_paths("Plugins"))
    {
      if (dlopen(library.c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr)
        file.refuse("Plugins", concat("cannot load ", dlerror(), "."));
      if (!registry().faults.empty())
        file.refuse("Plugins", concat("in ", library, ", ", registry().faults.front()));
    }
    // A program of the user's may have registered some itself.
    AssertThrow(registry().faults.empty(), ExcBadInput("Plugins: " + registry().faults.front()));
  }
} // namespace fvsdg::internal
