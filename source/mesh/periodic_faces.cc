#include "mesh/cell_list.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    using Face = CellList::Face;

    double shortest_edge(const CellList &list)
    {
      double shortest = std::numeric_limits<double>::max();
      for (const CellList::Cell &cell : list.cells)
        for (unsigned int v = 0; v < list.vertices_per_cell(); ++v)
          for (unsigned int w = 0; w < v; ++w)
          {
            const auto &a = list.vertices[cell.vertices[v]], &b = list.vertices[cell.vertices[w]];
            shortest = std::min(shortest, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
          }
      return shortest;
    }

    /// The part of the boundary in one plane of the bounding box.
    struct Plane
    {
      std::set<Face> faces;
      std::set<unsigned int> vertices;

      /// For each vertex, the sum of the ways to the others of its faces. It tells apart those that coincide
      /// where an inner side meets the plane.
      std::map<unsigned int, CellList::Position> leanings;
    };

    Plane mark_plane(CellList &list, const unsigned int direction, const unsigned int side,
                     const double tolerance)
    {
      const double position = list.bounds()[side][direction];
      const auto in_plane = [&](const unsigned int v)
      { return v == CellList::none || std::abs(list.vertices[v][direction] - position) <= tolerance; };

      Plane plane;
      for (auto &[face, id] : list.boundary_ids)
        if (std::all_of(face.begin(), face.end(), in_plane))
        {
          // Without a name, a side that is all periodic could not be told from one that never was.
          list.names.emplace(id, std::to_string(id));
          id = periodic_face_id(direction, side);
          plane.faces.insert(face);
          plane.vertices.insert(face.begin(), face.end());
        }
      plane.vertices.erase(CellList::none);
      for (const unsigned int v : plane.vertices)
        list.vertices[v][direction] = position;
      for (const Face &face : plane.faces)
        for (const unsigned int v : face)
          for (const unsigned int w : face)
            for (unsigned int d = 0; v != CellList::none && w != CellList::none && d < 3; ++d)
              plane.leanings[v][d] += list.vertices[w][d] - list.vertices[v][d];
      return plane;
    }

    /// The key of the face that one on the upper plane repeats.
    Face image(Face face, const std::map<unsigned int, unsigned int> &partners)
    {
      for (unsigned int &v : face)
        v = v == CellList::none ? CellList::none : partners.at(v);
      return CellList::key(face);
    }

    std::map<unsigned int, unsigned int> match_planes(CellList &list, const unsigned int direction,
                                                      const double tolerance)
    {
      const std::string refusal = concat("The mesh cannot be periodic in ", "xyz"[direction], ": ");
      AssertThrow(direction < list.dim, ExcBadInput(concat(refusal, "it is ", list.dim, "D.")));
      const Plane lower = mark_plane(list, direction, 0, tolerance);
      const Plane upper = mark_plane(list, direction, 1, tolerance);
      AssertThrow(!lower.faces.empty() && lower.faces.size() == upper.faces.size(),
                  ExcBadInput(concat(refusal, "the planes that bound it hold ", lower.faces.size(), " and ",
                                     upper.faces.size(), " faces, which do not match.")));

      const unsigned int u = (direction + 1) % 3, w = (direction + 2) % 3;
      const unsigned int along = std::min(u, w), across = std::max(u, w);
      std::multimap<double, unsigned int> candidates;
      for (const unsigned int v : lower.vertices)
        candidates.emplace(list.vertices[v][along], v);

      std::map<unsigned int, unsigned int> partners;
      for (const unsigned int v : upper.vertices)
      {
        CellList::Position &x = list.vertices[v];
        const auto end = candidates.upper_bound(x[along] + tolerance);
        const auto misfit = [&](const unsigned int other)
        {
          const CellList::Position &a = upper.leanings.at(v), &b = lower.leanings.at(other);
          return std::hypot(a[along] - b[along], a[across] - b[across]);
        };
        auto match = end;
        for (auto next = candidates.lower_bound(x[along] - tolerance); next != end; ++next)
          if (std::abs(list.vertices[next->second][across] - x[across]) <= tolerance &&
              (match == end || misfit(next->second) < misfit(match->second)))
            match = next;
        AssertThrow(match != end, ExcBadInput(concat(refusal, "the vertex at (", x[0], ", ", x[1],
                                                     list.dim == 3 ? concat(", ", x[2]) : "",
                                                     ") does not match any on the opposite side.")));
        x[along] = list.vertices[match->second][along];
        x[across] = list.vertices[match->second][across];
        partners[v] = match->second;
      }

      std::set<Face> images;
      for (const Face &face : upper.faces)
        images.insert(image(face, partners));
      AssertThrow(images == lower.faces, ExcBadInput(refusal + "the faces of the two sides do not match."));
      return partners;
    }

    /// A union-find structure over booleans, each of which is known to equal its parent or to differ from it.
    class ParityUnionFind
    {
    public:
      explicit ParityUnionFind(const std::size_t size) : parent(size), differs(size, false)
      {
        std::iota(parent.begin(), parent.end(), 0);
      }

      /// The root of an element's set, and whether the two differ.
      std::pair<std::size_t, bool> find(std::size_t i)
      {
        bool result = false;
        for (; parent[i] != i; i = parent[i])
        {
          differs[i] = differs[i] != differs[parent[i]];
          parent[i] = parent[parent[i]];
          result = result != differs[i];
        }
        return {i, result};
      }

      /// A link that contradicts earlier ones is dropped: some hexahedral meshes cannot be aligned.
      void link(const std::size_t a, const std::size_t b, const bool differ)
      {
        const auto [root_a, a_differs] = find(a);
        const auto [root_b, b_differs] = find(b);
        if (root_a == root_b)
          return;
        parent[std::max(root_a, root_b)] = std::min(root_a, root_b);
        differs[std::max(root_a, root_b)] = (a_differs != b_differs) != differ;
      }

    private:
      std::vector<std::size_t> parent;
      std::vector<bool> differs;
    };

    /// An edge as one of its cells sees it. `axis` numbers the pairs of a cell and a direction.
    struct HalfEdge
    {
      std::pair<unsigned int, unsigned int> key;
      std::size_t axis;
      bool descending;
    };

    HalfEdge half_edge(unsigned int from, unsigned int to, const std::size_t axis,
                       const CellList::PeriodicVertices &periodic_vertices)
    {
      for (const auto &partners : periodic_vertices)
        if (partners.count(from) != 0 && partners.count(to) != 0)
        {
          from = partners.at(from);
          to = partners.at(to);
        }
      return {std::minmax(from, to), axis, from > to};
    }

    /// Asks that each periodic face lead from an upper face of one cell into a lower face of the other. With
    /// their edges aligned the two are then in standard orientation, without which MatrixFree mixes up the
    /// children of a periodic face that hangs between two ranks.
    void link_periodic_faces(const CellList &list, const CellList::PeriodicVertices &periodic_vertices,
                             ParityUnionFind &reversals)
    {
      std::map<Face, std::size_t> first_seen;
      for (std::size_t c = 0; c < list.cells.size(); ++c)
        for (unsigned int f = 0; f < list.faces_per_cell(); ++f)
        {
          Face face = CellList::key(list.face(list.cells[c], f));
          const auto id = list.boundary_ids.find(face);
          if (id == list.boundary_ids.end() || id->second < periodic_face_id(0, 0))
            continue;
          for (unsigned int d = 0; d < list.dim; ++d)
            if (id->second == periodic_face_id(d, 1))
              face = image(face, periodic_vertices[d]);
          const std::size_t own = c * list.faces_per_cell() + f;
          if (const auto [other, is_first] = first_seen.emplace(face, own); !is_first)
            reversals.link(own / 2, other->second / 2, own % 2 == other->second % 2);
        }
    }

    /// Reverses the directions whose bit is set, and swaps the first two if that made a mirror image.
    void rotate(CellList::Cell &cell, const unsigned int reversed, const unsigned int n_vertices)
    {
      const bool mirrored = ((reversed ^ reversed >> 1 ^ reversed >> 2) & 1) != 0;
      const auto old = cell.vertices;
      for (unsigned int v = 0; v < n_vertices; ++v)
        cell.vertices[mirrored ? (v & 4) | (v & 1) << 1 | (v & 2) >> 1 : v] = old[v ^ reversed];
    }
  } // namespace

  CellList::PeriodicVertices match_periodic_faces(CellList &list, const std::array<bool, 3> &periodic)
  {
    CellList::PeriodicVertices periodic_vertices;
    for (unsigned int d = 0; d < 3; ++d)
      if (periodic[d])
        periodic_vertices[d] = match_planes(list, d, 1e-3 * shortest_edge(list));
    return periodic_vertices;
  }

  void align_edges(CellList &list, const CellList::PeriodicVertices &periodic_vertices)
  {
    if (list.triangles || list.dim == 1)
      return;

    std::vector<HalfEdge> edges;
    for (std::size_t c = 0; c < list.cells.size(); ++c)
      for (unsigned int d = 0; d < list.dim; ++d)
        for (unsigned int v = 0; v < list.vertices_per_cell(); ++v)
          if ((v >> d & 1) == 0)
            edges.push_back(half_edge(list.cells[c].vertices[v], list.cells[c].vertices[v | 1U << d],
                                      c * list.dim + d, periodic_vertices));
    std::stable_sort(edges.begin(), edges.end(), [](const auto &a, const auto &b) { return a.key < b.key; });

    ParityUnionFind reversals(list.cells.size() * list.dim);
    for (std::size_t i = 1; i < edges.size(); ++i)
      if (edges[i].key == edges[i - 1].key)
        reversals.link(edges[i].axis, edges[i - 1].axis, edges[i].descending != edges[i - 1].descending);
    link_periodic_faces(list, periodic_vertices, reversals);

    for (std::size_t c = 0; c < list.cells.size(); ++c)
    {
      unsigned int reversed = 0;
      for (unsigned int d = 0; d < list.dim; ++d)
        reversed |= reversals.find(c * list.dim + d).second ? 1U << d : 0U;
      rotate(list.cells[c], reversed, list.vertices_per_cell());
    }
  }
} // namespace fvsdg::internal
