#include "limiters/bounds.h"

namespace fvsdg::internal
{
  Bounds::Bounds(const Grid &grid, const unsigned int n_components)
    : grid(grid), n_components(n_components),
      at_points(grid.basis->modes.values(grid.basis->check_points(grid.has_hanging_faces))),
      centres(n_components), radii(n_components), values(n_components * at_points.rows())
  {
    Assert(at_points.rows() >= grid.shape().n_faces(), dealii::ExcInternalError());
  }

  Pack Bounds::theta(const InvariantSet &set, const Pack *means, const Pack *modes)
  {
    at_points.apply(modes, values.data(), n_components);
    return set.theta(means, at_points.rows(), values.data());
  }

  void Bounds::enforce(const InvariantSet &set, const Pack *means, Pack *modes)
  {
    const Pack share = theta(set, means, modes);
    for (unsigned int c = 0; c < n_components; ++c)
      scale_towards_mean(share, means[c], grid.n_modes(), modes + c * grid.n_modes());
  }

  void Bounds::enforce_if_needed(const InvariantSet &set, const Pack *means, Pack *modes)
  {
    grid.kernels->deviations(n_components, modes, values.data(), radii.data());
    for (unsigned int c = 0; c < n_components; ++c)
      centres[c] = modes[c * grid.n_modes()];
    if (any_positive(set.may_be_left(means, centres.data(), radii.data())))
      enforce(set, means, modes);
  }
} // namespace fvsdg::internal
