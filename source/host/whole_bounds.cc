#include "host/whole_bounds.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  WholeBounds::WholeBounds(const HostSpace &space)
    : space(space), n(space.n_components), n_shapes(space.n_shapes), means(n), radii(n),
      modes(space.row_length), deviations(n * n_shapes), values(n * space.at_check_points.rows())
  {
    for (unsigned int p = 0; p < space.at_check_points.rows(); ++p)
    {
      double sum = 0;
      for (unsigned int i = 0; i < n_shapes; ++i)
        sum += std::abs(space.at_check_points(p, i));
      lebesgue_constant = std::max(lebesgue_constant, sum);
    }
    for (unsigned int i = 0; i < n_shapes; ++i)
      one.emplace_back(space.from_modes(i, 0));
  }

  Pack WholeBounds::may_leave(const InvariantSet &set, const Grid::CellPack &pack, const Pack *coefficients,
                              const Pack *of_part)
  {
    space.grid->means(pack, n, of_part, means.data());
    for (unsigned int c = 0; c < n; ++c, coefficients += n_shapes)
    {
      const Pack mean = means[c];
      const auto distance = [&](const unsigned int i)
      { return math::abs(Pack(coefficients[i] - mean * one[i])); };
      Pack largest = 0.;
      for (unsigned int i = 0; i < n_shapes; i += 2)
        largest = math::max(largest, math::max(distance(i), distance(std::min(i + 1, n_shapes - 1))));
      // A constant has nothing to scale, whatever round-off makes of its mean.
      radii[c] = math::if_less(Pack(1e-14 * math::abs(mean)), largest, lebesgue_constant * largest, 0.);
    }
    return set.may_be_left(means.data(), means.data(), radii.data());
  }

  void WholeBounds::enforce(const InvariantSet &set, const Grid::CellPack &pack, double *entries)
  {
    space.load(pack, entries, deviations.data());
    space.find_modes(pack, deviations.data(), modes.data());
    const Pack is_doubtful = may_leave(set, pack, deviations.data(), modes.data()) *
                             space.physics->equation->is_admissible(means.data());
    if (!any_positive(is_doubtful))
      return;

    const unsigned int n_points = space.at_check_points.rows();
    for (unsigned int j = 0; j < deviations.size(); ++j)
      deviations[j] -= means[j / n_shapes] * one[j % n_shapes];
    space.at_check_points.apply(deviations.data(), values.data(), n);
    for (unsigned int i = 0; i < values.size(); ++i)
      values[i] += means[i / n_points];
    const Pack theta = set.theta(means.data(), n_points, values.data());
    for (unsigned int l = 0; l < pack.count; ++l)
      for (unsigned int j = 0; is_doubtful[l] > 0 && theta[l] < 1 && j < deviations.size(); ++j)
        entries[space.places(pack.cells[l])[j]] =
          means[j / n_shapes][l] * one[j % n_shapes][l] + theta[l] * deviations[j][l];
  }
} // namespace fvsdg::internal
