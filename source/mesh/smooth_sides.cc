#include "grid/geometry.h"
#include "mesh/outline.h"
#include <fvsdg/base/exceptions.h>

#include <queue>

namespace fvsdg::internal
{
  namespace
  {
    /// The displacement t (1 − t) ((1 − t) start + t end) of an edge, for t from 0 to 1.
    struct Bend
    {
      Position start{}, end{};

      Position value(const double t) const
      {
        return moved(moved({}, t * (1 - t) * (1 - t), start), t * t * (1 - t), end);
      }
      Position slope(const double t) const
      {
        return moved(moved({}, (1 - t) * (1 - 3 * t), start), t * (2 - 3 * t), end);
      }

      /// An upper bound of the displacement.
      double sag() const { return std::max(norm(start), norm(end)) / 4; }

      /// A fraction of how the piece from t = a to b departs from its own chord.
      Bend piece(const double a, const double b, const double fraction) const
      {
        const Position rise = moved(value(b), -1, value(a));
        return {moved({}, -fraction, moved(rise, a - b, slope(a))),
                moved({}, fraction, moved(rise, a - b, slope(b)))};
      }
    };

    /// The cubic with these unit tangents. Their length of chord / cos²(α/2), for an angle α to the chord,
    /// puts the middle of a circle's arc on the circle.
    Bend hermite_bend(const Position &chord, const std::array<Position, 2> &tangents)
    {
      const double length = norm(chord);
      const auto excess = [&](const Position &t)
      { return moved(chord, -2 * length / (1 + dot(t, chord) / length), t); };
      return {moved({}, -1, excess(tangents[0])), excess(tangents[1])};
    }

    class EdgeBender
    {
      using Edge = Outline::Edge;

    public:
      explicit EdgeBender(CellList &list) : list(list)
      {
        for (unsigned int c = 0; c < list.cells.size(); ++c)
          for (const Edge &edge : edges_of(list.cells[c]))
            cell_on_left[edge] = c;
      }

      Position chord(const Edge &edge) const
      {
        return moved(list.vertices[edge.second], -1, list.vertices[edge.first]);
      }

      /// Returns whether the bend is more than round-off, and so is taken.
      bool add(const Edge &edge, const Bend &bend)
      {
        if (bend.sag() <= 1e-12 * norm(chord(edge)))
          return false;
        bends[edge] = bend;
        bends[{edge.second, edge.first}] = {bend.end, bend.start};
        front.push(edge);
        return true;
      }

      /// Passes the bends on, layer by layer, and curves the cells.
      void finish()
      {
        for (; !front.empty(); front.pop())
          pass_on(front.front());
        for (CellList::Cell &cell : list.cells)
          if (const std::vector<Edge> edges = edges_of(cell); std::any_of(
                edges.begin(), edges.end(), [&](const Edge &edge) { return bends.count(edge) > 0; }))
          {
            cell.curvature = list.curved.size();
            list.curved.push_back(curved_cell(cell));
          }
      }

    private:
      std::vector<Edge> edges_of(const CellList::Cell &cell) const
      {
        const std::vector<unsigned int> ring = ring_of(list, cell);
        std::vector<Edge> edges(ring.size());
        for (std::size_t i = 0; i < ring.size(); ++i)
          edges[i] = {ring[i], ring[(i + 1) % ring.size()]};
        return edges;
      }

      Bend bend_of(const Edge &edge) const
      {
        const auto found = bends.find(edge);
        return found == bends.end() ? Bend() : found->second;
      }

      /// A cell takes up a sag of a twentieth of its height, and its inner edges follow the rest.
      void pass_on(const Edge &base)
      {
        const std::vector<Edge> edges = edges_of(list.cells[cell_on_left.at(base)]);
        const Position along = chord(base), across = {{-along[1], along[0], 0}};
        double height = std::numeric_limits<double>::max();
        for (const Edge &edge : edges)
          if (edge.first != base.first && edge.first != base.second)
            height = std::min(height, dot(chord({base.first, edge.first}), across) / norm(across));

        const Bend bend = bend_of(base);
        const double fraction = 1 - height / 20 / bend.sag();
        const auto foot = [&](const unsigned int vertex) {
          return std::clamp(dot(chord({base.first, vertex}), along) / dot(along, along), -1., 2.);
        };
        for (const auto &[to, from] : edges)
          if (fraction > 0 && cell_on_left.count({from, to}) > 0 && bends.count({from, to}) == 0)
            add({from, to}, bend.piece(foot(from), foot(to), fraction));
      }

