#include "data/numerals.h"

#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// The text without the marks, if all of them stand between thousands and there is a number then.
    std::optional<double> without_groups(const std::string &text, const char mark)
    {
      const std::size_t first = text.find_first_not_of("+-");
      const std::size_t end =
        std::min(text.find_first_not_of(std::string("0123456789") + mark, first), text.size());
      if (first >= end || text[first] == '0' || text[first] == mark || end - first < 5 ||
          text.find(mark, end) != std::string::npos || text.find_first_of("eEdD") != std::string::npos)
        return {};
      for (std::size_t i = first; i < end; ++i)
        if ((text[i] == mark) != ((end - i) % 4 == 0))
          return {};
      std::string digits = text;
      digits.erase(std::remove(digits.begin(), digits.end(), mark), digits.end());
      return to_number(digits);
    }

    /// The ways to read a text.
    struct Readings
    {
      explicit Readings(const std::string &text) : plain(to_number(text))
      {
        if (plain && !std::isfinite(*plain))
          plain.reset();
        for (const char mark : {',', '.', ' ', '\''})
          if (const std::optional<double> value = without_groups(text, mark))
          {
            grouped = value;
            group_mark = mark;
          }
      }

      std::optional<double> plain, grouped;
      char group_mark = 0;
    };

    bool has_mark(const std::string &marks, const char mark)
    {
      return marks.find(mark) != std::string::npos;
    }
  } // namespace

  std::optional<double> to_number(std::string_view text)
  {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);
    double value = 0;
    const char *const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc())
      return {};
    if (stop == end)
      return value;

    // A decimal comma, or Fortran's exponent.
    if (stop + 1 == end || !has_mark(",Dd", *stop))
      return {};
    std::string usual(text);
    usual[stop - text.data()] = *stop == ',' ? '.' : 'e';
    return to_number(usual);
  }

  bool Numerals::is_number(const std::string &text)
  {
    const Readings readings(text);
    return readings.plain || readings.grouped;
  }

  void Numerals::learn(const std::string &text)
  {
    const Readings readings(text);
    if (readings.plain.has_value() == readings.grouped.has_value())
      return;
    for (const char mark : {',', '.'})
      if (std::string &marks = mark == readings.group_mark ? group_marks : decimal_marks;
          has_mark(text, mark) && !has_mark(marks, mark))
        marks += mark;
  }

  double Numerals::read(const std::string &text) const
  {
    const Readings readings(text);
    if (!readings.grouped)
    {
      if (readings.plain)
        return *readings.plain;
      throw ExcBadInput(text.empty() ? "the value is missing" : in_quotes(text) + " is not a finite number");
    }
    const char mark = readings.group_mark;
    const bool is_decimal =
      has_mark(decimal_marks, mark) || (mark == '.' && decimal_marks.empty() && !has_mark(group_marks, mark));
    if (!readings.plain)
      return *readings.grouped;
    AssertThrow(is_decimal != has_mark(group_marks, mark),
                ExcBadInput(concat(in_quotes(text), " is ambiguous: its '", mark,
                                   "' may part decimals or thousands. Save the table with decimal points, "
                                   "and no marks between thousands")));
    return is_decimal ? *readings.plain : *readings.grouped;
  }
} // namespace fvsdg::internal
