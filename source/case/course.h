#pragma once

#include <string>

namespace fvsdg::internal
{
  /// How a run goes from its start to its end, if it is not in time from an expression.
  struct Course
  {
    bool is_steady = false;
  };
} // namespace fvsdg::internal
