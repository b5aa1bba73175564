#pragma once

#include <array>
#include <functional>

namespace fvsdg
{
  /// A place. Coordinates beyond the problem's dimension are zero.
  using Position = std::array<double, 3>;

  /// Given data that vary in space and time: a boundary state, a velocity, a bottom elevation.
  struct Field
  {
    /// Writes all components at place `x` and time `t`. An empty function means that there is no field.
    std::function<void(const Position &x, double t, double *values)> evaluate;

    /// Set it to false where you can: the field is then evaluated once a point and kept.
    bool depends_on_time = true;
  };

  /// A right-hand side S(x, t, u).
  struct Source
  {
    /// Writes one value an equation. An empty function means that there is no source.
    std::function<void(const Position &x, double t, const double *conserved, double *values)> evaluate;

    /// If this and `depends_on_state` are false, the source is evaluated once a point and kept.
    bool depends_on_time = true;

    /// Whether `conserved` is read.
    bool depends_on_state = true;
  };

  namespace internal
  {
    /// Whether there is a field, and it may change.
    inline bool is_unsteady(const Field &field)
    {
      return field.evaluate && field.depends_on_time;
    }
  } // namespace internal
} // namespace fvsdg
