#include "output/patch.h"

namespace fvsdg::internal
{
  namespace
  {
    /// VTK's numbers for the triangle, and for the line, the quadrilateral and the hexahedron.
    constexpr std::uint8_t vtk_triangle = 5, vtk_boxes[] = {3, 9, 12};

    void subdivide_triangle(Patch &patch, const int n)
    {
      for (int j = 0, here = 0; j <= n; ++j)
        for (int i = 0; i + j <= n; ++i, ++here)
        {
          patch.points.push_back({{1. * i / n, 1. * j / n, 0.}});
          const int above = here + n + 1 - j;
          if (i + j < n)
            patch.connectivity.insert(patch.connectivity.end(), {here, here + 1, above});
          if (i + j + 1 < n)
            patch.connectivity.insert(patch.connectivity.end(), {here + 1, above + 1, above});
        }
    }

    void subdivide_box(Patch &patch, const unsigned int dim, const int n)
    {
      const int row = n + 1, layer = row * row;
      const int corners[] = {0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};
      const int n_points = dim == 1 ? row : dim == 2 ? layer : layer * row;
      for (int here = 0; here < n_points; ++here)
      {
        const int i = here % row, j = here / row % row, k = here / layer;
        patch.points.push_back({{1. * i / n, 1. * j / n, 1. * k / n}});
        if (i < n && j < n && k < n)
          for (unsigned int v = 0; v < patch.vertices_per_piece; ++v)
            patch.connectivity.push_back(here + corners[v]);
      }
    }
  } // namespace

  Patch::Patch(const unsigned int dim, const bool is_triangle, const unsigned int subdivisions)
    : subdivisions(subdivisions), vtk_type(is_triangle ? vtk_triangle : vtk_boxes[dim - 1]),
      vertices_per_piece(is_triangle ? 3 : 1U << dim)
  {
    if (is_triangle)
      subdivide_triangle(*this, static_cast<int>(subdivisions));
    else
      subdivide_box(*this, dim, static_cast<int>(subdivisions));
  }

  Patch Patch::with_separate_pieces(const unsigned int dim, const unsigned int subdivisions)
  {
    const Patch joined(dim, false, subdivisions);
    Patch patch = joined;
    patch.points.clear();
    for (std::int32_t &point : patch.connectivity)
    {
      patch.points.push_back(joined.points[point]);
      point = static_cast<std::int32_t>(patch.points.size() - 1);
    }
    return patch;
  }
} // namespace fvsdg::internal
