#include <fvsdg/base/numbers.h>
#include <fvsdg/discretization/bottom.h>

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

  bool Bottom::is_levelled(const unsigned int cell, const double *depth) const
  {
    return depth[0] < shore_depth(cell) &&
           std::all_of(depth + 1, depth + n_modes, [](const double c) { return c == 0; });
  }

  void Bottom::load(const Lanes<unsigned int> &cells, const Pack *depth, Pack *modes) const
  {
    std::array<Pack, Basis::max_modes + 2> own;
    load_rows(rows.data(), n_modes + 2, cells, own.data());
    Pack variation = 0.;
    for (unsigned int m = 1; m < n_modes; ++m)
      variation += math::abs(depth[m]);
    const Pack lack = math::if_less(Pack(0.), variation, Pack(0.), own[n_modes + 1] - depth[0]);
    for (unsigned int m = 0; m < n_modes; ++m)
      modes[m] = math::if_less(Pack(0.), lack, m == 0 ? own[n_modes] : Pack(0.), own[m]);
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
    if (wet_area == 0 || std::isinf(lowest_dry) || surface / wet_area > lowest_dry + 0.1 * shore_depth(cell))
      return;
    const double depth = std::max(surface / wet_area - mean(cell), 0.), projected = grid.mean(cell, modes);
    for (unsigned int c = 1; c < n; ++c)
    {
      const double discharge = depth * grid.mean(cell, modes + c * n_modes) / projected;
      std::fill_n(modes + c * n_modes, n_modes, 0.);
      modes[c * n_modes] = discharge;
    }
    const bool is_covered = depth >= shore_depth(cell);
    for (unsigned int m = 0; m < n_modes; ++m)
      modes[m] = is_covered ? -row(cell)[m] : 0;
    modes[0] += is_covered ? depth + mean(cell) : depth;
  }
} // namespace fvsdg::internal
