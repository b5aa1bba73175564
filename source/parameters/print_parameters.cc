#include "parameters/print_parameters.h"
#include "base/text.h"
#include "parameters/parameter_file.h"

#include <deal.II/base/utilities.h>

// Boost 1.74's JSON parser otherwise prints a deprecation notice about its own includes.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/algorithm/string/replace.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <utility>

namespace fvsdg::internal
{
  namespace
  {
    using boost::property_tree::ptree;

    void print_comment(const std::string &text, const std::string &indent, std::ostream &out)
    {
      for (const std::string &line : dealii::Utilities::break_text_into_lines(text, 96 - indent.size()))
        out << indent << trim("# " + line) << '\n';
    }

    /// `prefix` is what the paths of the section's entries start with.
    void print_prm(const ParameterFile &file, const DeclaredSection &section, const std::string &prefix,
                   const std::string &indent, std::ostream &out)
    {
      const char *gap = "";
      for (const Parameter &entry : section.entries)
      {
        out << std::exchange(gap, "\n");
        print_comment(entry.description, indent, out);
        if (!entry.choices.empty())
          print_comment("One of: " + join(choices_of(entry), ", "), indent, out);
        out << indent
            << trim("set " + escape_for_prm(entry.name) + " = " +
                    escape_for_prm(file.text(prefix + entry.name)))
            << '\n';
      }
      for (const DeclaredSection &subsection : section.sections)
      {
        out << std::exchange(gap, "\n") << indent << "subsection " << escape_for_prm(subsection.name) << '\n';
        print_prm(file, subsection, prefix + subsection.name + '/', indent + "  ", out);
        out << indent << "end\n";
      }
    }

    ptree to_tree(const ParameterFile &file, const DeclaredSection &section, const std::string &prefix)
    {
      ptree tree;
      for (const Parameter &entry : section.entries)
        tree.push_back({entry.name, ptree(file.text(prefix + entry.name))});
      for (const DeclaredSection &subsection : section.sections)
        tree.push_back({subsection.name, to_tree(file, subsection, prefix + subsection.name + '/')});
      return tree;
    }

    std::string table_cell(std::string text)
    {
      boost::replace_all(text, "|", "\\|");
      boost::replace_all(text, "\n", " ");
      return text;
    }

    std::string code_cell(const std::vector<std::string> &items)
    {
      const std::string code = join(items, "`, `");
      return code.empty() ? "" : table_cell("`" + code + "`");
    }

    void print_markdown(const DeclaredSection &section, const std::string &title, const char *&gap,
                        std::ostream &out)
    {
      if (!section.entries.empty())
        out << std::exchange(gap, "\n") << "## " << (title.empty() ? "Top level" : title)
            << "\n\n| Entry | Default | Choices | Description |\n|---|---|---|---|\n";
      for (const Parameter &entry : section.entries)
        out << "| " << table_cell(entry.name) << " | " << code_cell({entry.default_value}) << " | "
            << code_cell(choices_of(entry)) << " | " << table_cell(entry.description) << " |\n";
      for (const DeclaredSection &subsection : section.sections)
        print_markdown(subsection, (title.empty() ? "" : title + " / ") + subsection.name, gap, out);
    }
  } // namespace

  void print_parameters(const ParameterFile &file, std::ostream &out, const ParameterFormat format)
  {
    const DeclaredSection &top = file.declarations();
    const char *gap = "";
    switch (format)
    {
    case ParameterFormat::prm:
      return print_prm(file, top, "", "", out);
    case ParameterFormat::json:
      return boost::property_tree::write_json(out, to_tree(file, top, ""));
    case ParameterFormat::markdown:
      return print_markdown(top, "", gap, out);
    }
  }
} // namespace fvsdg::internal
