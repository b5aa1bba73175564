#include "limiters/density_floor.h"

namespace fvsdg::internal
{
  double DensityFloor::floor_of(const unsigned int cell) const
  {
    const unsigned int c = view.equation.density;
    const auto mean_of = [&](const unsigned int other) { return view.neighborhood.means(other)[c]; };
    unsigned int lightest = none;
    double height = 0, least = std::numeric_limits<double>::max();
    const double own = mean_of(cell);
    view.neighborhood.for_each_neighbor(cell,
                                        [&](const unsigned int other)
                                        {
                                          const double mean = mean_of(other);
                                          height = std::max(height, std::abs(mean - own));
                                          lightest = mean < least ? other : lightest;
                                          least = std::min(least, mean);
                                        });
    if (height == 0 || lightest == none)
      return 0;

    double slope = 0;
    for (unsigned int f = 0; f < view.n_faces; ++f)
      slope = std::max(slope, std::abs(view.neighborhood.face_deviations(lightest, f)[c]));
    const double dip = indicator::smooth_dip * slope * std::min(slope / height, 1.);
    return (1 - indicator::largest_undershoot) * (std::min(own, least) - dip);
  }

  Pack DensityFloor::theta(const Pack &left_out)
  {
    // The floor is never above `highest`, which spares most cells a look at their neighbours.
    const unsigned int c = view.equation.density;
    const Pack &mean = view.means[c],
               highest = (1 - indicator::largest_undershoot) * view.least_mean_around(c),
               bound = view.modes[c * view.n_modes] - view.radii[c];
    const auto below_highest = [&](const Pack &value)
    { return math::if_less(Pack(0.), left_out, Pack(0.), highest - value); };
    if (!any_positive(below_highest(bound)))
      return 1.;
    const Pack low = math::min(mean, view.grid.kernels->least_on_lattice(&view.modes[c * view.n_modes])),
               doubt = below_highest(math::max(low, bound));
    if (!any_positive(doubt))
      return 1.;

    const Pack floor =
      make_pack([&](const unsigned int l) { return doubt[l] > 0 ? floor_of(view.pack.cells[l]) : 0; });

    // What is left at a floor of zero is the business of Bounds.
    const Pack is_breached = math::min(floor, floor - low);
    return math::if_less(Pack(0.), is_breached, (mean - floor) * math::inverse_or_zero(mean - low), Pack(1.));
  }

  void DensityFloor::enforce()
  {
    view.grid.kernels->radii(view.n_components, view.modes.data(), view.radii.data());
    view.shrink(theta());
  }
} // namespace fvsdg::internal
