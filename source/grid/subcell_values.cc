#include "grid/subcell_values.h"

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  namespace
  {
    /// A limited difference over a subcell, and how far a value may be from the mean without passing a
    /// neighbour's.
    struct Slope
    {
      double rise = 0, room = 0;
    };

    /// From `value(i)`, the mean at place i of `n` along a line. It is van Leer's monotonised central slope
    /// (J. Comput. Phys. 23, 1977). At an end it is extrapolated, if the line bends no more than a parabola
    /// may.
    template <typename Value>
    Slope slope_at(const int place, const int n, const Value &value)
    {
      if (place > 0 && place + 1 < n)
      {
        const double below = value(place) - value(place - 1), above = value(place + 1) - value(place);
        const double room = std::min(std::abs(below), std::abs(above));
        return (below > 0) == (above > 0)
                 ? Slope{std::clamp(0.5 * (below + above), -2 * room, 2 * room), room}
                 : Slope();
      }
      double steepest = 0, bend = 0;
      for (int i = 1; i < n; ++i)
      {
        steepest = std::max(steepest, std::abs(value(i) - value(i - 1)));
        bend = std::max(bend, i + 1 < n ? std::abs(value(i + 1) - 2 * value(i) + value(i - 1)) : 0);
      }
      const int way = place == 0 ? 1 : -1;
      const double rise = way * (2 * value(place + way) - 1.5 * value(place) - 0.5 * value(place + 2 * way));
      return n > 3 && bend * n <= 2 * steepest ? Slope{rise, std::abs(rise)} : Slope();
    }
  } // namespace

  unsigned int SubcellValues::subcell_at(const Position &unit_point) const
  {
    unsigned int subcell = 0;
    for (unsigned int d = dim; d-- > 0;)
      subcell = subcell * n + static_cast<unsigned int>(std::clamp(unit_point[d] * n, 0., n - 1.));
    return subcell;
  }

  void SubcellValues::evaluate(const unsigned int cell, const unsigned int subcell,
                               const Position &unit_point, const Position &x, double *state) const
  {
    const int count = static_cast<int>(n), n_subcells = static_cast<int>(std::lround(std::pow(n, dim)));
    const double *own = rows->row(cell) + subcell, *below = own + n_components * n_subcells;

    // What `field(shift)`, the mean of the subcell so many numbers on, gains on the way to the point.
    const auto change = [&](const auto &field)
    {
      double sum = 0, room = 0;
      for (int d = 0, stride = 1; d < static_cast<int>(dim); ++d, stride *= count)
      {
        const int place = static_cast<int>(subcell) / stride % count;
        const Slope slope = slope_at(place, count, [&](const int i) { return field((i - place) * stride); });
        sum += slope.rise * std::clamp(unit_point[d] * n - place - 0.5, -0.5, 0.5);
        room = std::max(room, slope.room);
      }
      return std::clamp(sum, -room, room);
    };
    for (unsigned int c = 0; c < n_components; ++c)
      state[c] = own[c * n_subcells] +
                 change([&](const int shift) { return own[static_cast<int>(c) * n_subcells + shift]; });
    if (!is_admissible(state))
      for (unsigned int c = 0; c < n_components; ++c)
        state[c] = own[c * n_subcells];
    if (!offset.evaluate || !(*own > 0))
      return;

    // A pond, or deep water, has a smoother surface than depth. A sheet that runs down a slope has not.
    bool is_level = true, has_shore = false, is_alone = true;
    for (int d = 0, stride = 1; d < static_cast<int>(dim); ++d, stride *= count)
    {
      const int place = static_cast<int>(subcell) / stride % count;
      for (int i = std::max(-3, -place); i <= std::min(3, count - 1 - place); ++i)
        if (const double step = below[i * stride] - *below; !(own[i * stride] > 0))
        {
          has_shore = true;
          is_level = is_level && (std::abs(i) > 1 || step >= *own - 1e-12 * std::abs(*below));
        }
        else if (std::abs(i) == 1)
        {
          is_alone = false;
          is_level = is_level && std::abs(own[i * stride] - *own + step) <=
                                   0.5 * std::abs(step) + 1e-12 * (*own + std::abs(*below));
        }
    }
    double height = 0;
    offset.evaluate(x, 0, &height);
    is_level = is_level && !(is_alone && *own < 0.01 * (*below - height)); // A film fills no hollow.
    const double surface =
      *own + *below + (has_shore ? 0 : change([&](const int shift) { return own[shift] + below[shift]; }));
    if (const double depth = std::max(surface - height, 0.);
        is_level || (!has_shore && std::abs(height - *below) < 0.5 * *own))
    {
      for (unsigned int c = 1; c < n_components; ++c)
        state[c] *= state[0] > 0 ? depth / state[0] : 0;
      state[0] = depth;
    }
  }
} // namespace fvsdg::internal
