#pragma once

#include <cstddef>
#include <string>

namespace fvsdg::internal
{
  /// The content of a text file as UTF-8 with `\n` line ends, passed through plain_text(). The file may be
  /// UTF-8 or UTF-16 with or without a byte-order mark, UTF-32 with one, or Latin-1.
  ///
  /// Throws ExcBadInput if the file is missing, a directory, binary, or longer than `max_bytes`.
  std::string read_text_file(const std::string &path, std::size_t max_bytes = std::size_t(16) << 20);

  /// The same, but tabs stay.
  std::string read_text_with_tabs(const std::string &path, std::size_t max_bytes);
} // namespace fvsdg::internal
