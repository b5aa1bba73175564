#pragma once

#include <deal.II/base/exceptions.h>

#include <sstream>
#include <string>

namespace fvsdg
{
  /// The input is at fault. The message names the cause and, where there is one, the remedy.
  DeclException1(ExcBadInput, std::string, << arg1);

  /// A run with valid input cannot go on.
  DeclException1(ExcRunFailed, std::string, << arg1);

  namespace internal
  {
    /// All arguments, streamed into one string.
    template <typename... Parts>
    std::string concat(const Parts &...parts)
    {
      std::ostringstream stream;
      (stream << ... << parts);
      return stream.str();
    }

    /// What an exception says, without the banner and stack trace that deal.II adds.
    std::string message_of(const std::exception &exception);
  } // namespace internal
} // namespace fvsdg
