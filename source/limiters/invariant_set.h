#pragma once

#include "basis/basis.h"

#include <fvsdg/base/numbers.h>
#include <fvsdg/base/stage.h>
#include <fvsdg/internal/model.h>
#include <fvsdg/limiters/limiter_settings.h>

namespace fvsdg::internal
{
  /// The convex set of states that a solution must stay in: the equation's positive quantities are positive,
  /// and a scalar is within its range. Arrays are as for EquationModel.
  class InvariantSet
  {
  public:
    /// The equation must outlive the object. Throws ExcBadInput for a range that is upside down.
    explicit InvariantSet(const EquationModel &equation,
                          const std::optional<std::array<double, 2>> &range = {});

    /// The set that the settings give a stage, whether or not they have it preserved.
    InvariantSet(const EquationModel &equation, const LimiterSettings &settings, const Stage &stage);

    /// Whether any state is outside.
    bool is_bounded() const { return range || !equation.positive_names.empty(); }

    /// Whether means can leave it unnoticed, so that steps have to keep to bound_preserving_cfl().
    bool limits_step() const { return range.has_value(); }

    /// How far apart two states can be; 0 if there is no limit.
    double diameter() const { return range ? (*range)[1] - (*range)[0] : 0; }

    /// Whether a state is in the set, and clear of a vacuum.
    bool contains(const double *state) const;

    /// How far a scalar may change either way.
    Pack room(const Pack &value) const;

    /// Positive in the lanes where theta() may be below 1 for states within `radii` of `centre`.
    Pack may_be_left(const Pack *mean, const Pack *centre, const Pack *radii) const;

    /// The largest θ ≤ 1 for which mean + θ (state - mean) is in the set at all points (Zhang and Shu,
    /// J. Comput. Phys. 229, 2010, pages 3091 and 8918).
    Pack theta(const Pack *mean, unsigned int n_points, const Pack *states) const;

  private:
    const EquationModel &equation;
    std::optional<std::array<double, 2>> range;
  };

  /// The settings with no range unless it is to be kept. Its width still serves as the scale.
  LimiterSettings without_idle_range(LimiterSettings settings, const EquationModel &equation);

  /// The largest CFL number at which an Euler step with a monotone flux keeps the means in the set.
  double bound_preserving_cfl(const Basis &basis);
} // namespace fvsdg::internal
