#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace fvsdg::internal
{
  /// The reference cell, cut into equal linear pieces.
  struct Patch
  {
    Patch(unsigned int dim, bool is_triangle, unsigned int subdivisions);

    /// A box whose pieces each have their own points, one piece after the other.
    static Patch with_separate_pieces(unsigned int dim, unsigned int subdivisions);

    unsigned int subdivisions;

    /// VTK's number for the shape of the pieces.
    std::uint8_t vtk_type;

    unsigned int vertices_per_piece;

    /// Reference coordinates, x running fastest.
    std::vector<std::array<double, 3>> points;

    /// The points of each piece, in VTK's order.
    std::vector<std::int32_t> connectivity;

    std::size_t n_pieces() const { return connectivity.size() / vertices_per_piece; }
  };

  /// The solution on some cells, at the points of their patches. Arrays run cell by cell, then point by
  /// point.
  struct PatchValues
  {
    std::vector<const Patch *> patches;
    std::vector<std::array<double, 3>> points;
    std::vector<double> conserved, more;
    std::vector<std::uint8_t> troubled;
    std::vector<std::int32_t> levels;
  };
} // namespace fvsdg::internal
