#include "parameters/print_parameters.h"
#include "base/text.h"
#include "parameters/declared_parameters.h"
#include "parameters/parameter_syntax.h"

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

    void print_prm(const DeclaredSection &section, const std::string &indent, std::ostream &out)
    {
      const char *gap = "";
      for (const DeclaredEntry &entry : section.entries)
      {
        out << std::exchange(gap, "\n");
        print_comment(entry.documentation, indent, out);
        if (!entry.choices.empty())
          print_comment("One of: " + join(entry.choices, ", "), indent, out);
        out << indent << trim("set " + escape_for_prm(entry.name) + " = " + escape_for_prm(entry.value))
            << '\n';
      }
      for (const DeclaredSection &subsection : section.sections)
      {
        out << std::exchange(gap, "\n") << indent << "subsection " << escape_for_prm(subsection.name) << '\n';
        print_prm(subsection, indent + "  ", out);
        out << indent << "end\n";
      }
    }

    ptree to_tree(const DeclaredSection &section)
    {
      ptree tree;
      for (const DeclaredEntry &entry : section.entries)
        tree.push_back({entry.name, ptree(entry.value)});
      for (const DeclaredSection &subsection : section.sections)
        tree.push_back({subsection.name, to_tree(subsection)});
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
      for (const DeclaredEntry &entry : section.entries)
        out << "| " << table_cell(entry.name) << " | " << code_cell({entry.default_value}) << " | "
            << code_cell(entry.choices) << " | " << table_cell(entry.documentation) << " |\n";
      for (const DeclaredSection &subsection : section.sections)
        print_markdown(subsection, (title.empty() ? "" : title + " / ") + subsection.name, gap, out);
    }
  } // namespace

  void print_parameters(const dealii::ParameterHandler &prm, std::ostream &out, const ParameterFormat format)
  {
    const DeclaredSection top = declared_parameters(prm);
    const char *gap = "";
    switch (format)
    {
    case ParameterFormat::prm:
      return print_prm(top, "", out);
    case ParameterFormat::json:
      return boost::property_tree::write_json(out, to_tree(top));
    case ParameterFormat::markdown:
      return print_markdown(top, "", gap, out);
    }
  }
} // namespace fvsdg::internal
