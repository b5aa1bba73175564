#include "mesh/outline.h"

#include "grid/geometry.h"

namespace fvsdg::internal
{
  namespace
  {
    /// A turn of more than this angle is a corner, so that an octagon is round and a hexagon is not.
    constexpr double sharp_turn = 50 * M_PI / 180;

    /// A turn, a curvature or a length that is this many times its neighbours' is not of the same curve.
    constexpr double abrupt_ratio = 4;

    Position unit(const Position &a)
    {
      return moved({}, 1 / norm(a), a);
    }
  } // namespace

  std::vector<unsigned int> ring_of(const CellList &list, const CellList::Cell &cell)
  {
    const auto &v = cell.vertices;
    if (list.is_triangle(cell))
      return {v[0], v[1], v[2]};
    return {v[0], v[1], v[3], v[2]};
  }

  Outline::Outline(const CellList &list, const std::set<unsigned int> &side_ids) : list(list)
  {
    for (const CellList::Cell &cell : list.cells)
    {
      const std::vector<unsigned int> ring = ring_of(list, cell);
      for (std::size_t i = 0; i < ring.size(); ++i)
      {
        const unsigned int from = ring[i], to = ring[(i + 1) % ring.size()];
        const auto id = list.boundary_ids.find(CellList::key({{from, to, CellList::none, CellList::none}}));
        if (id == list.boundary_ids.end() || side_ids.count(id->second) == 0)
          continue;
        ids[{from, to}] = id->second;
        joints[from].after = to;
        joints[to].before = from;
        ++joints[from].n_edges;
        ++joints[to].n_edges;
      }
    }
    for (auto &[vertex, joint] : joints)
      if (joint.n_edges == 2 && joint.before != CellList::none && joint.after != CellList::none)
        measure(vertex, joint);
    find_kinks();
  }

  Position Outline::chord(const unsigned int from, const unsigned int to) const
  {
    return moved(list.vertices[to], -1, list.vertices[from]);
  }

  void Outline::measure(const unsigned int vertex, Joint &joint) const
  {
    const Position a = chord(joint.before, vertex), b = chord(vertex, joint.after);
    const double turn = std::atan2(a[0] * b[1] - a[1] * b[0], dot(a, b));
    joint.is_corner = std::abs(turn) > sharp_turn;
    joint.turn = joint.is_corner ? 0 : turn;
    joint.curvature = 2 * std::abs(joint.turn) / (norm(a) + norm(b));
  }

  void Outline::find_kinks()
  {
    const auto stands_out = [&](const Joint &joint, const unsigned int before, const unsigned int after)
    {
      const Joint &a = joints.at(before), &b = joints.at(after);
      // Beside a straight stretch the whole turn comes from one edge, and so counts twice.
      const double ratio = abrupt_ratio / (a.is_flat_beside(joint) || b.is_flat_beside(joint) ? 2 : 1);
      return std::abs(joint.turn) > ratio * std::max(std::abs(a.turn), std::abs(b.turn)) &&
             joint.curvature > ratio * std::max(a.curvature, b.curvature);
    };
    // A kink is a vertex that stands out from its neighbours, or one of two that do, as at a chamfer.
    std::vector<unsigned int> kinks;
    for (const auto &[vertex, joint] : joints)
    {
      if (joint.is_corner)
        continue;
      if (stands_out(joint, joint.before, joint.after))
        kinks.push_back(vertex);
      if (const Joint &next = joints.at(joint.after); !next.is_corner &&
                                                      stands_out(joint, joint.before, next.after) &&
                                                      stands_out(next, joint.before, next.after))
        kinks.insert(kinks.end(), {vertex, joint.after});
    }
    for (const unsigned int vertex : kinks)
      joints.at(vertex).is_corner = true;
  }

  Position Outline::tangent(const unsigned int vertex) const
  {
    const Joint &joint = joints.at(vertex);
    const Position a = chord(joint.before, vertex), b = chord(vertex, joint.after);

    // A straight stretch stays so up to where the curve begins.
    const auto is_straight = [&](const Joint &far_end, const Position &own, const Position &other)
    { return norm(own) > abrupt_ratio * norm(other) || far_end.is_flat_beside(joint); };
    if (const bool is_before = is_straight(joints.at(joint.before), a, b);
        is_before != is_straight(joints.at(joint.after), b, a))
      return unit(is_before ? a : b);

    // That of the circle through the three vertices.
    return unit(moved(a, dot(a, a) / dot(b, b), b));
  }

  std::array<Position, 2> Outline::tangents(const Edge &edge) const
  {
    const auto [from, to] = edge;
    const Position along = unit(chord(from, to));
    const bool starts_sharp = joints.at(from).is_corner, ends_sharp = joints.at(to).is_corner;
    const Position start = starts_sharp ? along : tangent(from), end = ends_sharp ? along : tangent(to);

    // An edge that ends in a corner is an arc of a circle.
    const auto mirrored = [&](const Position &t)
    { return moved(moved({}, -1, t), 2 * dot(t, along), along); };
    return {{starts_sharp ? mirrored(end) : start, ends_sharp ? mirrored(start) : end}};
  }

  bool Outline::follows_curve(const Edge &edge) const
  {
    // A smaller turn may be the rounding of the coordinates.
    constexpr double least_turn = 1e-3;
    const Joint *joint = &joints.at(edge.first);
    const double sign = joint->turn > 0 ? 1 : -1;
    for (unsigned int i = 0; i < 3; ++i, joint = &joints.at(joint->after))
      if (joint->is_corner || sign * joint->turn < least_turn)
        return false;
    return true;
  }
} // namespace fvsdg::internal
