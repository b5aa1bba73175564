#include "limiters/bounds.h"

namespace fvsdg::internal
{
  Bounds::Bounds(const Grid &grid, const EquationModel &equation)
    : grid(grid), equation(equation), n_components(equation.n_components),
      at_points(grid.basis->modes.values(grid.basis->check_points(grid.has_hanging_faces))),
      centres(n_components), radii(n_components), values(n_components * at_points.rows()),
      moved_means(n_components), moved_modes(n_components * grid.n_modes())
  {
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

  void Bounds::move_with(const Pack *means, const unsigned int count, const Pack *states, Pack *result) const
  {
    std::copy_n(states, n_components * count, result);
    const Pack *density = states + equation.density * count, inverse = 1. / means[equation.density];
    Pack *energy = result + equation.energy * count;
    for (unsigned int c = equation.momentum; equation.is_momentum(c); ++c)
    {
      const Pack velocity = means[c] * inverse;
      for (unsigned int i = 0; i < count; ++i)
      {
        const Pack momentum = states[c * count + i], relative = momentum - velocity * density[i];
        result[c * count + i] = relative;
        energy[i] -= 0.5 * velocity * (momentum + relative);
      }
    }
  }

  // The pressure is the same for any observer, and is bounded best by one who sees no kinetic energy.
  Pack Bounds::doubt(const InvariantSet &set, const Pack *means, const Pack *modes)
  {
    if (equation.energy != none)
    {
      move_with(means, 1, means, moved_means.data());
      move_with(means, grid.n_modes(), modes, moved_modes.data());
      means = moved_means.data();
      modes = moved_modes.data();
    }
    grid.kernels->radii(n_components, modes, radii.data());
    for (unsigned int c = 0; c < n_components; ++c)
      centres[c] = modes[c * grid.n_modes()];
    return set.may_be_left(means, centres.data(), radii.data());
  }
} // namespace fvsdg::internal
