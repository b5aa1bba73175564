#include "limiters/pack_view.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  PackView::PackView(const Grid &grid, const EquationModel &equation, const LimiterSettings &settings,
                     const Bottom *bottom)
    : grid(grid), equation(equation), settings(settings), bottom(bottom), dim(grid.dim()),
      n_axes(grid.shape().n_axes()), n_components(equation.n_components), n_modes(grid.n_modes()),
      n_faces(grid.shape().n_faces()), neighborhood(grid, n_components, bottom),
      modes(n_components * n_modes), means(n_components), deviations(n_components * n_faces),
      radii(n_components), frame(n_components), inverse_extent(1 / grid.extent()),
      loaded_axes(grid.axes_length()), bottom_modes(n_modes), neighbor_estimates(2 * deviations.size()),
      work(n_components)
  {
  }

  void PackView::load(const Grid::CellPack &cells, const double *solution)
  {
    load_rows(solution, modes.size(), cells.cells, modes.data());
    load_rows(grid.axes.data(), loaded_axes.size(), cells.cells, loaded_axes.data());
    pack = cells;
    axes = loaded_axes.data();
    derive();
  }

  void PackView::adopt(const unsigned int number)
  {
    pack = grid.packs[number];
    axes = grid.axes_of_pack(number);
    derive();
  }

  void PackView::derive()
  {
    has_estimates = false;
    grid.means(pack, n_components, modes.data(), means.data());
    for (unsigned int c = 0; c < n_components; ++c)
      frame[c] = means[c];
    warm_up(frame.data());
    refresh();
  }

  void PackView::warm_up(Pack *state) const
  {
    if (!equation.is_gas || equation.is_water)
      return;
    // The internal energy as a share of the kinetic one, which is Mach 6 in air.
    constexpr double least_heat = 0.1;
    Pack &energy = state[n_components - 1], least = 0.;
    for (unsigned int c = 1; c + 1 < n_components; ++c)
      least += (1 + least_heat) / 2 * state[c] * state[c];
    if (any_positive(least - state[0] * energy))
      energy = math::if_less(state[0] * energy, least, least / state[0], energy);
  }

  void PackView::add_bottom(const double sign)
  {
    if (bottom == nullptr)
      return;
    // Mode 0 is left alone: only deviations are limited, and a thin layer would drown in round-off.
    if (sign > 0)
      bottom->load(pack.cells, modes.data(), bottom_modes.data());
    for (unsigned int m = 1; m < n_modes; ++m)
      modes[m] += sign * bottom_modes[m];
    grid.kernels->deviations(1, modes.data(), deviations.data(), radii.data());
  }

  void PackView::restore_means()
  {
    if (!pack.is_curved)
      return;
    grid.means(pack, n_components, modes.data(), work.data());
    for (unsigned int c = 0; c < n_components; ++c)
      modes[c * n_modes] += means[c] - work[c];
  }

  Pack PackView::tvb_threshold() const
  {
    Pack inverse_width = axis(0)[dim];
    for (unsigned int a = 1; a < n_axes; ++a)
      inverse_width = math::min(inverse_width, axis(a)[dim]);
    return settings.tvb_constant / (inverse_width * inverse_width);
  }

  const Pack *PackView::estimates()
  {
    if (!has_estimates)
      neighborhood.estimate(pack.cells, deviations.data(), neighbor_estimates.data());
    has_estimates = true;
    return neighbor_estimates.data();
  }

  void PackView::to_fields(const Pack *state, const unsigned int a, const unsigned int n_vectors,
                           Pack *vectors, Pack *scales) const
  {
    if (n_components == 1)
      scales[0] = scalar_scale;
    else
      equation.to_fields(state, axis(a), n_vectors, vectors, scales);
  }
} // namespace fvsdg::internal
