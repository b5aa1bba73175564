#include "base/text.h"
#include "case/case.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The plugins that an entry lists, by name.
    template <typename Catalogue>
    auto listed_in(const ParameterFile &file, const std::string &path, const Catalogue &catalogue)
    {
      std::vector<std::string> names;
      names.reserve(catalogue.entries.size());
      for (const auto &entry : catalogue.entries)
        names.push_back(entry.first);
      std::vector<const typename Catalogue::Entry *> chosen;
      for (const std::string &name : file.list(path))
      {
        const auto found = catalogue.entries.find(canonical_name(name));
        if (found == catalogue.entries.end())
          file.refuse(path,
                      in_quotes(name) +
                        (names.empty() ? " is unknown: no library under Plugins has a " + catalogue.kind + "."
                                       : " is not one of: " + join(names, ", ")));
        chosen.push_back(&found->second);
      }
      return chosen;
    }

    Source sum_of(const Source &a, const Source &b, const unsigned int n_components)
    {
      if (!a.evaluate || !b.evaluate)
        return a.evaluate ? a : b;
      const auto evaluate = [a, b, more = std::vector<double>(n_components)](
                              const Position &x, const double t, const double *u, double *values) mutable
      {
        a.evaluate(x, t, u, values);
        b.evaluate(x, t, u, more.data());
        std::transform(more.begin(), more.end(), values, values, std::plus<>());
      };
      return {evaluate, a.depends_on_time || b.depends_on_time, a.depends_on_state || b.depends_on_state};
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
    for (const auto *entry : listed_in(file, "Output/Derived fields", registry().derived_fields))
      if (DerivedField field = entry->makers.at(0)(Parameters(file, "Output"), variables))
        derived_fields[entry->info.name] = std::move(field);
  }
} // namespace fvsdg::internal
