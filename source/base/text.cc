#include "base/text.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// The number of insertions, deletions, replacements and swaps of neighbours that turn a into b.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
      for (std::size_t i = 0; i <= a.size(); ++i)
        for (std::size_t j = 0; j <= b.size(); ++j)
        {
          if (i == 0 || j == 0)
            d[i][j] = i + j;
          else
            d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
          if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
            d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
        }
      return d[a.size()][b.size()];
    }

    /// 0 for equal names, 1 for names with nothing in common. A name that is part of the other is close.
    double dissimilarity(const std::string &a, const std::string &b)
    {
      const bool is_part = std::min(a.size(), b.size()) >= 3 &&
                           (a.find(b) != std::string::npos || b.find(a) != std::string::npos);
      const auto length = std::max<std::size_t>({a.size(), b.size(), 1});
      return (is_part ? 0.5 : 1.) * static_cast<double>(edit_distance(a, b)) / static_cast<double>(length);
    }
  } // namespace

  std::string trim(const std::string &text)
  {
    const char *const blanks = " \t\n\r\f\v";
    const auto first = text.find_first_not_of(blanks);
    return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
  }

  std::string plain_text(std::string text)
  {
    std::replace(text.begin(), text.end(), '\t', ' ');
    return plain_text_with_tabs(std::move(text));
  }

  std::string plain_text_with_tabs(std::string text)
  {
    if (std::all_of(text.begin(), text.end(), [](const unsigned char c) { return c < 0x80; }))
      return text;

    for (const char *blank : {"\u00a0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202f", "\u3000"})
      boost::replace_all(text, blank, " ");
    for (const char *dash : {"\u2010", "\u2011", "\u2012", "\u2013", "\u2212"})
      boost::replace_all(text, dash, "-");
    for (const char *invisible : {"\u00ad", "\u200b", "\u2060", "\ufeff"})
      boost::replace_all(text, invisible, "");
    return text;
  }

  std::string canonical_name(const std::string &name)
  {
    std::string result;
    for (const char c : trim(plain_text(name)))
      if (c != ' ' && c != '_' && (c != '-' || result.empty()))
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      else if (!result.empty() && result.back() != ' ')
        result += ' ';
    return trim(result);
  }

  std::string nearest_name(const std::string &name, const std::vector<std::string> &candidates)
  {
    constexpr std::size_t compared_length = 100;
    const std::string typed = canonical_name(name).substr(0, compared_length);
    std::string nearest;
    double least = 0.55; // Beyond this, a name is another word rather than a misspelling.
    for (const std::string &candidate : candidates)
    {
      const double distance = dissimilarity(typed, canonical_name(candidate).substr(0, compared_length));
      if (distance < least)
      {
        least = distance;
        nearest = candidate;
      }
    }
    return nearest;
  }

  std::string join(const std::vector<std::string> &items, const std::string &separator)
  {
    return boost::join(items, separator);
  }

  std::vector<std::string> split_list(const std::string &text, const char separator)
  {
    std::vector<std::string> items(1);
    int depth = 0;
    for (const char c : text)
    {
      depth += (c == '(') - (c == ')');
      if (c == separator && depth <= 0)
        items.emplace_back();
      else
        items.back() += c;
    }
    std::transform(items.begin(), items.end(), items.begin(), trim);
    if (items.back().empty())
      items.pop_back();
    return items;
  }

  std::string in_quotes(const std::string &text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 70);
    // Never cut inside a UTF-8 character.
    while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
      --length;
    std::string shown = text.substr(0, length);
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }

  std::string without_quotes(const std::string &text)
  {
    const bool is_quoted =
      !text.empty() && (text[0] == '"' || text[0] == '\'') && text.find(text[0], 1) == text.size() - 1;
    return is_quoted ? text.substr(1, text.size() - 2) : text;
  }

  std::string decimal_comma_hint(const std::string &text)
  {
    const auto is_digit = [](const char c) { return c >= '0' && c <= '9'; };
    for (std::size_t i = 1; i + 1 < text.size(); ++i)
      if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
        return "; if that is a decimal comma, write a point (0.5, not 0,5)";
    return "";
  }
} // namespace fvsdg::internal
