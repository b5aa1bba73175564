#pragma once

#include <fvsdg/base/field.h>

#include <string>
#include <string_view>

namespace fvsdg::internal
{
  /// Walks through the words of a mesh file, and through its binary numbers. What it refuses, it refuses with
  /// the number of the line, or in a binary file of the byte.
  class WordReader
  {
  public:
    explicit WordReader(const std::string_view text) : text(text) {}

    /// Whether only white space is left.
    bool at_end();

    /// The next word.
    std::string_view word();

    /// What is left of the current line, without white space around it.
    std::string_view rest_of_line();

    /// Moves behind the line of the next word, and returns a reader of that line alone.
    WordReader line();

    /// What stands before the next `=` on this line, which is passed too. Refuses a line without one.
    std::string_view keyword();

    /// Moves behind the next occurrence of `marker`.
    void skip_past(std::string_view marker);

    /// Skips the lines that start with this mark.
    void skip_comments(char mark);

    /// From the next line on, numbers are binary, and count() and tag() take so many bytes.
    void start_binary(unsigned int n_bytes);
    void end_binary() { size_bytes = 0; }

    void skip_bytes(std::size_t n);

    /// Reads a binary 1, which tells the order of the bytes.
    void read_byte_order();

    /// The next word as a whole number.
    long long integer();

    /// The next word as the number of entries that follow, for which the text must have room.
    std::size_t count();

    /// The next word as the number by which a node or an element goes.
    long long tag();

    /// The next word as a finite number.
    double real();

    /// The next three words as coordinates.
    Position position();

    /// The start of a word, in quotes and without what cannot be printed.
    static std::string shown(std::string_view word);

    /// Throws ExcBadInput.
    [[noreturn]] void refuse(const std::string &cause) const;

  private:
    template <typename Number>
    Number binary();

    std::string_view text;
    std::size_t cursor = 0;
    bool is_one_line = false, is_binary_file = false, swaps_bytes = false;

    /// 0 while numbers are text.
    unsigned int size_bytes = 0;
  };
} // namespace fvsdg::internal
