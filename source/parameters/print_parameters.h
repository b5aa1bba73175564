#pragma once

#include <ostream>

namespace fvsdg::internal
{
  class ParameterFile;

  /// The forms in which parameters can be printed.
  enum class ParameterFormat
  {
    prm,     ///< The current values with their documentation; ParameterFile reads it back.
    json,    ///< The current values alone; ParameterFile reads it back.
    markdown ///< A reference with defaults, choices and descriptions, under second-level headings.
  };

  /// Prints all entries in the order of their declaration, those of a section before its subsections.
  void print_parameters(const ParameterFile &file, std::ostream &out, ParameterFormat format);
} // namespace fvsdg::internal
