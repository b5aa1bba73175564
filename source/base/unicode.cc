#include "base/unicode.h"

namespace fvsdg::internal
{
  namespace
  {
    /// How many bytes follow the first in the shortest form.
    unsigned int n_trailing(const char32_t code)
    {
      return code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    }
  } // namespace

  std::optional<char32_t> take_utf8(std::string_view &text)
  {
    const auto byte = [&](const std::size_t i) -> char32_t
    { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0xff; };
    const unsigned int n = byte(0) < 0xc0 ? 0 : byte(0) < 0xe0 ? 1 : byte(0) < 0xf0 ? 2 : 3;
    char32_t code = n == 0 ? byte(0) : byte(0) & (0x7fU >> (n + 1));
    bool is_whole = byte(0) < 0xf8;
    for (unsigned int i = 1; i <= n; ++i)
    {
      is_whole = is_whole && byte(i) >> 6 == 2;
      code = code << 6 | (byte(i) & 0x3f);
    }
    if (!is_whole || !is_character(code) || n_trailing(code) != n)
      return {};
    text.remove_prefix(n + 1);
    return code;
  }

  void append_utf8(std::string &text, const char32_t code)
  {
    const unsigned int n = n_trailing(code);
    text += static_cast<char>(n == 0 ? code : (0xff80U >> n & 0xff) | code >> 6 * n);
    for (unsigned int i = n; i-- > 0;)
      text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
  }
} // namespace fvsdg::internal
