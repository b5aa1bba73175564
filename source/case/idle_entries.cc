#include "case/idle_entries.h"
#include "base/text.h"

#include <iterator>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    /// The runs of letters, digits and underscores.
    std::multiset<std::string> words_in(std::string text)
    {
      std::replace_if(
        text.begin(), text.end(), [](const unsigned char c) { return std::isalnum(c) == 0 && c != '_'; },
        ' ');
      std::istringstream stream(text);
      return {std::istream_iterator<std::string>(stream), std::istream_iterator<std::string>()};
    }

    class IdleEntries
    {
    public:
      explicit IdleEntries(const Case &setup)
        : setup(setup), file(setup.file), equation(*setup.method.problem.equation),
          warnings(file.replaced_values())
      {
      }

      std::vector<std::string> find(const bool has_boundary)
      {
        check_physics();
        check_mesh();
        check_states(has_boundary);
        check_method();
        check_limiter();
        check_names();
        return warnings;
      }

    private:
      /// Whether the user has written an entry out, if only with its default. The program's own listings have
      /// every entry, and are known by having those of two equations.
      bool is_stated(const std::string &path) const
      {
        const bool is_listing = file.was_set("Physics/Velocity") && file.was_set("Physics/Flux function");
        return file.is_changed(path) ||
               (!file.text(path).empty() && file.was_set(path) && (!is_listing || file.is_overridden(path)));
      }

      /// The first reason for an entry is the one that is told.
      void add(const std::string &path, const std::string &reason)
      {
        if (idle.insert(path).second)
          warnings.push_back(concat(path, " has no effect ", reason, "."));
      }

      void add_changed(const std::string &section, const std::vector<std::string> &names,
                       const std::string &reason)
      {
        for (const std::string &name : names)
          if (const std::string path = concat(section, '/', name); file.is_changed(path))
            add(path, reason);
      }

      /// The entries of a catalogue that none of the chosen plugins has, with a plugin that does.
      template <typename Catalogue>
      static std::map<std::string, std::string> entries_of_others(const Catalogue &catalogue,
                                                                  const std::vector<std::string> &chosen)
      {
        std::map<std::string, std::string> owners;
        for (const auto &[name, plugin] : catalogue.entries)
          for (const Parameter &entry : plugin.info.parameters)
            owners.emplace(entry.name, name);
        for (const std::string &name : chosen)
          if (const auto found = catalogue.entries.find(canonical_name(name));
              found != catalogue.entries.end())
            for (const Parameter &entry : found->second.info.parameters)
              owners.erase(entry.name);
        return owners;
      }

      template <typename Catalogue>
      void check_plugins(const std::string &section, const Catalogue &catalogue,
                         const std::vector<std::string> &chosen)
      {
        for (const auto &[name, owner] : entries_of_others(catalogue, chosen))
          add_changed(section, {name}, concat("without the ", catalogue.kind, " ", in_quotes(owner)));
      }

      /// Defaults such as that of Gravity are statements about the flow, so they count too.
      void check_physics()
      {
        const std::string chosen = file.text("Equation");
        for (const auto &[name, owner] : entries_of_others(registry().equations, {chosen}))
          if (is_stated("Physics/" + name))
            add("Physics/" + name, concat("on ", chosen, ": it is for ", owner,
                                          name == "Gravity" && equation.is_gas()
                                            ? ". Give a gas its weight by Physics/Acceleration"
                                            : ""));
      }

      void check_mesh()
      {
        const bool has_generator = !file.text("Mesh/Generator").empty();
        if (!has_generator)
          add_changed("Mesh", {"Generator arguments"}, "without Mesh/Generator");
        if (has_generator || !file.text("Mesh/File").empty())
          for (const std::string path : {"Mesh/Lower corner", "Mesh/Upper corner", "Mesh/Cells"})
            if (is_stated(path))
              add(path, concat("beside Mesh/", has_generator ? "Generator" : "File", ": it is for the box",
                               path == "Mesh/Cells" ? ". Mesh/Global refinements makes any mesh finer" : ""));
        if (setup.adaptive_levels == 0)
          add_changed("Adaptivity", {"Interval", "Tolerance", "Criterion"}, "while Adaptivity/Levels is 0");
      }

      void check_states(const bool has_boundary)
      {
        if (setup.course.start)
          add_changed("Initial condition", {"Expression", "Variables"},
                      "beside Initial condition/Checkpoint");

        const std::string exact = file.text("Exact solution/Type");
        if (exact != "expression")
          add_changed("Exact solution", {"Expression"}, "while its Type is " + exact);
        if (exact != "expression" || file.text("Exact solution/Expression").empty())
          add_changed("Exact solution", {"Variables"}, "unless an expression gives the exact solution");
        if (!has_boundary)
          add_changed("Boundary conditions", {"Default"}, "where all sides are periodic");
        for (const std::string &name : file.subsections("Boundary conditions"))
        {
          const std::string section = "Boundary conditions/" + name, type = file.text(section + "/Type");
          const bool is_plugin = registry().boundaries.entries.count(type) > 0;
          check_plugins(section, registry().boundaries,
                        is_plugin ? std::vector{type} : std::vector<std::string>());
          if (type == "reservoir" || type == "water level" || type == "discharge")
            add_changed(section, {"Variables"}, "on the type " + type);
          if (type == "outflow" || type == "wall" || type == "free outfall" || is_plugin)
            add_changed(section, {"Expression", "Variables"},
                        concat("on the type ", type, ", which takes no state"));
        }
      }

      void check_method()
      {
        check_plugins(
          "Discretization", registry().fluxes,
          {file.is_auto("Discretization/Flux") ? equation.default_flux : file.text("Discretization/Flux")});
        if (file.text("Output/Sides").empty())
          add_changed("Output", {"Reference state", "Reference length", "Reference area", "Moment centre"},
                      "without Output/Sides");
        else if (!setup.reference)
          add_changed("Output", {"Reference length", "Reference area"}, "without Output/Reference state");
        if (file.real("Output/Map spacing") == 0)
          add_changed("Output", {"Arrival depth"}, "without Output/Map spacing");
        if (!setup.course.is_steady)
          add_changed("Time stepping", {"Tolerance", "Most steps"}, "while Time stepping/Steady is false");
        else if (file.is_changed("End time"))
          add("End time", "while Time stepping/Steady is true");
        check_plugins("Hooks", registry().hooks, file.list("Hooks/Names"));
        check_plugins("Physics", registry().sources, file.list("Physics/Source terms"));
        check_plugins("Output", registry().derived_fields, file.list("Output/Derived fields"));
        check_plugins("Adaptivity", registry().criteria,
                      setup.criterion ? file.list("Adaptivity/Criterion") : std::vector<std::string>());
      }

      void check_limiter()
      {
        const std::string type = file.text("Limiter/Type");
        const LimiterSettings &settings = setup.method.limiter;
        const unsigned int degree = setup.basis->degree;

        check_plugins("Limiter", registry().limiters, {type});
        for (const std::string &path : file.paths())
          if (degree == 0 && path.rfind("Limiter/", 0) == 0 && path != "Limiter/Preserve bounds" &&
              file.is_changed(path) && file.text(path) != "none")
            add(path, "at degree 0, where there is nothing to limit");
        if (type == "none" || type == "oedg" || (type == "subcells" && !setup.basis->shape.is_triangle))
          add_changed("Limiter",
                      {"Indicator", "TVB constant", "Variables", "Freezing", "Average", "Transform"},
                      "while Limiter/Type is " + type);
        if (settings.indicator == Indicator::automatic && settings.tvb_constant > 0)
          add("Limiter/TVB constant", "while Limiter/Indicator is auto");
        if (equation.n_components == 1)
          add_changed("Limiter", {"Variables", "Freezing", "Average"}, "on a scalar");
        else if (!settings.characteristic)
          add_changed("Limiter", {"Freezing", "Average", "Transform"},
                      "while Limiter/Variables is conserved");
        if (settings.freezing == Freezing::own_mean)
          add_changed("Limiter", {"Average"}, "while Limiter/Freezing is own mean");
        if (settings.preserve_bounds && !InvariantSet(equation, settings, {}).is_bounded())
          add_changed("Limiter", {"Preserve bounds"}, "where the equation and its data keep no bounds");
      }

      /// Constants that no value names, and coordinates that the mesh lacks.
      void check_names()
      {
        const std::set<std::string> fields{"Expression", "Cut out", "Where"};
        std::multiset<std::string> all_words;
        for (const std::string &path : file.paths())
        {
          const std::multiset<std::string> words = words_in(file.peek(path).value_or(file.text(path)));
          all_words.insert(words.begin(), words.end());
          const bool is_field =
            path.rfind("Physics/", 0) == 0 || fields.count(path.substr(path.rfind('/') + 1)) > 0;
          for (unsigned int d = setup.dim; d < 3 && is_field; ++d)
            if (const std::string axis(1, "xyz"[d]); words.count(axis) > 0)
              warnings.push_back(
                concat(path, " has ", axis, ", which is 0 everywhere while Dimension is ", setup.dim, "."));
        }
        for (const auto &[name, value] : file.constants())
          if (all_words.count(name) == 1)
            warnings.push_back(concat("The constant ", in_quotes(name), " has no effect: no entry uses it."));
      }

      const Case &setup;
      const ParameterFile &file;
      const EquationModel &equation;
      std::vector<std::string> warnings;
      std::set<std::string> idle;
    };
  } // namespace

  std::vector<std::string> find_idle_entries(const Case &setup, const bool has_boundary)
  {
    return IdleEntries(setup).find(has_boundary);
  }
} // namespace fvsdg::internal