      /// The displacement of a triangle's centre. With d = λ_i λ_j (mean + odd (λ_j − λ_i)) for each edge, a
      /// multiple of λ_0 λ_1 λ_2 makes the odd parts harmonic there, which keeps a thin triangle from
      /// folding.
      Position centre_shift(const CellList::Cell &cell) const
      {
        const std::vector<Edge> edges = edges_of(cell);
        std::array<double, 3> squares{};
        for (unsigned int e = 0; e < 3; ++e)
          squares[e] = dot(chord(edges[e]), chord(edges[e]));
        Position shift{};
        for (unsigned int e = 0; e < 3; ++e)
        {
          const Bend bend = bend_of(edges[e]);
          const double skew =
            (squares[(e + 2) % 3] - squares[(e + 1) % 3]) / (squares[0] + squares[1] + squares[2]);
          shift = moved(moved(shift, 1. / 18 - skew / 27, bend.start), 1. / 18 + skew / 27, bend.end);
        }
        return shift;
      }

      CurvedCell curved_cell(const CellList::Cell &cell) const
      {
        const ElementShape shape = list.shape(cell);
        CurvedCell::Corners corners{};
        for (unsigned int v = 0; v < shape.n_corners; ++v)
          corners[v] = list.vertices[cell.vertices[v]];
        CurvedCell result(shape, corners, 3);

        // A quadrilateral's diagonals are no edges, and have no bend.
        for (unsigned int v = 0; v < shape.n_corners; ++v)
          for (unsigned int w = 0; w < shape.n_corners; ++w)
          {
            const ElementShape::Node a = shape.corner(v), b = shape.corner(w);
            result.displace({{2 * a[0] + b[0], 2 * a[1] + b[1], 0}},
                            bend_of({cell.vertices[v], cell.vertices[w]}).value(1. / 3));
          }
        if (shape.is_box())
          result.fill_from_edges();
        else
          result.displace({{1, 1, 0}}, centre_shift(cell));
        return result;
      }

      CellList &list;
      std::map<Edge, unsigned int> cell_on_left;

      /// In both directions.
      std::map<Edge, Bend> bends;

      /// Bent edges whose cell on the left has yet to follow.
      std::queue<Edge> front;
    };
  } // namespace

  void smooth_sides(CellList &list, const std::set<unsigned int> &ids)
  {
    AssertThrow(list.dim == 2,
                ExcBadInput("Smooth sides needs a 2D mesh. In 3D, let Gmsh curve the cells, with -order 2."));
    AssertThrow(
      list.curved.empty() && list.manifold_ids.empty(),
      ExcBadInput("Smooth sides is for straight cells, and this mesh is curved already. Leave it empty."));
    const Outline outline(list, ids);
    EdgeBender bender(list);
    std::set<unsigned int> unchanged = ids;
    for (const auto &[edge, id] : outline.edges())
      if (bender.add(edge, hermite_bend(bender.chord(edge), outline.tangents(edge))))
        unchanged.erase(id);
    bender.finish();
    for (const unsigned int id : unchanged)
      list.warnings.push_back(concat("Mesh/Smooth sides has no effect on '", list.side_name(id),
                                     "', which is straight between its corners."));

    for (const CellList::Cell &cell : list.cells)
      AssertThrow(
        cell.curvature == CellList::none || !list.curved[cell.curvature].is_tangled(),
        ExcBadInput(concat("With Smooth sides, the ", list.describe(cell),
                           " is tangled: it folds over itself. Refine the mesh along the side there.")));
  }
} // namespace fvsdg::internal
