#include "base/text.h"
#include "parameters/parameter_syntax.h"
#include <fvsdg/base/exceptions.h>

// Boost 1.74's JSON parser otherwise prints a deprecation notice about its own includes.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <filesystem>

namespace fvsdg::internal
{
  namespace
  {
    using boost::property_tree::ptree;

    /// What Boost's tree does not record about a key.
    struct Key
    {
      unsigned int line;

      /// The first character of the value, which tells its type.
      char opening;
    };

    /// The keys in the order of the text. Also keeps deep nesting from Boost's recursive parser.
    std::vector<Key> scan_keys(const std::string &text, const std::string &file)
    {
      std::vector<Key> keys;
      unsigned int line = 1;
      int depth = 0;
      bool in_string = false;
      for (std::size_t i = 0; i < text.size(); ++i)
      {
        const char c = text[i];
        line += c == '\n';
        if (c == '"')
          in_string = !in_string;
        else if (in_string)
          i += c == '\\';
        else if (c == ':')
          keys.push_back({line, text[std::min(text.find_first_not_of(" \n", i + 1), text.size())]});
        else
          depth += (c == '{' || c == '[') - (c == '}' || c == ']');
        AssertThrow(
          depth <= static_cast<int>(max_section_depth),
          ExcBadInput(concat(file, ":", line, ": nested deeper than the limit of ", max_section_depth)));
      }
      return keys;
    }

    /// A value as a `.prm` file has it: `,` between an array's items, and `;` between inner arrays.
    std::string flatten(const ptree &node, const std::string &origin)
    {
      std::vector<std::string> items;
      for (const auto &[name, item] : node)
      {
        AssertThrow(name.empty(), ExcBadInput(origin + ": expected a value, not an object"));
        items.push_back(flatten(item, origin));
      }
      return node.empty() ? trim(node.data()) : join(items, node.front().second.empty() ? ", " : "; ");
    }

    std::size_t n_keys_below(const ptree &node)
    {
      std::size_t n = 0;
      for (const auto &[name, child] : node)
        n += !name.empty() + n_keys_below(child);
      return n;
    }

    /// Visits the tree in the order of the text; `keys[index]` is the first key of `object`.
    void collect(const ptree &object, const std::vector<std::string> &section, const std::vector<Key> &keys,
                 std::size_t index, const std::string &file, std::vector<Statement> &statements)
    {
      for (const auto &[name, node] : object)
      {
        const Key &key = keys.at(index);
        Statement statement{section, false, "", concat(file, ":", key.line),
                            std::filesystem::path(file).parent_path()};
        statement.names.push_back(trim(name));
        AssertThrow(!statement.names.back().empty(), ExcBadInput(statement.origin + ": a name is empty"));

        // deal.II prints an entry as an object that holds "value" beside the documentation.
        const bool is_printed_entry = node.count("value") > 0 && n_keys_below(node.get_child("value")) == 0;
        statement.is_section = key.opening == '{' && !is_printed_entry;
        if (!statement.is_section)
          statement.value = flatten(is_printed_entry ? node.get_child("value") : node, statement.origin);
        AssertThrow((name + statement.value).find('\0') == std::string::npos,
                    ExcBadInput(statement.origin + ": \\u0000 is not allowed"));

        const bool is_null = key.opening == 'n';
        if (!is_null)
          statements.push_back(statement);
        if (statement.is_section)
          collect(node, statement.names, keys, index + 1, file, statements);
        index += 1 + n_keys_below(node);
      }
    }
  } // namespace

  std::vector<Statement> parse_json_statements(const std::string &text, const std::string &file)
  {
    AssertThrow(trim(text)[0] == '{', ExcBadInput(file + ":1: a JSON parameter file starts with '{'"));
    const std::vector<Key> keys = scan_keys(text, file);
    ptree tree;
    try
    {
      std::istringstream stream(text);
      boost::property_tree::read_json(stream, tree);
    }
    catch (const boost::property_tree::json_parser_error &error)
    {
      throw ExcBadInput(concat(file, ":", error.line(), ": not valid JSON: ", error.message()));
    }

    std::vector<Statement> statements;
    collect(tree, {}, keys, 0, file, statements);
    return statements;
  }
} // namespace fvsdg::internal
