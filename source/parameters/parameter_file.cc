// How ParameterFile matches its statements with the declarations. The typed getters are in
// parameter_values.cc.

#include "parameters/parameter_file.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/utilities.h>

#include <algorithm>
#include <set>
#include <utility>

namespace fvsdg::internal
{
  namespace
  {
    using Names = std::vector<std::string>;

    Names split_path(const std::string &path)
    {
      return dealii::Utilities::split_string_list(path, '/');
    }

    /// The form in which paths are compared.
    std::string key_of(const std::string &path)
    {
      Names names = split_path(path);
      std::transform(names.begin(), names.end(), names.begin(), canonical_name);
      return join(names, "/");
    }

    void add_defaults(const DeclaredSection &section, const std::string &prefix,
                      std::map<std::string, std::string> &values)
    {
      for (const Parameter &entry : section.entries)
        values[key_of(prefix + entry.name)] = entry.default_value;
      for (const DeclaredSection &subsection : section.sections)
        add_defaults(subsection, prefix + subsection.name + '/', values);
    }

    Names section_of(const Names &names)
    {
      return {names.begin(), names.end() - 1};
    }

    Names with(Names names, const std::string &name)
    {
      names.push_back(name);
      return names;
    }

    template <typename Declared>
    const Declared *find_named(const std::vector<Declared> &candidates, const std::string &name)
    {
      const std::string wanted = canonical_name(name);
      for (const Declared &candidate : candidates)
        if (canonical_name(candidate.name) == wanted)
          return &candidate;
      return nullptr;
    }

    /// The names along the path of every entry, or of every subsection, below `section`.
    std::vector<Names> paths_below(const DeclaredSection &section, const Names &names, const bool of_sections)
    {
      std::vector<Names> paths;
      if (!of_sections)
        for (const Parameter &entry : section.entries)
          paths.push_back(with(names, entry.name));
      for (const DeclaredSection &subsection : section.sections)
      {
        if (of_sections)
          paths.push_back(with(names, subsection.name));
        for (const Names &path : paths_below(subsection, with(names, subsection.name), of_sections))
          paths.push_back(path);
      }
      return paths;
    }

    std::string describe_place(const Names &section)
    {
      return section.empty() ? "at the top level" : "in subsection " + in_quotes(join(section, "/"));
    }

    /// Refuses a name that `section` lacks, and says what may have been meant.
    [[noreturn]] void refuse_name(const std::string &origin, const std::string &name, const bool is_section,
                                  const DeclaredSection &top, const DeclaredSection &section,
                                  const Names &place)
    {
      const std::string fault = concat(origin, ": unknown ", is_section ? "subsection " : "entry ",
                                       in_quotes(name), " ", describe_place(place));
      if (is_section ? find_named(section.entries, name) != nullptr
                     : find_named(section.sections, name) != nullptr)
        throw ExcBadInput(fault + (is_section ? "; that is an entry" : "; that is a subsection"));

      Names here;
      Names homes;
      for (const Names &path : paths_below(top, {}, is_section))
        if (section_of(path) == place)
          here.push_back(path.back());
        else if (canonical_name(path.back()) == canonical_name(name) && homes.size() < 4)
          homes.push_back(describe_place(section_of(path)));
      if (!homes.empty())
        throw ExcBadInput(fault + "; it belongs " + join(homes, " or "));
      if (here.empty())
        throw ExcBadInput(fault + ", which has none");
      const std::string nearest = nearest_name(name, here);
      throw ExcBadInput(fault + (nearest.empty() ? "; the valid names are " + join(here, ", ")
                                                 : "; the nearest valid name is " + in_quotes(nearest)));
    }

    /// The declared entry that a statement sets (null for a subsection), and the declared names on its path.
    std::pair<const Parameter *, Names> match(const Statement &statement, const DeclaredSection &top)
    {
      const DeclaredSection *section = &top;
      Names place;
      for (const std::string &name : statement.is_section ? statement.names : section_of(statement.names))
      {
        const DeclaredSection *const subsection = find_named(section->sections, name);
        if (subsection == nullptr)
          refuse_name(statement.origin, name, true, top, *section, place);
        section = subsection;
        place.push_back(section->name);
      }
      // Printed JSON has a subsection without entries as an empty string.
      if (statement.is_section ||
          (statement.value.empty() && find_named(section->sections, statement.names.back()) != nullptr))
        return {nullptr, place};

      const Parameter *const entry = find_named(section->entries, statement.names.back());
      if (entry == nullptr)
        refuse_name(statement.origin, statement.names.back(), false, top, *section, place);
      return {entry, with(place, entry->name)};
    }

    /// The declared spelling of a choice; `context` starts the message if there is none.
    std::string match_choice(const std::string &value, const Names &choices, const std::string &context)
    {
      const std::string typed = canonical_name(without_quotes(value));
      const std::map<std::string, std::string> synonyms = {
        {"yes", "true"}, {"on", "true"}, {"no", "false"}, {"off", "false"}};
      const auto synonym = synonyms.find(typed);
      for (const std::string &wanted : {typed, synonym == synonyms.end() ? typed : synonym->second})
        for (const std::string &choice : choices)
          if (canonical_name(choice) == wanted)
            return choice;
      throw ExcBadInput(context + in_quotes(value) + " is not one of: " + join(choices, ", "));
    }
  } // namespace

  Names choices_of(const Parameter &entry)
  {
    return dealii::Utilities::split_string_list(entry.choices, '|');
  }

