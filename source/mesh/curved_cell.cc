#include "mesh/curved_cell.h"

#include "grid/geometry.h"

namespace fvsdg::internal
{
  CurvedCell::CurvedCell(const ElementShape &shape, const Corners &corners, const unsigned int degree)
    : shape(shape), corners(corners), polynomial_degree(degree)
  {
  }

  Position CurvedCell::straight_offset(const Position &point) const
  {
    const LatticePolynomials weight(shape, 1, point);
    Position offset{};
    for (unsigned int v = 1; v < shape.n_corners; ++v)
      offset = moved(offset, weight(shape.corner(v)), moved(corners[v], -1, corners[0]));
    return offset;
  }

  void CurvedCell::displace(const ElementShape::Node &node, const Position &shift)
  {
    if (shift != Position{})
      shifts.emplace_back(node, shift);
  }

  void CurvedCell::fill_from_edges()
  {
    const auto p = static_cast<int>(degree());
    const auto is_inner = [&](const int i) { return i % p != 0; };
    const auto on_edges = shifts;
    for (const ElementShape::Node &node : shape.lattice(p))
      if (std::count_if(node.begin(), node.end(), is_inner) > 1)
      {
        Position sum{};
        for (const auto &[from, shift] : on_edges)
        {
          double weight = 1;
          for (unsigned int d = 0; d < shape.dim; ++d)
            if (!is_inner(from[d]))
              weight *= 1 - 1. * std::abs(node[d] - from[d]) / p;
            else if (node[d] != from[d])
              weight = 0;
          sum = moved(sum, weight, shift);
        }
        displace(node, sum);
      }
  }

  Position CurvedCell::shift_at(const Position &point) const
  {
    const LatticePolynomials weight(shape, degree(), point);
    Position sum{};
    for (const auto &[node, shift] : shifts)
      sum = moved(sum, weight(node), shift);
    return sum;
  }

  std::array<Position, 3> CurvedCell::straight_tangents(const Position &point) const
  {
    // The straight element is linear along each direction.
    const Position here = straight_offset(point);
    std::array<Position, 3> tangents{};
    for (unsigned int d = 0; d < shape.dim; ++d)
    {
      Position ahead = point;
      ahead[d] += 1;
      tangents[d] = moved(straight_offset(ahead), -1, here);
    }
    return tangents;
  }

  Position CurvedCell::displacement(const Position &x) const
  {
    // Newton's method doubles the digits, so the step that follows a small one would be round-off.
    const Position target = moved(x, -1, corners[0]);
    Position point = {{0.5, 0.5, 0.5}};
    for (unsigned int iteration = 0; iteration < 30; ++iteration)
    {
      const Metric metric(ReferenceCell{shape.dim}, straight_tangents(point));
      const Position residual = moved(target, -1, straight_offset(point));
      Position step{};
      for (unsigned int d = 0; d < shape.dim; ++d)
        step[d] = dot(metric.rows[d], residual) / metric.volume;
      point = moved(point, 1, step);
      if (norm(step) < 1e-9)
        break;
    }
    return shift_at(point);
  }

  bool CurvedCell::is_tangled() const
  {
    // The samples keep a little off the surface: where two edges lie on one curve, the corner is flat.
    constexpr double margin = 0.005, step = 1e-6;
    const unsigned int n = shape.dim == 3 ? degree() + 2 : 4 * degree();
    for (const ElementShape::Node &node : shape.lattice(n))
    {
      const Position point =
        moved({{margin, margin, margin}}, 1 - (shape.simplex_dim() + 1) * margin, coordinates_of(node, n));
      const Position shift = shift_at(point);
      std::array<Position, 3> tangents = straight_tangents(point);
      const double straight_volume = Metric(ReferenceCell{shape.dim}, tangents).volume;
      for (unsigned int d = 0; d < shape.dim; ++d)
      {
        Position ahead = point;
        ahead[d] += step;
        tangents[d] = moved(tangents[d], 1 / step, moved(shift_at(ahead), -1, shift));
      }
      if (!(Metric(ReferenceCell{shape.dim}, tangents).volume / straight_volume > 0))
        return true;
    }
    return false;
  }
} // namespace fvsdg::internal
