#include "physics/bottom.h"
#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// Still water that is deeper than the highest point by this factor is clear of the positivity floor.
    constexpr double clearance = 1.1;
  } // namespace

  Bottom::Bottom(const Grid &grid, const Field &elevation, const int finest_level, const KnownRows &known)
    : finest_level(finest_level), grid(grid), elevation(elevation), n_modes(grid.n_modes()),
      rows(grid.cells.size() * (n_modes + 2))
  {
    Projector projector(grid, finest_level);
    const Matrix at_points = grid.basis->modes.values(grid.basis->check_points(true));
    std::vector<double> heights(at_points.rows());
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      double *own = &rows[std::size_t(cell) * (n_modes + 2)];
      if (const double *old = known ? known(cell) : nullptr)
      {
        std::copy_n(old, n_modes + 2, own);
        continue;
      }
      projector.project(cell, 1, elevation, own);
      at_points.apply(own, heights.data());
      own[n_modes] = grid.mean(cell, own);
      own[n_modes + 1] = clearance * (*std::max_element(heights.begin(), heights.end()) - own[n_modes]);
    }
    Exchange(grid.communicator, grid.partners, n_modes + 2).complete(rows.data(), grid.n_owned);
  }

  void Bottom::add_felt(const double *row, const unsigned int n_modes, const double depth, double *modes)
  {
    const double share = relief_share(depth, row[n_modes + 1]);
    modes[0] += row[0] - (1 - share) * (row[0] - row[n_modes]);
    for (unsigned int m = 1; m < n_modes; ++m)
      modes[m] += share * row[m];
  }

  void Bottom::load(const Lanes<unsigned int> &cells, const Pack *depth, Pack *modes) const
  {
    std::array<Pack, Basis::max_modes + 2> own;
    load_rows(rows.data(), n_modes + 2, cells, own.data());
    Pack mean_depth;
    grid.means({cells, n_lanes, !grid.mean_weights.empty()}, 1, depth, &mean_depth);
    std::copy_n(own.begin(), n_modes, modes);
    if (!any_positive(own[n_modes + 1] - mean_depth))
      return;
    const Pack share =
      make_pack([&](const unsigned int l) { return relief_share(mean_depth[l], own[n_modes + 1][l]); });
    modes[0] -= (1. - share) * (own[0] - own[n_modes]);
    for (unsigned int m = 1; m < n_modes; ++m)
      modes[m] *= share;
  }

  void Bottom::fill_from_below(const Grid::CellPack &pack, const unsigned int n, const Pack *modes,
                               Pack *rates) const
  {
    std::array<Pack, 3> state;
    grid.means(pack, n, modes, state.data());
    const Pack threshold = make_pack([&](const unsigned int l) { return shore_depth(pack.cells[l]); });
    if (!any_positive(threshold - state[0]))
      return;

    std::array<Pack, Basis::max_modes + 2> relief;
    load_rows(rows.data(), n_modes + 2, pack.cells, relief.data());
    relief[0] -= relief[n_modes];
    Pack rise;
    grid.means(pack, 1, rates, &rise);
    rise = math::if_less(state[0], threshold, rise * math::inverse_or_zero(threshold), Pack(0.));
    for (unsigned int c = 0; c < n; ++c)
    {
      const Pack factor = c == 0 ? rise : rise * state[c] * math::inverse_or_zero(state[0]);
      for (unsigned int m = 0; m < n_modes; ++m)
        rates[c * n_modes + m] -= factor * relief[m];
    }
  }

  void Bottom::project_water(Projector &projector, const unsigned int cell, const unsigned int n,
                             const Field &state, double *modes) const
  {
    const CellIntegrals &integrals = projector.integrals(cell);
    const unsigned int n_points = integrals.rule.size();
    const std::vector<double> heights = projector.sample(cell, 1, elevation);
    const std::vector<double> &water = projector.sample(cell, n, state);
    integrals.project(cell, n, water.data(), modes);

    const std::vector<double> weights = integrals.weights(cell);
    double wet_area = 0, surface = 0, lowest_dry = std::numeric_limits<double>::infinity();
    for (unsigned int q = 0; q < n_points; ++q)
      if (water[q] > 0)
      {
        wet_area += weights[q];
        surface += weights[q] * (water[q] + heights[q]);
      }
      else
        lowest_dry = std::min(lowest_dry, heights[q]);

    // Dry land below the surface is no shore: it lies behind a dam.
    const double projected = grid.mean(cell, modes);
    const bool has_shoreline =
      wet_area > 0 && std::isfinite(lowest_dry) && surface / wet_area <= lowest_dry + 0.1 * shore_depth(cell);
    const double depth = has_shoreline ? std::max(surface / wet_area - mean(cell), 0.) : projected;
    const double share = relief_share(depth, shore_depth(cell));
    if (!has_shoreline && share == 1)
      return;

    // The water keeps its mean velocity, and the slope of its depth shrinks with that of the bottom.
    std::vector<double> shape(modes, modes + n_modes);
    if (has_shoreline)
      std::transform(row(cell), row(cell) + n_modes, shape.begin(), std::negate<>());
    shape[0] -= grid.mean(cell, shape.data());
    for (unsigned int c = 0; c < n; ++c, modes += n_modes)
    {
      const double factor = projected > 0 ? grid.mean(cell, modes) / projected : 0;
      for (unsigned int m = 0; m < n_modes; ++m)
        modes[m] = factor * (share * shape[m] + (m == 0 ? depth : 0));
    }
  }
} // namespace fvsdg::internal
