#pragma once

#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// How deeply files may include each other.
  constexpr unsigned int max_include_depth = 16;

  /// How deeply subsections, and JSON's objects and arrays, may be nested.
  constexpr unsigned int max_section_depth = 16;

  /// A `set` or `subsection` statement as typed, before it is matched with any declaration.
  struct Statement
  {
    /// The names of the enclosing subsections, then the statement's own.
    std::vector<std::string> names;
    bool is_section = false;
    std::string value;

    /// What a message about the statement starts with: `file:line`, or `--set '...'`.
    std::string origin;

    /// What a path in the value is relative to; empty for the working directory.
    std::string directory;
  };

  /// The statements of a `.prm` or `.json` file and of the files it includes, in order.
  ///
  /// Beyond deal.II's syntax, `\#` in a `.prm` file is a `#` that starts no comment, and `\x{hh}` is the byte
  /// with that hexadecimal code.
  std::vector<Statement> read_statements(const std::string &file);

  /// The statements in `text`, which is the content of the JSON file `file`.
  std::vector<Statement> parse_json_statements(const std::string &text, const std::string &file);

  /// A name or value as it has to be written in a `.prm` file for read_statements() to return it unchanged.
  std::string escape_for_prm(const std::string &text);
} // namespace fvsdg::internal
