#include "output/pixel_water.h"

#include <numeric>

namespace fvsdg::internal
{
  PixelWater::PixelWater(const std::array<PixelAxis, 2> &axes)
    : cells(axes), bottoms(axes[0].n * axes[1].n, -HUGE_VAL)
  {
  }

  void PixelWater::move_to(const GridPhysics &new_physics)
  {
    physics = &new_physics;
    cells.move_to(*physics->grid);
  }

  double PixelWater::bottom_at(const std::size_t pixel)
  {
    if (std::isinf(bottoms[pixel]))
    {
      double height = 0;
      if (physics->offset_field.evaluate)
        physics->offset_field.evaluate(cells.centre(pixel), 0, &height);
      bottoms[pixel] = height;
    }
    return bottoms[pixel];
  }

  const std::vector<double> &PixelWater::terrain()
  {
    for (unsigned int cell = 0; cell < physics->grid->n_owned; ++cell)
      for (const std::size_t pixel : cells.of(cell).numbers)
        bottom_at(pixel);
    return bottoms;
  }

  const std::vector<PixelWater::Sample> &PixelWater::sample(const Snapshot &snapshot, const double negligible)
  {
    SubcellValues subcells = snapshot.subcells;
    if (subcells.offset.evaluate)
      subcells.offset = {[this](const Position &, double, double *height) { *height = bottom_at(current); }};

    samples.clear();
    const Grid &grid = snapshot.grid;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const double *modes = snapshot.solution + std::size_t(cell) * snapshot.n_components * grid.n_modes();
      if (grid.mean(cell, modes) <= negligible)
        continue;
      if (subcells.has(cell))
        sample_subcells(cell, subcells);
      else
        sample_polynomial(cell, modes);
    }
    return samples;
  }

  void PixelWater::sample_subcells(const unsigned int cell, const SubcellValues &subcells)
  {
    const CellPixels &pixels = cells.of(cell);
    for (std::size_t i = 0; i < pixels.numbers.size(); ++i)
    {
      current = pixels.numbers[i];
      const unsigned int subcell = subcells.subcell_at(pixels.unit_points[i]);
      std::array<double, 3> u{};
      subcells.evaluate(cell, subcell, pixels.unit_points[i], cells.centre(current), u.data());
      if (u[0] > 0)
        samples.push_back({current, u[0], std::sqrt(u[1] * u[1] + u[2] * u[2]) / u[0]});
    }
  }

  // The cell knows only a fit of the bottom. Where its water is a pond, or deep beside the fit's error, the
  // surface is what holds. A sheet that runs down a slope keeps its depth.
  void PixelWater::sample_polynomial(const unsigned int cell, const double *modes)
  {
    const Grid &grid = *physics->grid;
    const std::size_t n = grid.n_modes();
    std::array<double, Basis::max_modes> surface_modes;
    std::copy_n(modes, n, surface_modes.begin());
    if (physics->offset != nullptr)
      std::transform(modes, modes + n, physics->offset->row(cell), surface_modes.begin(), std::plus<>());
    const auto variation = [&](const double *field)
    { return std::inner_product(field + 1, field + n, field + 1, 0.); };
    const bool is_pond = n > 1 && variation(surface_modes.data()) < variation(modes);
    const double mean_depth = grid.mean(cell, modes),
                 mean_speed =
                   std::hypot(grid.mean(cell, modes + n), grid.mean(cell, modes + 2 * n)) / mean_depth;

    const CellPixels &pixels = cells.of(cell);
    for (unsigned int i = 0; i < pixels.numbers.size(); ++i)
    {
      const double *shapes = &pixels.shapes(i, 0);
      double own = 0, surface = 0, q_x = 0, q_y = 0;
      for (std::size_t m = 0; m < n; ++m)
      {
        own += shapes[m] * modes[m];
        surface += shapes[m] * surface_modes[m];
        q_x += shapes[m] * modes[n + m];
        q_y += shapes[m] * modes[2 * n + m];
      }
      const double below_surface = surface - bottom_at(pixels.numbers[i]);
      const double depth = is_pond || std::abs(below_surface - own) < 0.5 * own ? below_surface : own;
      // Towards the edge of the water, a quotient of polynomials means nothing.
      if (own > 0 && depth > 0)
        samples.push_back({pixels.numbers[i], depth,
                           own > 0.5 * mean_depth ? std::sqrt(q_x * q_x + q_y * q_y) / own : mean_speed});
    }
  }
} // namespace fvsdg::internal
