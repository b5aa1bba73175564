#pragma once

#include <array>
#include <functional>

namespace fvsdg
{
  /// A place. Coordinates beyond the problem's dimension are zero.
  using Position = std::array<double, 3>;

  /// Given data that vary in space and time, such as a boundary state.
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

    /// Marks the absence of a cell, a face, a component or a table.
    constexpr unsigned int none = ~0U;

    /// Data of the form field(x, t) · time_factor(t). A steady field is sampled once, whatever its factor.
    struct GivenField
    {
      Field field = {};
      unsigned int n_components = 0;
      /// May be empty.
      std::function<double(double)> time_factor = {};

      bool depends_on_time() const { return is_unsteady(field) || time_factor; }
      double factor(const double time) const { return time_factor ? time_factor(time) : 1; }
    };
  } // namespace internal
} // namespace fvsdg
