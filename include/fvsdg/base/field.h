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

    /// If false, the field is evaluated once a point and kept.
    bool depends_on_time = false;
  };

  /// A right-hand side S(x, t, u).
  struct Source
  {
    /// Writes one value an equation. An empty function means that there is no source.
    std::function<void(const Position &x, double t, const double *conserved, double *values)> evaluate;

    /// If true, the source depends on `x` alone, and is evaluated once a point and kept.
    bool is_constant = false;
  };
} // namespace fvsdg
