#include "limiters/bounds.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  Bounds::Bounds(PackView &view)
    : view(view),
      at_points(view.grid.basis->modes.values(view.grid.basis->check_points(view.grid.has_hanging_faces))),
      centres(view.n_components), values(view.n_components * at_points.rows())
  {
    set_stage({});
  }

  void Bounds::set_stage(const Stage &stage)
  {
    const LimiterSettings &settings = view.settings;
    range = (!stage.is_last && settings.inner_stage_range ? settings.inner_stage_range : settings.range)
              .value_or(range);
  }

  bool Bounds::exist(const EquationModel &equation, const LimiterSettings &settings)
  {
    return settings.preserve_bounds &&
           (!equation.positive_names.empty() || (equation.n_components == 1 && settings.range));
  }

  Pack Bounds::doubt()
  {
    for (unsigned int c = 0; c < view.n_components; ++c)
      centres[c] = view.modes[c * view.n_modes];
    if (view.equation.positive_names.empty())
    {
      const auto [lowest, highest] = range;
      return math::min(view.radii[0], view.radii[0] - math::min(centres[0] - lowest, highest - centres[0]));
    }

    // A constant has nothing to scale, as on dry land.
    Pack varies = 0.;
    for (const Pack &radius : view.radii)
      varies += radius;
    const Pack unclear =
      1. - view.equation.is_well_inside(view.means.data(), centres.data(), view.radii.data());
    return math::min(varies, unclear);
  }

  Pack Bounds::share_within_range() const
  {
    const Pack &mean = view.means[0];
    Pack low = mean, high = mean;
    for (const Pack &value : values)
    {
      low = math::min(low, value);
      high = math::max(high, value);
    }
    const auto share = [](const Pack &room, const Pack &needed) {
      return math::if_less(room, needed, math::max(room, Pack(0.)) * math::inverse_or_zero(needed), Pack(1.));
    };
    const auto [lowest, highest] = range;
    return math::min(share(mean - lowest, mean - low), share(highest - mean, high - mean));
  }

  void Bounds::enforce()
  {
    at_points.apply(view.modes.data(), values.data(), view.n_components);
    const Pack share = view.equation.positive_names.empty()
                         ? share_within_range()
                         : view.equation.admissible_share(view.means.data(), at_points.rows(), values.data());

    for (unsigned int c = 0; c < view.n_components; ++c)
    {
      Pack *modes = &view.modes[c * view.n_modes];
      modes[0] = math::if_less(share, Pack(1.), view.means[c] + share * (modes[0] - view.means[c]), modes[0]);
      for (unsigned int m = 1; m < view.n_modes; ++m)
        modes[m] *= share;
    }
  }

  double bound_preserving_cfl(const Basis &basis)
  {
    // The weight of an end point in the Gauss-Lobatto rule that is exact for the degree.
    const unsigned int n = (basis.degree + 4) / 2;
    return basis.degree == 0 ? 1 : (basis.shape.is_triangle ? 2. / 3 : 1.) / (n * (n - 1));
  }
} // namespace fvsdg::internal
