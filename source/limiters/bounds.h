#pragma once

#include "limiters/pack_view.h"
#include <fvsdg/base/stage.h>

namespace fvsdg::internal
{
  /// Zhang and Shu's scaling towards the mean, for the pack that a view has loaded.
  class Bounds
  {
  public:
    /// The view must outlive the object.
    explicit Bounds(PackView &view);

    /// Whether the settings and the equation have any bound.
    static bool exist(const EquationModel &equation, const LimiterSettings &settings);

    /// Positive in the lanes that a quick test cannot clear.
    Pack doubt();

    /// Chooses a scalar's range. At first it is that of a last stage.
    void set_stage(const Stage &stage);

    void enforce();

  private:
    Pack share_within_range() const;

    PackView &view;
    const Matrix at_points;
    std::vector<Pack> centres, values;
    std::array<double, 2> range{};
  };

  /// The largest CFL number at which an Euler step with a monotone flux keeps the means within bounds.
  double bound_preserving_cfl(const Basis &basis);
} // namespace fvsdg::internal
