#include "parameters/declared_parameters.h"
#include "base/text.h"

#include <deal.II/base/utilities.h>

#include <boost/property_tree/xml_parser.hpp>

#include <sstream>

namespace fvsdg::internal
{
  namespace
  {
    using boost::property_tree::ptree;

    /// In XML, deal.II writes each character of a name that is no letter or digit as `_` and two hex digits.
    std::string demangle(const std::string &tag)
    {
      std::string name;
      for (std::size_t i = 0; i < tag.size(); i += tag[i] == '_' ? 3 : 1)
        name += tag[i] == '_' ? static_cast<char>(std::stoi(tag.substr(i + 1, 2), nullptr, 16)) : tag[i];
      return name;
    }

    std::vector<std::string> choices_of(const std::string &pattern)
    {
      const std::string selection = "[Selection";
      if (pattern == "[Bool]")
        return {"true", "false"};
      if (pattern.rfind(selection, 0) != 0)
        return {};
      return dealii::Utilities::split_string_list(
        pattern.substr(selection.size(), pattern.size() - selection.size() - 1), '|');
    }

    DeclaredSection convert(const std::string &name, const ptree &tree)
    {
      DeclaredSection section{name, {}, {}};
      for (const auto &[tag, node] : tree)
        if (node.count("value") > 0)
          section.entries.push_back({demangle(tag), node.get("value", ""), node.get("default_value", ""),
                                     node.get("documentation", ""),
                                     choices_of(node.get("pattern_description", ""))});
        else if (node.count("deprecation_status") == 0) // Only aliases have that.
          section.sections.push_back(convert(demangle(tag), node));
      return section;
    }
  } // namespace

  DeclaredSection declared_parameters(const dealii::ParameterHandler &prm)
  {
    // ParameterHandler shows its declarations only in print, and its JSON breaks a name at each dot.
    std::stringstream xml;
    prm.print_parameters(xml, dealii::ParameterHandler::XML | dealii::ParameterHandler::KeepDeclarationOrder);
    ptree tree;
    boost::property_tree::read_xml(xml, tree);
    return convert("", tree.get_child("ParameterHandler"));
  }
} // namespace fvsdg::internal
