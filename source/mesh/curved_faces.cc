#include "grid/geometry.h"
#include "mesh/cell_list.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The sum of the displacements at points of a face that are the same in any orientation.
    Position face_displacement(const CellList &list, const CellList::Cell &cell, const CellList::Face &face)
    {
      const ElementShape shape{list.dim - 1, 1U << (list.dim - 1)};
      Position sum{};
      for (unsigned int near = 0; near < shape.n_corners; ++near)
      {
        const LatticePolynomials weight(shape, 1,
                                        moved({{0.3, 0.3, 0}}, 0.4, coordinates_of(shape.corner(near), 1)));
        Position x{};
        for (unsigned int v = 0; v < shape.n_corners; ++v)
          x = moved(x, weight(shape.corner(v)), list.vertices[face[v]]);
        sum = moved(sum, 1, list.curved[cell.curvature].displacement(x));
      }
      return sum;
    }

    /// The key that a face has in common with its neighbour's; that of no vertices at the boundary.
    CellList::Face shared_key(const CellList &list, CellList::Face face,
                              const CellList::PeriodicVertices &periodic_vertices)
    {
      const auto id = list.boundary_ids.find(CellList::key(face));
      if (id == list.boundary_ids.end())
        return CellList::key(face);
      if (id->second < periodic_face_id(0, 0))
        return {};
      for (unsigned int d = 0; d < list.dim; ++d)
        for (unsigned int &v : face)
          if (id->second == periodic_face_id(d, 1) && v != CellList::none)
            v = periodic_vertices[d].at(v);
      return CellList::key(face);
    }
  } // namespace

  void check_curved_faces(const CellList &list, const CellList::PeriodicVertices &periodic_vertices)
  {
    // The difference between the displacements on the two hands, and a cell that has the face.
    std::map<CellList::Face, std::pair<Position, const CellList::Cell *>> gaps;
    for (const CellList::Cell &cell : list.cells)
      for (unsigned int f = 0; cell.curvature != CellList::none && f < list.n_faces(cell); ++f)
      {
        const CellList::Face face = list.face(cell, f);
        auto &gap = gaps[shared_key(list, face, periodic_vertices)];
        gap = {moved(face_displacement(list, cell, face), -1, gap.first), &cell};
      }
    gaps.erase(CellList::Face{});
    for (const auto &[face, gap] : gaps)
      AssertThrow(norm(gap.first) <= 1e-6 * norm(moved(list.vertices[face[1]], -1, list.vertices[face[0]])),
                  ExcBadInput(concat("The curved ", list.describe(*gap.second),
                                     " does not meet its neighbour: the face between them, or a periodic "
                                     "one, has another shape on either hand.")));
  }
} // namespace fvsdg::internal
