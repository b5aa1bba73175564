#pragma once

#include <fvsdg/base/field.h>

#include <algorithm>
#include <cmath>

namespace fvsdg::internal
{
  /// What a mesh stands for: itself, or the body that it sweeps out round an axis or a point. The radius is
  /// its last coordinate.
  struct Symmetry
  {
    /// The number of angles round which it turns: 0, 1 for axial symmetry, or 2 for spherical.
    unsigned int n_angles = 0;

    /// The number of the coordinate that is the radius.
    unsigned int radial = 0;

    explicit operator bool() const { return n_angles > 0; }

    /// What a unit of the mesh's volume or area stands for: 1, 2 π r, or 4 π r².
    double weight(const Position &x) const
    {
      const double r = std::max(x[radial], 0.);
      return n_angles == 0 ? 1 : n_angles == 1 ? 2 * M_PI * r : 4 * M_PI * r * r;
    }

    /// The derivative of that along the radius, where it has this value.
    double slope_at(const double weight) const
    {
      return n_angles == 1 ? 2 * M_PI : 4 * std::sqrt(M_PI * weight);
    }
  };
} // namespace fvsdg::internal
