#include "base/text.h"
#include "case/case.h"

namespace fvsdg::internal
{
  namespace
  {
    const std::vector<std::string> gas_fields{"mach", "temperature", "entropy", "vorticity", "froude"};

    /// One of those but the vorticity. The gas constant counts as 1.
    DerivedField gas_field(const std::string &name, const std::shared_ptr<const EquationModel> &model)
    {
      return [model, is_speed = name == "mach" || name == "froude",
              exponent = name == "entropy" ? model->gamma : 1](const double *state, const Position &)
      {
        const GasPoint gas = model->gas_point(state);
        if (!(gas.density > 0 && gas.pressure > 0))
          return 0.;
        return is_speed ? norm(gas.velocity) / std::sqrt(model->gamma * gas.pressure / gas.density)
                        : gas.pressure / std::pow(gas.density, exponent);
      };
    }

    /// The plugins that an entry lists, by name. It may list the `built_in` names too.
    template <typename Catalogue>
    auto listed_in(const ParameterFile &file, const std::string &path, const Catalogue &catalogue,
                   const std::vector<std::string> &built_in = {})
    {
      std::vector<std::string> names = built_in;
      for (const auto &entry : catalogue.entries)
        names.push_back(entry.first);
      std::vector<const typename Catalogue::Entry *> chosen;
      for (const std::string &name : file.list(path))
      {
        const auto found = catalogue.entries.find(canonical_name(name));
        if (found == catalogue.entries.end() &&
            std::count(built_in.begin(), built_in.end(), canonical_name(name)) > 0)
          continue;
        if (found == catalogue.entries.end())
          file.refuse(path,
                      in_quotes(name) +
                        (names.empty() ? " is unknown: no library under Plugins has a " + catalogue.kind + "."
                                       : " is not one of: " + join(names, ", ")));
        chosen.push_back(&found->second);
      }
      return chosen;
    }

  } // namespace

  void Case::read_source_terms()
  {
    const std::vector<std::string> &variables = problem.equation->conserved_names;
    for (const auto *term : listed_in(file, "Physics/Source terms", registry().sources))
      problem.source =
        sum_of(problem.source, term->makers.at(0)(Parameters(file, "Physics"), variables), variables.size());
  }

  void Case::read_plugins()
  {
    for (const auto *entry : listed_in(file, "Hooks/Names", registry().hooks))
      if (StepHook hook = entry->makers.at(0)(Parameters(file, "Hooks")))
        hooks.push_back(std::move(hook));

    const std::vector<std::string> &variables = problem.equation->conserved_names;
    if (const std::string path = "Adaptivity/Criterion"; !file.is_auto(path))
      criterion = registry()
                    .criteria.entries.at(file.text(path))
                    .makers.at(0)(Parameters(file, "Adaptivity"), variables);

    derived_fields = problem.equation->derived_fields;
    for (const auto *entry : listed_in(file, "Output/Derived fields", registry().derived_fields, gas_fields))
      if (DerivedField field = entry->makers.at(0)(Parameters(file, "Output"), variables))
        derived_fields[entry->info.name] = std::move(field);
    const EquationModel &model = *problem.equation;
    for (const std::string &typed : file.list("Output/Derived fields"))
      if (const std::string name = canonical_name(typed); registry().derived_fields.entries.count(name) == 0)
      {
        if (!model.is_gas() ||
            (name == "vorticity" ? dim == 1 : (name == "froude") != (model.energy == none)))
          file.refuse("Output/Derived fields",
                      concat(file.text("Equation"), " in ", dim, "D has no ", name, "."));
        if (name == "vorticity")
          writes_vorticity = true;
        else
          derived_fields[name] = gas_field(name, problem.equation);
      }
  }
} // namespace fvsdg::internal
