#include "mesh/cell_list.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace fvsdg::internal
{
  namespace
  {
    using Position = CellList::Position;
    using Face = CellList::Face;
    using Frame = std::array<Position, 3>;

    /// A face as one of its cells sees it.
    struct HalfFace
    {
      Face key;
      unsigned int cell, face_no;
    };

    /// All cells' faces, with those that coincide next to each other.
    std::vector<HalfFace> half_faces(const CellList &list)
    {
      std::vector<HalfFace> faces;
      faces.reserve(list.cells.size() * list.faces_per_cell());
      for (unsigned int c = 0; c < list.cells.size(); ++c)
        for (unsigned int f = 0; f < list.n_faces(list.cells[c]); ++f)
          faces.push_back({CellList::key(list.face(list.cells[c], f)), c, f});
      std::sort(faces.begin(), faces.end(), [](const auto &a, const auto &b) { return a.key < b.key; });
      return faces;
    }

    Position difference(const Position &a, const Position &b)
    {
      return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}};
    }

    /// The signed volume between the first `dim` vectors, each scaled to length one.
    double unit_volume(Frame v, const unsigned int dim)
    {
      for (unsigned int d = 0; d < 3; ++d)
      {
        if (d >= dim)
          v[d] = {{0., d == 1 ? 1. : 0., d == 2 ? 1. : 0.}};
        const double length = std::hypot(v[d][0], v[d][1], v[d][2]);
        for (double &component : v[d])
          component = length > 0 ? component / length : 0.;
      }
      return dot(v[0], cross(v[1], v[2]));
    }

    /// The edges that meet in a corner, each pointing along its reference direction.
    Frame corner_frame(const CellList &list, const CellList::Cell &cell, const unsigned int corner)
    {
      const auto vertex = [&](const unsigned int v) { return list.vertices[cell.vertices[v]]; };
      Frame frame = {};
      for (unsigned int d = 0; d < list.dim; ++d)
        frame[d] = list.is_triangle(cell) ? difference(vertex((corner + d + 1) % 3), vertex(corner))
                                          : difference(vertex(corner | 1U << d), vertex(corner & ~(1U << d)));
      return frame;
    }

    void make_right_handed(const CellList &list, CellList::Cell &cell)
    {
      const unsigned int n_corners = list.shape(cell).n_corners;
      unsigned int n_positive = 0;
      for (unsigned int v = 0; v < n_corners; ++v)
      {
        const double volume = unit_volume(corner_frame(list, cell, v), list.dim);
        AssertThrow(std::abs(volume) > 1e-10,
                    ExcBadInput(concat("The ", list.describe(cell),
                                       " is degenerate: it has a flat corner or an edge of no length.")));
        n_positive += volume > 0;
      }
      AssertThrow(n_positive % n_corners == 0,
                  ExcBadInput(concat("The ", list.describe(cell), " is not convex, or is twisted.")));
      if (n_positive == 0)
        for (unsigned int v = 0; v + 1 < n_corners; v += 2)
          std::swap(cell.vertices[v], cell.vertices[v + 1]);
    }

    /// Whether the two cells of a face lie on different sides of it.
    bool separates(const CellList &list, const HalfFace &first, const HalfFace &second)
    {
      const Face face = list.face(list.cells[first.cell], first.face_no);
      const unsigned int n_vertices = 1U << (list.dim - 1);
      Position middle = {};
      for (unsigned int v = 0; v < n_vertices; ++v)
        for (unsigned int d = 0; d < 3; ++d)
          middle[d] += list.vertices[face[v]][d] / n_vertices;

      Frame frame = {};
      for (unsigned int d = 1; d < list.dim; ++d)
        frame[d] = difference(list.vertices[face[n_vertices - d]], list.vertices[face[d - 1]]);
      const auto side = [&](const HalfFace &half)
      {
        frame[0] = difference(list.centre(list.cells[half.cell]), middle);
        return unit_volume(frame, list.dim) > 0;
      };
      return side(first) != side(second);
    }
  } // namespace

  void CellList::check_shape(const unsigned int n_vertices) const
  {
    AssertThrow(n_vertices == vertices_per_cell(),
                ExcBadInput(concat(dim == 2 ? "It mixes triangles and quadrilaterals"
                                            : "It has tetrahedra, prisms or pyramids",
                                   ", which only the formats of Gmsh, SU2 and UCD may.")));
  }

  bool CellList::is_mixed() const
  {
    return std::any_of(cells.begin(), cells.end(), [](const Cell &cell) { return cell.n_corners > 0; });
  }

  std::string CellList::describe(const Cell &cell) const
  {
    return concat("cell ", cell.number < 0 ? "" : concat(cell.number, ' '), "at ",
                  to_text(centre(cell), dim));
  }

  Face CellList::face(const Cell &cell, const unsigned int face_no) const
  {
    AssertIndexRange(face_no, n_faces(cell));
    if (is_triangle(cell))
      return {{cell.vertices[face_no], cell.vertices[(face_no + 1) % 3], none, none}};
    Face result = {{none, none, none, none}};
    for (unsigned int v = 0, n = 0; v < vertices_per_cell(); ++v)
      if ((v >> face_no / 2 & 1) == face_no % 2)
        result[n++] = cell.vertices[v];
    return result;
  }

  Position CellList::centre(const Cell &cell) const
  {
    const unsigned int n_corners = shape(cell).n_corners;
    Position result = {};
    for (unsigned int v = 0; v < n_corners; ++v)
      for (unsigned int d = 0; d < 3; ++d)
        result[d] += vertices[cell.vertices[v]][d] / n_corners;
    return result;
  }

  std::array<Position, 2> CellList::bounds() const
  {
    Position lower = vertices[cells[0].vertices[0]], upper = lower;
    for (const Cell &cell : cells)
      for (unsigned int v = 0; v < shape(cell).n_corners; ++v)
        for (unsigned int d = 0; d < 3; ++d)
        {
          lower[d] = std::min(lower[d], vertices[cell.vertices[v]][d]);
          upper[d] = std::max(upper[d], vertices[cell.vertices[v]][d]);
        }
    return {{lower, upper}};
  }

  Face CellList::key(Face face)
  {
    std::sort(face.begin(), face.end());
    return face;
  }

  void announce_size(const MeshDescription &description, const unsigned int dim, const double n_cells,
                     const double n_coarse, const bool are_triangles, const double curved_share)
  {
    const bool triangles = are_triangles || description.triangles;
    const double n_final = n_cells * (triangles && !are_triangles ? 2 : 1) *
                           std::pow(2., 1. * dim * description.global_refinements);
    if (description.check_size)
      description.check_size({n_final, triangles || dim == 1 ? n_final : n_coarse, curved_share, triangles});
  }

  double curved_share(const CellList &list, const bool as_triangles)
  {
    const auto is_curved = [&](const CellList::Cell &cell)
    {
      if (as_triangles || cell.curvature != CellList::none)
        return cell.curvature != CellList::none;
      const Frame first = corner_frame(list, cell, 0);
      bool is_skewed = false;
      for (unsigned int v = 1; v < list.vertices_per_cell(); ++v)
        for (unsigned int d = 0; d < list.dim; ++d)
        {
          const Position &edge = first[d], change = difference(corner_frame(list, cell, v)[d], edge);
          is_skewed = is_skewed || std::hypot(change[0], change[1], change[2]) >
                                     1e-12 * std::hypot(edge[0], edge[1], edge[2]);
        }
      return is_skewed || cell.manifold != CellList::none;
    };
    return static_cast<double>(std::count_if(list.cells.begin(), list.cells.end(), is_curved)) /
           static_cast<double>(list.cells.size());
  }

  void check_cells(CellList &list)
  {
    for (CellList::Cell &cell : list.cells)
      make_right_handed(list, cell);

    const std::vector<HalfFace> faces = half_faces(list);
    for (std::size_t i = 1; i < faces.size(); ++i)
      if (faces[i].key == faces[i - 1].key)
        AssertThrow((i < 2 || faces[i].key != faces[i - 2].key) && separates(list, faces[i - 1], faces[i]),
                    ExcBadInput(concat("The ", list.describe(list.cells[faces[i].cell]),
                                       " overlaps a neighbour: one of them is inverted.")));

    std::vector<bool> is_checked(list.curved.size());
    for (const CellList::Cell &cell : list.cells)
      if (cell.curvature != CellList::none && !is_checked[cell.curvature])
      {
        is_checked[cell.curvature] = true;
        AssertThrow(!list.curved[cell.curvature].is_tangled(),
                    ExcBadInput(concat("The curved ", list.describe(cell),
                                       " is tangled: it folds over itself. Refine the mesh along the curve "
                                       "there, or untangle it (in Gmsh: Mesh.HighOrderOptimize = 2).")));
      }
  }

  void close_boundary(CellList &list, const std::string &name_of_the_rest)
  {
    unsigned int new_id = list.names.empty() ? 0 : list.names.rbegin()->first + 1;
    for (const auto &[face, id] : list.boundary_ids)
      new_id = std::max(new_id, id + 1);

    std::map<Face, unsigned int> ids;
    const std::vector<HalfFace> faces = half_faces(list);
    for (std::size_t i = 0; i < faces.size(); ++i)
      if (i + 1 < faces.size() && faces[i].key == faces[i + 1].key)
        ++i;
      else if (const auto known = list.boundary_ids.find(faces[i].key); known != list.boundary_ids.end())
        ids.insert(*known);
      else
      {
        ids[faces[i].key] = new_id;
        list.names[new_id] = name_of_the_rest;
      }
    list.boundary_ids = std::move(ids);
  }

  void remove_cells(CellList &list, const std::vector<bool> &removed)
  {
    AssertDimension(removed.size(), list.cells.size());
    std::vector<CellList::Cell> kept;
    for (std::size_t c = 0; c < list.cells.size(); ++c)
      if (!removed[c])
        kept.push_back(list.cells[c]);
    AssertThrow(!kept.empty(), ExcBadInput("The cut-out removes every cell."));
    AssertThrow(kept.size() < list.cells.size(),
                ExcBadInput("The cut-out removes no cell. It is judged at the centres of the cells before "
                            "the global refinements, so it may need a finer mesh."));
    list.cells = std::move(kept);
    close_boundary(list, "obstacle");
  }

  void split_into_triangles(CellList &list)
  {
    AssertDimension(list.vertices_per_cell(), 4);
    std::vector<CellList::Cell> halves;
    for (const CellList::Cell &cell : list.cells)
    {
      const auto &v = cell.vertices;
      halves.push_back({{{v[0], v[1], v[2]}}, CellList::none, cell.curvature, 0, cell.number});
      if (!list.is_triangle(cell))
        halves.push_back({{{v[3], v[2], v[1]}}, CellList::none, cell.curvature, 0, cell.number});
    }
    list.cells = std::move(halves);
    list.triangles = true;
  }
} // namespace fvsdg::internal
