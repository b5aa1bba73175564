#include "limiters/invariant_set.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  InvariantSet::InvariantSet(const EquationModel &equation, const std::optional<std::array<double, 2>> &range)
    : equation(equation), range(equation.n_components == 1 ? range : std::nullopt)
  {
    AssertThrow(!range || (*range)[0] <= (*range)[1],
                ExcBadInput("A scalar's range must start with its least value."));
  }

  InvariantSet::InvariantSet(const EquationModel &equation, const LimiterSettings &settings,
                             const Stage &stage)
    : InvariantSet(equation, !stage.is_last && settings.range && settings.inner_stage_range
                               ? settings.inner_stage_range
                               : settings.range)
  {
  }

  bool InvariantSet::contains(const double *state) const
  {
    std::vector<double> quantities(equation.positive_names.size());
    equation.positive_quantities(state, quantities.data());
    return (!range || (*state >= (*range)[0] && *state <= (*range)[1])) &&
           std::all_of(quantities.begin(), quantities.end(),
                       [](const double quantity) { return quantity > 0; });
  }

  Pack InvariantSet::room(const Pack &value) const
  {
    return range ? math::max(math::min(value - (*range)[0], (*range)[1] - value), Pack(0.))
                 : Pack(std::numeric_limits<double>::max());
  }

  Pack InvariantSet::may_be_left(const Pack *mean, const Pack *centre, const Pack *radii) const
  {
    Pack doubt =
      equation.positive_names.empty() ? Pack(0.) : 1. - equation.is_well_inside(mean, centre, radii);
    if (range)
      doubt = math::max(doubt, *radii - math::min(*centre - (*range)[0], (*range)[1] - *centre));

    // A constant has nothing to scale.
    Pack variation = 0.;
    for (unsigned int c = 0; c < equation.n_components; ++c)
      variation += radii[c];
    return math::min(variation, doubt);
  }

  Pack InvariantSet::theta(const Pack *mean, const unsigned int n_points, const Pack *states) const
  {
    const Pack positive =
      equation.positive_names.empty() ? Pack(1.) : equation.admissible_theta(mean, n_points, states);
    if (!range)
      return positive;

    Pack low = *mean, high = *mean;
    for (unsigned int p = 0; p < n_points; ++p)
    {
      low = math::min(low, states[p]);
      high = math::max(high, states[p]);
    }
    const auto ratio = [](const Pack &room, const Pack &needed) {
      return math::if_less(room, needed, math::max(room, Pack(0.)) * math::inverse_or_zero(needed), Pack(1.));
    };
    return math::min(
      positive, math::min(ratio(*mean - (*range)[0], *mean - low), ratio((*range)[1] - *mean, high - *mean)));
  }

  LimiterSettings without_idle_range(LimiterSettings settings, const EquationModel &equation)
  {
    if (settings.scalar_scale == 0)
      settings.scalar_scale = InvariantSet(equation, settings, {}).diameter();
    if (!settings.preserve_bounds)
      settings.range.reset();
    return settings;
  }

  // The weight of an end point in the Gauss-Lobatto rule that is exact for the degree (Zhang and Shu, as
  // above), and 2/3 of that on triangles (Zhang, Xia and Shu, J. Sci. Comput. 50, 2012).
  double bound_preserving_cfl(const Basis &basis)
  {
    const unsigned int n = (basis.degree + 4) / 2;
    return basis.degree == 0 ? 1 : (basis.shape.is_triangle ? 2. / 3 : 1.) / (n * (n - 1));
  }
} // namespace fvsdg::internal
