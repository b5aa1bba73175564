#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace fvsdg::internal
{
  /// The reference cell, cut into equal linear sub-cells.
  struct Patch
  {
    Patch(unsigned int dim, bool is_triangle, unsigned int subdivisions);

    unsigned int subdivisions;

    /// VTK's number for the shape of the sub-cells.
    std::uint8_t vtk_type;

    unsigned int vertices_per_subcell;

    /// Reference coordinates, x running fastest.
    std::vector<std::array<double, 3>> points;

    /// The points of each sub-cell, in VTK's order.
    std::vector<std::int32_t> connectivity;
  };

  /// The solution on some cells, at the points of a patch. Arrays run cell by cell, then point by point.
  struct PatchValues
  {
    std::vector<std::array<double, 3>> points;
    std::vector<double> conserved;
    std::vector<std::uint8_t> troubled;
    std::vector<std::int32_t> levels;
  };
} // namespace fvsdg::internal
