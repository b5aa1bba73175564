#pragma once

#include "mesh/element_shape.h"

namespace fvsdg::internal
{
  /// A curved element, as a polynomial displacement of the straight one with the same corners.
  ///
  /// It is asked by position, so the cells that come from the element by turning, cutting or refining need to
  /// know nothing else of it.
  class CurvedCell
  {
  public:
    using Corners = std::array<Position, 8>;

    /// Straight at first.
    CurvedCell(const ElementShape &shape, const Corners &corners, unsigned int degree);

    /// The point of the straight element with these reference coordinates, less its first corner.
    Position straight_offset(const Position &point) const;

    /// Moves a node of ElementShape::lattice().
    void displace(const ElementShape::Node &node, const Position &shift);

    /// Gives a box whose edges alone have been displaced the transfinite interpolation of those.
    void fill_from_edges();

    bool is_straight() const { return shifts.empty(); }

    unsigned int degree() const { return polynomial_degree; }

    /// What to add to a position in the straight element.
    Position displacement(const Position &x) const;

    /// Whether the Jacobian determinant has the other sign than the straight element's at a sampled point.
    bool is_tangled() const;

  private:
    Position shift_at(const Position &point) const;
    std::array<Position, 3> straight_tangents(const Position &point) const;

    ElementShape shape;
    Corners corners;
    unsigned int polynomial_degree;

    /// Of the nodes that have moved.
    std::vector<std::pair<ElementShape::Node, Position>> shifts;
  };
} // namespace fvsdg::internal
