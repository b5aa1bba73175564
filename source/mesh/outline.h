#pragma once

#include "mesh/cell_list.h"
#include <cmath>

namespace fvsdg::internal
{
  /// The vertices of a triangle or a quadrilateral, counterclockwise.
  std::vector<unsigned int> ring_of(const CellList &list, const CellList::Cell &cell);

  /// Some sides of a straight 2D mesh, seen as polygons whose vertices lie on curves with corners.
  class Outline
  {
  public:
    /// From one vertex to the next, with the cell on the left.
    using Edge = std::pair<unsigned int, unsigned int>;

    /// The list must outlive the object.
    Outline(const CellList &list, const std::set<unsigned int> &side_ids);

    /// With the id of each one's side.
    const std::map<Edge, unsigned int> &edges() const { return ids; }

    /// The curve's unit tangents at the two ends of an edge.
    std::array<Position, 2> tangents(const Edge &edge) const;

    /// Whether the polygon turns the same way at three vertices in a row that are no corners, from the start
    /// of this edge on.
    bool follows_curve(const Edge &edge) const;

  private:
    struct Joint
    {
      unsigned int n_edges = 0, before = CellList::none, after = CellList::none;

      /// The angle to the left, and its size over the mean length of the two edges.
      double turn = 0, curvature = 0;

      bool is_corner = true;

      bool is_flat_beside(const Joint &other) const
      {
        return !is_corner && std::abs(turn) < 1e-3 * std::abs(other.turn);
      }
    };

    Position chord(unsigned int from, unsigned int to) const;
    void measure(unsigned int vertex, Joint &joint) const;
    void find_kinks();

    /// At a vertex that is no corner.
    Position tangent(unsigned int vertex) const;

    const CellList &list;
    std::map<Edge, unsigned int> ids;
    std::map<unsigned int, Joint> joints;
  };
} // namespace fvsdg::internal
