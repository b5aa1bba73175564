#pragma once

#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// The text without leading and trailing white space.
  std::string trim(const std::string &text);

  /// The UTF-8 text with tabs and typographic blanks as spaces, typographic minus signs and dashes as
  /// hyphens, and without invisible characters.
  std::string plain_text(std::string text);

  /// The same, but tabs stay.
  std::string plain_text_with_tabs(std::string text);

  /// The form in which names are compared: lower case, with one space for each run of blanks, hyphens and
  /// underscores. A leading hyphen is a sign, and stays.
  std::string canonical_name(const std::string &name);

  /// The candidate that `name` is most likely a misspelling of; empty only if there are no candidates.
  std::string nearest_name(const std::string &name, const std::vector<std::string> &candidates);

  /// The items, with the separator between them.
  std::string join(const std::vector<std::string> &items, const std::string &separator);

  /// The trimmed items between the separators that are outside parentheses. Blank text has no items, and
  /// a separator at the end adds none.
  std::vector<std::string> split_list(const std::string &text, char separator);

  /// The user's text as a message shows it: in single quotes, on one line, and cut short if it is long.
  std::string in_quotes(const std::string &text);

  /// The text without the pair of quotation marks that encloses it, if there is one.
  std::string without_quotes(const std::string &text);

  /// Advice to append to a message if the text has a comma between two digits; otherwise empty.
  std::string decimal_comma_hint(const std::string &text);
} // namespace fvsdg::internal
