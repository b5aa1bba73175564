#pragma once

namespace fvsdg
{
  /// What a postprocessor is told of the Runge-Kutta stage that has just ended.
  struct Stage
  {
    /// The time that the vector stands for.
    double time = 0;

    /// The size of the whole step; 0 for initial data.
    double step = 0;

    /// Whether the vector is the result of the step.
    bool is_last = true;
  };
} // namespace fvsdg
