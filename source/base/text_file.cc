#include "base/text_file.h"
#include "base/text.h"
#include "base/unicode.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>

namespace fvsdg::internal
{
  namespace
  {

    std::string read_bytes(const std::string &path, const std::size_t max_bytes)
    {
      std::error_code ignored;
      AssertThrow(!std::filesystem::is_directory(path, ignored),
                  ExcBadInput(concat("'", path, "' is a directory, not a file")));
      std::ifstream stream(path, std::ios::binary);
      const int cause = errno;
      AssertThrow(stream.is_open(), ExcBadInput(concat("cannot open '", path, "': ", std::strerror(cause))));

      // In blocks, because a pipe does not know its size.
      std::string bytes;
      std::array<char, 4096> block;
      while (stream.read(block.data(), block.size()).gcount() > 0)
      {
        bytes.append(block.data(), stream.gcount());
        AssertThrow(bytes.size() <= max_bytes,
                    ExcBadInput(concat("'", path, "' is larger than the limit of ", max_bytes, " bytes")));
      }
      AssertThrow(!stream.bad(), ExcBadInput(concat("cannot read '", path, "'")));
      return bytes;
    }

    /// UTF-16 or UTF-32 as UTF-8. A broken character becomes a zero, which marks the file as binary.
    template <typename Unit>
    std::string from_wide(const std::string &bytes, const bool big_endian)
    {
      std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
      for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i)
      {
        const std::size_t place = big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
        units[i / sizeof(Unit)] |= char32_t(static_cast<unsigned char>(bytes[i])) << (8 * place);
      }

      std::string text;
      for (std::size_t i = 0; i < units.size(); ++i)
      {
        char32_t code = units[i];
        if (sizeof(Unit) == 2 && code >> 10 == 0x36 && units[i + 1] >> 10 == 0x37)
          code = 0x10000 + ((code & 0x3ff) << 10 | (units[++i] & 0x3ff));
        append_utf8(text, is_character(code) ? code : 0);
      }
      return bytes.size() % sizeof(Unit) == 0 ? text : text + '\0';
    }

    /// Keeps what is valid UTF-8 and reads every other byte as Latin-1, so files edited in both survive.
    std::string from_narrow(const std::string &bytes)
    {
      constexpr unsigned char windows_dash = 0x96;
      std::string text;
      for (std::string_view rest = bytes; !rest.empty();)
        if (const std::optional<char32_t> code = take_utf8(rest))
          append_utf8(text, *code);
        else
        {
          const unsigned char byte = rest.front();
          append_utf8(text, byte == windows_dash ? '-' : byte);
          rest.remove_prefix(1);
        }
      return text;
    }

    std::string to_utf8(std::string bytes)
    {
      if (std::all_of(bytes.begin(), bytes.end(), [](const unsigned char c) { return c > 0 && c < 0x80; }))
        return bytes;

      using namespace std::string_literals;
      const auto starts_with = [&](const std::string &mark) { return bytes.rfind(mark, 0) == 0; };
      if (starts_with("\xff\xfe\0\0"s) || starts_with("\0\0\xfe\xff"s))
        return from_wide<char32_t>(bytes, bytes[0] == '\0');
      if (starts_with("\xff\xfe") || starts_with("\xfe\xff"))
        return from_wide<char16_t>(bytes, bytes[0] == '\xfe');

      // Without a mark, UTF-16 shows in the zero half of each ASCII character.
      std::array<std::size_t, 2> n_zeros = {};
      for (std::size_t i = 0; i < bytes.size(); ++i)
        n_zeros[i % 2] += bytes[i] == '\0';
      if (std::max(n_zeros[0], n_zeros[1]) > bytes.size() / 8)
        return from_wide<char16_t>(bytes, n_zeros[0] > n_zeros[1]);
      return from_narrow(bytes);
    }
  } // namespace

  std::string read_text_file(const std::string &path, const std::size_t max_bytes)
  {
    return plain_text(read_text_with_tabs(path, max_bytes));
  }

  std::string read_text_with_tabs(const std::string &path, const std::size_t max_bytes)
  {
    std::string text = to_utf8(read_bytes(path, max_bytes));

    constexpr char dos_end_of_file = '\x1a';
    if (!text.empty() && text.back() == dos_end_of_file)
      text.pop_back();
    std::size_t length = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] != '\r' || text[i + 1] != '\n')
        text[length++] = text[i];
    text.resize(length);
    std::replace(text.begin(), text.end(), '\r', '\n');
    std::replace(text.begin(), text.end(), '\f', ' ');
    text = plain_text_with_tabs(std::move(text));

    const auto is_control = [](const unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; };
    const auto control = std::find_if(text.begin(), text.end(), is_control);
    AssertThrow(control == text.end(),
                ExcBadInput(concat("'", path, "' is not a text file: it has binary data in line ",
                                   std::count(text.begin(), control, '\n') + 1)));
    return text;
  }
} // namespace fvsdg::internal