  ParameterFile::ParameterFile(const std::string &file, const Names &overrides)
    : file(file), statements(read_statements(file)), first_override(statements.size())
  {
    for (const std::string &assignment : overrides)
      add_override(assignment);
    for (std::size_t i = 0; i < statements.size(); ++i)
      if (!statements[i].is_section)
        last_statements[key_of(join(statements[i].names, "/"))] = i;
  }

  void ParameterFile::add_override(const std::string &assignment)
  {
    const std::string origin = "--set " + in_quotes(assignment);
    const std::size_t equals = assignment.find('=');
    Names names = split_path(assignment.substr(0, equals));
    AssertThrow(equals != std::string::npos && !names.empty() && names.size() <= max_section_depth &&
                  std::count(names.begin(), names.end(), "") == 0,
                ExcBadInput(origin + ": expected 'Section/Entry=value'"));

    // The name of a subsection in the file may itself hold a slash.
    const std::string section = key_of(join(section_of(names), "/"));
    for (const Statement &statement : statements)
      if (statement.is_section && key_of(join(statement.names, "/")) == section)
        names = with(statement.names, names.back());
    statements.push_back({names, false, trim(assignment.substr(equals + 1)), origin, ""});
  }

  const Statement *ParameterFile::find(const std::string &path) const
  {
    const auto found = last_statements.find(key_of(path));
    return found == last_statements.end() ? nullptr : &statements[found->second];
  }

  std::optional<std::string> ParameterFile::peek(const std::string &path) const
  {
    const Statement *const statement = find(path);
    return statement == nullptr ? std::nullopt : std::optional(statement->value);
  }

  Names ParameterFile::subsections(const std::string &path) const
  {
    const std::string parent = key_of(path);
    Names result;
    std::set<std::string> seen;
    for (const Statement &statement : statements)
    {
      Names place;
      for (const std::string &name : statement.is_section ? statement.names : section_of(statement.names))
      {
        if (key_of(join(place, "/")) == parent && seen.insert(canonical_name(name)).second)
          result.push_back(name);
        place.push_back(name);
      }
    }
    return result;
  }

  void ParameterFile::apply(DeclaredSection declared)
  {
    Assert(!top, dealii::ExcMessage("The declarations have been applied already."));
    const auto written_back = std::move(values);
    top = std::move(declared);
    add_defaults(*top, "", defaults);
    values = defaults;
    for (const Statement &statement : statements)
      if (const auto [entry, names] = match(statement, *top); entry != nullptr)
      {
        const std::string path = join(names, "/"), context = statement.origin + ": " + path + ": ";
        values[key_of(path)] = entry->choices.empty()
                                 ? statement.value
                                 : match_choice(statement.value, choices_of(*entry), context);
      }
    for (const auto &[key, value] : written_back)
      if (values.count(key) > 0)
        values[key] = value;
  }

  void ParameterFile::write_back(const std::string &path, const std::string &value) const
  {
    AssertThrow(!top || values.count(key_of(path)) > 0, dealii::ParameterHandler::ExcEntryUndeclared(path));
    values[key_of(path)] = value;
  }

  std::string ParameterFile::text(const std::string &path) const
  {
    if (!top)
      return peek(path).value_or("");
    const auto found = values.find(key_of(path));
    AssertThrow(found != values.end(), dealii::ParameterHandler::ExcEntryUndeclared(path));
    return found->second;
  }

  bool ParameterFile::was_set(const std::string &path) const
  {
    return find(path) != nullptr;
  }

  bool ParameterFile::is_overridden(const std::string &path) const
  {
    return was_set(path) && last_statements.at(key_of(path)) >= first_override;
  }

  bool ParameterFile::is_changed(const std::string &path) const
  {
    return canonical_name(without_quotes(text(path))) != canonical_name(defaults.at(key_of(path)));
  }

  Names ParameterFile::paths() const
  {
    Names result;
    for (const Names &names : paths_below(declarations(), {}, false))
      result.push_back(join(names, "/"));
    return result;
  }

  Names ParameterFile::replaced_values() const
  {
    const auto file_of = [](const Statement &s) { return s.origin.substr(0, s.origin.rfind(':')); };
    Names warnings;
    for (std::size_t i = 0; i < first_override; ++i)
      if (const Statement &early = statements[i]; !early.is_section)
        if (const std::string path = join(early.names, "/"); !is_overridden(path) &&
                                                             file_of(*find(path)) == file_of(early) &&
                                                             find(path)->value != early.value)
          warnings.push_back(
            concat(early.origin, ": ", path, " has no effect: it is set again at ", find(path)->origin, "."));
    return warnings;
  }

  bool ParameterFile::flag(const std::string &path) const
  {
    const Statement *const statement = find(path);
    const std::string context = (statement == nullptr ? file : statement->origin) + ": " + path + ": ";
    return match_choice(text(path), {"true", "false"}, context) == "true";
  }

  void ParameterFile::refuse(const std::string &path, const std::string &message) const
  {
    const std::string prefix = key_of(path) + "/";
    const Statement *culprit = find(path);
    for (const Statement &statement : statements)
      if (culprit == nullptr && (key_of(join(statement.names, "/")) + "/").rfind(prefix, 0) == 0)
        culprit = &statement;
    throw ExcBadInput(concat(culprit == nullptr ? file : culprit->origin, ": ", path, ": ", message));
  }
} // namespace fvsdg::internal
