#include "output/pixel_cells.h"

#include "output/sampling.h"

namespace fvsdg::internal
{
  void PixelCells::move_to(const Grid &new_grid)
  {
    grid = &new_grid;
    outline = std::make_unique<Geometry>(*grid, grid->shape().lattice(2 * grid->mapping_degree));
    const Geometry centres(*grid, {grid->shape().centre()});
    auto old = std::exchange(by_centre, {});
    by_cell.resize(grid->n_owned);
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
    {
      const Position centre = centres.position(cell, 0);
      by_centre.insert(old.extract(centre));
      by_cell[cell] = &by_centre[centre];
    }
  }

  const CellPixels &PixelCells::of(const unsigned int cell)
  {
    std::unique_ptr<CellPixels> &pixels = *by_cell[cell];
    if (!pixels)
      pixels = std::make_unique<CellPixels>(find(cell));
    return *pixels;
  }

  CellPixels PixelCells::find(const unsigned int cell) const
  {
    std::array<std::array<std::size_t, 2>, 2> ranges{};
    for (unsigned int d = 0; d < 2; ++d)
    {
      double low = HUGE_VAL, high = -HUGE_VAL;
      for (unsigned int q = 0; q < outline->size(); ++q)
      {
        low = std::min(low, outline->position(cell, q)[d]);
        high = std::max(high, outline->position(cell, q)[d]);
      }
      const double bulge = grid->cells[cell].curved == none ? 0 : 0.1 * (high - low);
      ranges[d] = axes[d].centres_in(low - bulge, high + bulge);
    }

    // Coordinates of millions of metres leave such gaps between cells of a centimetre.
    constexpr double slack = 1e-6;
    CellPixels pixels;
    for (std::size_t j = ranges[1][0]; j < ranges[1][1]; ++j)
      for (std::size_t i = ranges[0][0]; i < ranges[0][1]; ++i)
        if (const Position point = reference_point(*grid, cell, centre(j * axes[0].n + i));
            distance_outside(grid->shape(), point) < slack)
        {
          pixels.numbers.push_back(j * axes[0].n + i);
          pixels.unit_points.push_back(point);
          pixels.places.push_back(centre(pixels.numbers.back()));
        }
    pixels.shapes = grid->basis->modes.values(pixels.unit_points);
    return pixels;
  }
} // namespace fvsdg::internal
