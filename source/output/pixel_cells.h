#pragma once

#include "data/raster.h"
#include "grid/geometry.h"

#include <map>

namespace fvsdg::internal
{
  /// The pixels whose centres lie in a cell. One on a face lies in the cells on both sides.
  struct CellPixels
  {
    /// Row by row from the south.
    std::vector<std::size_t> numbers;

    std::vector<Position> unit_points, places;

    /// From the cell's modes to the pixels.
    Matrix shapes;
  };

  /// Finds the pixels of a cell when they are first asked for, and keeps them as long as the cell stays.
  class PixelCells
  {
  public:
    explicit PixelCells(const std::array<PixelAxis, 2> &axes) : axes(axes) {}

    /// The grid must stay until the next call.
    void move_to(const Grid &new_grid);

    /// For an owned cell.
    const CellPixels &of(unsigned int cell);

    Position centre(const std::size_t pixel) const
    {
      return {{axes[0].centre(pixel % axes[0].n), axes[1].centre(pixel / axes[0].n), 0}};
    }

  private:
    CellPixels find(unsigned int cell) const;

    const std::array<PixelAxis, 2> axes;
    const Grid *grid = nullptr;
    std::unique_ptr<Geometry> outline;

    /// By the centre of the cell, which tells it on the next grid too.
    std::map<Position, std::unique_ptr<CellPixels>> by_centre;
    std::vector<std::unique_ptr<CellPixels> *> by_cell;
  };
} // namespace fvsdg::internal
