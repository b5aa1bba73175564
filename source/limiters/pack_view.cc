#include "limiters/pack_view.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  PackView::PackView(const GridPhysics &physics, const LimiterSettings &settings)
    : physics(physics), grid(*physics.grid), equation(*physics.equation), settings(settings), dim(grid.dim()),
      n_axes(grid.shape().n_axes()), n_components(equation.n_components), n_modes(grid.n_modes()),
      n_faces(grid.shape().n_faces()),
      relative_threshold(grid.basis->degree == 1 ? indicator::linear_threshold : indicator::threshold),
      neighborhood(physics, settings.indicator == Indicator::automatic && n_modes > 1),
      modes(n_components * n_modes), deviations(n_components * n_faces), means(equation.state_size()),
      radii(n_components), loaded_axes(grid.axes_length()),
      axes(grid.packs.empty() ? nullptr : grid.axes_of_pack(0)), offset(n_modes), lifts(n_components),
      zeros(n_components, 0.), first_modes(n_components), capped(means),
      neighbor_estimates(2 * deviations.size()), work(n_components)
  {
  }

  FVSDG_INLINE void PackView::turn_to(const Grid::CellPack &cells)
  {
    pack = cells;
    if (grid.has_same_normals)
      return;
    load_rows(grid.axes.data(), loaded_axes.size(), cells.cells, loaded_axes.data());
    axes = loaded_axes.data();
  }

  void PackView::load_outline(const Grid::CellPack &cells)
  {
    turn_to(cells);
    has_estimates = has_differences = false;
    neighborhood.load_published(cells.cells, means.data(), deviations.data());
    find_frame();
  }

  void PackView::load(const Grid::CellPack &cells, const double *solution)
  {
    load_rows(solution, modes.size(), cells.cells, modes.data());
    turn_to(cells);
    grid.kernels->radii(n_components, modes.data(), radii.data()); // Before any offset is added.
    find_means(modes.data());
    find_frame();
    find_deviations(modes.data());
    if (physics.offset != nullptr)
      grid.kernels->radii(1, modes.data(), &radius_with_offset);
  }

  void PackView::measure(const Pack *conserved)
  {
    grid.kernels->radii(n_components, conserved, radii.data());
    find_frame();
  }

  void PackView::find_frame()
  {
    if (means.size() > n_components)
      physics.load_coefficients(pack.cells, means.data());

    frame = means.data();
    if (equation.energy != none && any_positive(least_energy_times_density(momentum_squared(frame)) -
                                                frame[equation.density] * frame[equation.energy]))
    {
      capped = means;
      cap_mach_number(capped.data());
      frame = capped.data();
    }
  }

  void PackView::find_lifts(const Pack *conserved)
  {
    if (pack.is_curved)
      centres = first_modes.data();
    for (unsigned int c = 0; pack.is_curved && c < n_components; ++c)
    {
      first_modes[c] = conserved[c * n_modes];
      lifts[c] = first_modes[c] - means[c];
    }
    if (physics.offset == nullptr)
      return;

    physics.load_offset(pack.cells, conserved, offset.data());
    if (pack.is_curved)
      lifts[0] +=
        offset[0] - make_pack([&](const unsigned int l) { return physics.mean_offset(pack.cells[l]); });

    // Mode 0 is left alone: only deviations are limited, and a small mean would drown in round-off.
    offset[0] = 0.;
    std::transform(offset.begin(), offset.end(), conserved, modes.begin(), std::plus<>());
  }

  void PackView::find_deviations(const Pack *conserved)
  {
    grid.kernels->deviations(n_components, conserved, deviations.data());
    if (physics.offset != nullptr)
      grid.kernels->deviations(1, modes.data(), deviations.data());
  }

  void PackView::shrink(const Pack &share)
  {
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int m = 1; m < n_modes; ++m)
        modes[c * n_modes + m] *= share;
  }

  void PackView::get_conserved(Pack *result)
  {
    std::copy(modes.begin(), modes.end(), result);
    if (physics.offset != nullptr)
      std::transform(result, result + n_modes, offset.begin(), result, std::minus<>());
    if (!pack.is_curved)
      return;
    grid.means(pack, n_components, result, work.data());
    for (unsigned int c = 0; c < n_components; ++c)
      result[c * n_modes] += means[c] - work[c];
  }

  Pack PackView::momentum_squared(const Pack *state) const
  {
    Pack sum = 0.;
    for (const Pack *momentum = state + equation.momentum; momentum < state + equation.momentum + dim;
         ++momentum)
      sum += *momentum * *momentum;
    return sum;
  }

  void PackView::cap_mach_number(Pack *state) const
  {
    if (equation.energy == none)
      return;
    const Pack &density = state[equation.density],
               least = least_energy_times_density(momentum_squared(state));
    Pack &energy = state[equation.energy];
    energy = math::if_less(density * energy, least, least / density, energy);
  }

  Pack PackView::least_mean_around(const unsigned int c) const
  {
    return has_differences ? means[c] + neighborhood.least_difference(c) : means[c];
  }

  Pack PackView::tvb_threshold() const
  {
    Pack inverse_width = std::numeric_limits<double>::max();
    for (unsigned int a = 0; a < n_axes; ++a)
      inverse_width = math::min(
        inverse_width, make_pack([&](const unsigned int l) { return grid.inverse_width(pack.cells[l], a); }));
    return settings.tvb_constant / (inverse_width * inverse_width);
  }

  const Pack *PackView::estimates()
  {
    if (!has_estimates)
      neighborhood.estimate(own(), neighbor_estimates.data());
    has_estimates = has_differences = true;
    return neighbor_estimates.data();
  }

  void PackView::to_fields(const Pack *state, const unsigned int a, const unsigned int n_vectors,
                           Pack *vectors, Pack *scales) const
  {
    if (n_components == 1)
      scales[0] = scalar_scale;
    else
      equation.to_fields(state, normal(a), n_vectors, vectors, scales);
  }
} // namespace fvsdg::internal
