#include "mesh/word_reader.h"

#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace fvsdg::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \t\r\n";

    template <typename Number>
    Number read_number(WordReader &reader, const char *what)
    {
      const std::string_view word = reader.word();
      const char *const end = word.data() + word.size();
      Number value = 0;
      const auto [stop, error] = std::from_chars(word.data() + (word[0] == '+'), end, value);
      if (error != std::errc() || stop != end || !(std::abs(static_cast<double>(value)) < 1e100))
        reader.refuse(concat("expected ", what, ", found ", WordReader::shown(word), "."));
      return value;
    }

  } // namespace

  bool WordReader::at_end()
  {
    cursor = std::min(text.find_first_not_of(white_space, cursor), text.size());
    return cursor == text.size();
  }

  std::string_view WordReader::word()
  {
    if (at_end())
      refuse(is_one_line ? "the line ends too early." : "the file ends too early.");
    const std::size_t start = cursor;
    cursor = std::min(text.find_first_of(white_space, start), text.size());
    return text.substr(start, cursor - start);
  }

  std::string_view WordReader::rest_of_line()
  {
    std::string_view line = text.substr(cursor, text.find('\n', cursor) - cursor);
    cursor += line.size();
    line.remove_prefix(std::min(line.find_first_not_of(white_space), line.size()));
    return line.substr(0, line.find_last_not_of(white_space) + 1);
  }

  WordReader WordReader::line()
  {
    if (at_end())
      refuse("the file ends too early.");
    WordReader result = *this;
    rest_of_line();
    result.text = text.substr(0, cursor);
    result.is_one_line = true;
    return result;
  }

  std::string_view WordReader::keyword()
  {
    WordReader ahead = *this;
    const std::string_view first = ahead.word();
    const std::size_t start = ahead.cursor - first.size(), end = text.find_first_of("=\n", start);
    if (end == std::string_view::npos || text[end] != '=')
      ahead.refuse(concat("expected a keyword and '=', found ", shown(first),
                          ". The count of the lines before it may be too small."));
    cursor = end + 1;
    return text.substr(start, end - start);
  }

  void WordReader::skip_past(const std::string_view marker)
  {
    const std::size_t found = text.find(marker, cursor);
    if (found == std::string_view::npos)
      refuse(concat("no ", shown(marker), " follows."));
    cursor = found + marker.size();
  }

  void WordReader::skip_comments(const char mark)
  {
    while (!at_end() && text[cursor] == mark)
      rest_of_line();
  }

  void WordReader::start_binary(const unsigned int n_bytes)
  {
    rest_of_line();
    cursor = std::min(cursor + 1, text.size());
    size_bytes = n_bytes;
    is_binary_file = true;
  }

  void WordReader::skip_bytes(const std::size_t n)
  {
    if (n > text.size() - cursor)
      refuse("the file ends too early.");
    cursor += n;
  }

  template <typename Number>
  Number WordReader::binary()
  {
    std::array<char, sizeof(Number)> bytes{};
    text.copy(bytes.data(), bytes.size(), cursor);
    skip_bytes(bytes.size());
    if (swaps_bytes)
      std::reverse(bytes.begin(), bytes.end());
    Number value = 0;
    std::memcpy(&value, bytes.data(), bytes.size());
    return value;
  }

  void WordReader::read_byte_order()
  {
    const auto one = binary<std::int32_t>();
    if (one != 1 && one != 1 << 24)
      refuse(
        "the file calls itself binary, but no binary 1 follows. A transfer as text may have changed it.");
    swaps_bytes = one != 1;
  }

  long long WordReader::integer()
  {
    return size_bytes > 0 ? binary<std::int32_t>() : read_number<long long>(*this, "a whole number");
  }

  long long WordReader::tag()
  {
    return size_bytes == 8 ? binary<std::int64_t>() : integer();
  }

  std::size_t WordReader::count()
  {
    const long long value = tag();
    if (value < 0 || static_cast<std::size_t>(value) > text.size() - cursor)
      refuse(concat("it announces ", value, " entries, but the file ends too early for that."));
    return value;
  }

  double WordReader::real()
  {
    if (size_bytes == 0)
      return read_number<double>(*this, "a number");
    const auto value = binary<double>();
    if (!(std::abs(value) < 1e100))
      refuse(concat("expected a coordinate, found ", value, "."));
    return value;
  }

  Position WordReader::position()
  {
    return {{real(), real(), real()}};
  }

  std::string WordReader::shown(const std::string_view word)
  {
    std::string start(word.substr(0, 30));
    std::replace_if(
      start.begin(), start.end(), [](const unsigned char c) { return c < ' ' || c > '~'; }, '?');
    return concat('\'', start, '\'');
  }

  void WordReader::refuse(const std::string &cause) const
  {
    AssertThrow(!is_binary_file, ExcBadInput(concat("Byte ", cursor, ": ", cause)));
    throw ExcBadInput(
      concat("Line ", 1 + std::count(text.begin(), text.begin() + cursor, '\n'), ": ", cause));
  }
} // namespace fvsdg::internal
