#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fvsdg::internal
{
  /// The value of a text that is one number and no more, with a decimal point or comma. It may be infinite or
  /// NaN.
  std::optional<double> to_number(std::string_view text);

  /// Reads numbers as spreadsheets write them, with marks between the thousands. Whether `1,234` is more than
  /// a thousand shows only in the other numbers of a file.
  class Numerals
  {
  public:
    /// Whether the text is a finite number in any way of writing.
    static bool is_number(const std::string &text);

    /// Takes note of how a number of the file is written.
    void learn(const std::string &text);

    /// Throws ExcBadInput if the text is no finite number, or may be two.
    double read(const std::string &text) const;

  private:
    /// The marks that have been seen, beyond doubt, before decimals and between thousands.
    std::string decimal_marks, group_marks;
  };
} // namespace fvsdg::internal
