#include "output/pixel_water.h"

#include <cmath>
#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// The deepest point of a wedge of water that just covers a square has twice the mean depth.
    constexpr double hollow_ratio = 3;

    /// No point of a cell is deeper than its mean by the inverse of this.
    constexpr double least_share = 1e-3;
  } // namespace

  PixelWater::PixelWater(const std::array<PixelAxis, 2> &axes)
    : cells(axes), bottoms(axes[0].n * axes[1].n, -HUGE_VAL)
  {
  }

  void PixelWater::move_to(const GridPhysics &on_grid)
  {
    physics = &on_grid;
    grid = physics->grid.get();
    cells.move_to(*grid);
  }

  double PixelWater::bottom_at(const std::size_t pixel)
  {
    if (std::isinf(bottoms[pixel]))
    {
      double height = 0;
      if (physics->offset != nullptr)
        physics->offset_field.evaluate(cells.centre(pixel), 0, &height);
      bottoms[pixel] = height;
    }
    return bottoms[pixel];
  }

  const std::vector<double> &PixelWater::terrain()
  {
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
      for (const std::size_t pixel : cells.of(cell).numbers)
        bottom_at(pixel);
    return bottoms;
  }

  const std::vector<PixelWater::Sample> &PixelWater::sample(const Snapshot &snapshot, const double film)
  {
    SubcellValues subcells = snapshot.subcells;
    if (subcells.offset.evaluate)
      subcells.offset = {[this](const Position &, double, double *height) { *height = bottom_at(current); }};

    samples.clear();
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
    {

      const double *modes = snapshot.solution + std::size_t(cell) * snapshot.n_components * grid->n_modes();
      if (grid->mean(cell, modes) <= least_share * film)
        continue;
      if (subcells.has(cell))
        sample_subcells(cell, subcells, film);
      else
        sample_polynomial(cell, modes, film);
    }
    return samples;
  }

  void PixelWater::sample_subcells(const unsigned int cell, const SubcellValues &subcells, const double film)
  {
    const CellPixels &pixels = cells.of(cell);
    for (std::size_t i = 0; i < pixels.numbers.size(); ++i)
    {
      current = pixels.numbers[i];
      const unsigned int subcell = subcells.subcell_at(pixels.unit_points[i]);
      const double mean_depth = subcells.rows->row(cell)[subcell];
      if (mean_depth <= least_share * film)
        continue;
      std::array<double, 3> u{};
      subcells.evaluate(cell, subcell, pixels.unit_points[i], pixels.places[i], u.data());
      if (u[0] > 0)
        samples.push_back(
          {current, u[0], std::sqrt(u[1] * u[1] + u[2] * u[2]) / u[0], u[0] > hollow_ratio * mean_depth});
    }
  }

  void PixelWater::sample_polynomial(const unsigned int cell, const double *modes, const double film)
  {
    const std::size_t n = grid->n_modes();
    const double mean_depth = grid->mean(cell, modes),
                 mean_speed =
                   std::hypot(grid->mean(cell, modes + n), grid->mean(cell, modes + 2 * n)) / mean_depth;
    // The level surface of a film would fill every hollow of the true bottom.
    if (physics->offset != nullptr && mean_depth <= film)
      return;

    // As in GridPhysics::correct_point(), which would evaluate the bottom's expression at each pixel anew.
    const bool has_surface = physics->offset != nullptr && n > 1;
    std::array<double, Basis::max_modes> surface{};
    std::copy_n(modes, n, surface.begin());
    physics->add_offset(cell, surface.data());

    const CellPixels &pixels = cells.of(cell);
    for (unsigned int i = 0; i < pixels.numbers.size(); ++i)
    {
      const double *shapes = &pixels.shapes(i, 0);
      std::array<double, 3> u{};
      for (std::size_t m = 0; m < n; ++m)
        for (unsigned int c = 0; c < 3; ++c)
          u[c] += shapes[m] * modes[c * n + m];
      // Towards the edge of the water, a quotient of polynomials means nothing.
      const double speed = u[0] > 0.5 * mean_depth ? std::sqrt(u[1] * u[1] + u[2] * u[2]) / u[0] : mean_speed;
      const double usual_depth = std::max(u[0], mean_depth);
      if (has_surface)
        u[0] = std::inner_product(shapes, shapes + n, surface.begin(), 0.) - bottom_at(pixels.numbers[i]);
      if (u[0] > 0)
        samples.push_back({pixels.numbers[i], u[0], speed, u[0] > hollow_ratio * usual_depth});
    }
  }
} // namespace fvsdg::internal
