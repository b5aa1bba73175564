#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fvsdg::internal
{
  /// Whether this is a Unicode scalar value: within the range, and no half of a surrogate pair.
  constexpr bool is_character(const char32_t code)
  {
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  }

  /// Takes the first character off a text in UTF-8 (RFC 3629). If the text starts with none, it stays as it
  /// is.
  std::optional<char32_t> take_utf8(std::string_view &text);

  void append_utf8(std::string &text, char32_t code);
} // namespace fvsdg::internal
