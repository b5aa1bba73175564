// Who the neighbours of each cell are, and how their means estimate its deviations.

#include "limiters/neighborhood.h"

#include "base/heuristics.h"

#include <optional>

namespace fvsdg::internal
{
  namespace
  {
    using indicator::least_slack;

    /// A cell's centroid and the deviations of the coordinates at its faces, relative to its first node.
    struct Layout
    {
      Position centroid;
      std::array<Position, 6> deviations;
    };

    class LayoutFinder
    {
    public:
      explicit LayoutFinder(const Grid &grid)
        : grid(grid), integrals(grid), centre(grid, {grid.shape().centre()}),
          face_centres(grid, grid.shape().face_centres())
      {
        for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
          if (const unsigned int row = grid.cells[cell].curved; row != none)
          {
            curved.resize(std::max<std::size_t>(curved.size(), row + 1));
            curved[row] = project_coordinates(cell);
          }
      }

      Position centroid(const unsigned int cell) const
      {
        const unsigned int row = grid.cells[cell].curved;
        return row == none ? centre.offset(cell, 0) : curved[row].centroid;
      }

      Position deviation(const unsigned int cell, const unsigned int face) const
      {
        const unsigned int row = grid.cells[cell].curved;
        return row == none ? moved(face_centres.offset(cell, face), -1, centroid(cell))
                           : curved[row].deviations[face];
      }

      /// From a cell's centroid to the average of those beyond a face; zero at the boundary.
      Position offset(const unsigned int cell, const unsigned int face) const
      {
        const Grid::Links links = grid.links(cell, face);
        Position sum{};
        for (const Grid::Link &link : links)
          if (link.neighbor != none)
          {
            Position x = moved(grid.nodes[grid.cells[link.neighbor].first_node], -1,
                               grid.nodes[grid.cells[cell].first_node]);
            if (const unsigned int seam = grid.faces[link.face].label; seam != none)
              x = moved(x, link.is_inside ? 1 : -1, grid.shifts[seam]);
            sum =
              moved(sum, 1. / links.size(), moved(moved(x, 1, centroid(link.neighbor)), -1, centroid(cell)));
          }
        return sum;
      }

    private:
      Layout project_coordinates(const unsigned int cell) const
      {
        const unsigned int n_points = integrals.rule.size(), n_modes = grid.n_modes();
        std::vector<double> coordinates(std::size_t(3) * n_points), modes(std::size_t(3) * n_modes);
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const Position x = integrals.geometry.offset(cell, q);
          for (unsigned int d = 0; d < 3; ++d)
            coordinates[d * n_points + q] = x[d];
        }
        integrals.project(cell, grid.dim(), coordinates.data(), modes.data());
        Layout layout{};
        for (unsigned int d = 0; d < grid.dim(); ++d)
        {
          layout.centroid[d] = grid.mean(cell, &modes[d * n_modes]);
          for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
            for (unsigned int m = 1; m < n_modes; ++m)
              layout.deviations[f][d] += grid.basis->traces[f](0, m) * modes[d * n_modes + m];
        }
        return layout;
      }

      const Grid &grid;
      const CellIntegrals integrals;
      const Geometry centre, face_centres;
      std::vector<Layout> curved;
    };

    /// A vector as a combination of the offsets to some neighbours, the first of which is the main one.
    struct Combination
    {
      std::array<unsigned int, 3> faces;
      std::array<double, 3> shares;

      /// How far it extrapolates, and then how much it leans on others than the main neighbour.
      double cost;
    };

    /// The best way to write `target` with the offset of the face `main` and those of other axes.
    std::optional<Combination> combine(const ReferenceCell &shape, const Position *offsets,
                                       const unsigned int main, const Position &target)
    {
      std::optional<Combination> best;
      const unsigned int dim = shape.dim, axis = shape.axis_of(main);
      for (unsigned int choice = 0; choice < 1U << (dim - 1); ++choice)
      {
        Combination candidate{{{main, 0, 0}}, {}, 0};
        std::array<Position, 3> vectors{};
        double box = 1;
        for (unsigned int d = 0; d < dim; ++d)
        {
          if (d > 0)
            candidate.faces[d] =
              shape.is_triangle ? (main + 1 + choice) % 3 : 2 * ((axis + d) % dim) + (choice >> (d - 1) & 1);
          vectors[d] = offsets[candidate.faces[d]];
          box *= norm(vectors[d]);
        }
        const Metric dual(ReferenceCell{dim}, vectors);
        if (!(std::abs(dual.volume) > 0.05 * box))
          continue;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const double share = candidate.shares[d] = dot(dual.rows[d], target) / dual.volume;
          candidate.cost += d == 0 ? 0 : share < 0 ? -1000 * share : share;
        }
        // The margin keeps round-off from choosing between equals.
        if (!best || candidate.cost < best->cost * (1 - 1e-6) - 1e-6)
          best = candidate;
      }

      // In a strip one cell wide, the main neighbour may do alone.
      const double length_squared = dot(offsets[main], offsets[main]);
      if (!best && length_squared > 0)
      {
        const double share = dot(offsets[main], target) / length_squared;
        if (norm(moved(target, -share, offsets[main])) < 1e-9 * norm(target))
          best = Combination{{{main, 0, 0}}, {{share, 0, 0}}, 0};
      }
      return best;
    }
  } // namespace

  Neighborhood::Neighborhood(const GridPhysics &physics, const bool with_traces)
    : physics(physics), grid(*physics.grid), n_components(physics.equation->n_components),
      n_faces(grid.shape().n_faces()),
      row_length(std::size_t(n_components) * (with_traces ? 1 + n_faces : 1)),
      table(grid.cells.size() * row_length), averages(n_lanes * n_components),
      exchange(grid.communicator, grid.partners, row_length), weight_rows(grid.n_owned),
      weights(2 * n_faces * (n_faces + 1)), beyond(n_components), differences(n_faces * n_components),
      lane_weights(weights.size())
  {
    const bool is_box = !grid.shape().is_triangle;
    for (unsigned int f = 0; is_box && f < n_faces; ++f)
    {
      weights[2 * f * (n_faces + 1) + f] = 1;
      weights[(2 * f + 1) * (n_faces + 1) + (f ^ 1)] = -1;
    }

    const LayoutFinder layouts(grid);
    sides.reserve(std::size_t(grid.n_owned) * n_faces);
    std::array<Position, 6> offsets, targets;
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      bool is_uniform = is_box && grid.cells[cell].curved == none;
      for (unsigned int f = 0; f < n_faces; ++f)
      {
        sides.push_back(side_of(cell, *grid.links(cell, f).first, grid.links(cell, f).size() > 1));
        offsets[f] = layouts.offset(cell, f);
        targets[f] = layouts.deviation(cell, f);
        const Position miss = moved(offsets[f], -2, targets[f]);
        is_uniform = is_uniform && sides.back().is_shared && !sides.back().is_divided &&
                     dot(miss, miss) < 1e-20 * dot(targets[f], targets[f]);
      }
      if (!is_uniform)
        add_weights(cell, offsets.data(), targets.data());
    }
    link_packs();
  }

  void Neighborhood::link_packs()
  {
    std::vector<unsigned int> pack_of(grid.cells.size(), none);
    for (unsigned int p = 0; p < grid.packs.size(); ++p)
      for (const unsigned int cell : grid.packs[p].cells)
        pack_of[cell] = p;
    for (unsigned int p = 0; p < grid.packs.size(); ++p)
    {
      PackLinks links{static_cast<unsigned int>(neighboring_packs.size()), 0, {{{0, p}, {0, p}}}};
      for (unsigned int l = 0; l < grid.packs[p].count; ++l)
      {
        unsigned int last = p;
        for_each_neighbor(
          grid.packs[p].cells[l],
          [&](const unsigned int cell)
          {
            const unsigned int other = pack_of[cell];
            last = std::max(last, other);
            if (other != none && other != p &&
                std::count(neighboring_packs.begin() + links.start, neighboring_packs.end(), other) == 0)
              neighboring_packs.push_back(other);
          });
        Reach &reach = links.reaches[last - p <= near_packs ? 0 : 1];
        reach = {reach.lanes | 1U << l, std::max(reach.last_pack, last)};
      }
      links.count = neighboring_packs.size() - links.start;
      pack_links.push_back(links);
    }
  }

  Neighborhood::Side Neighborhood::side_of(const unsigned int cell, const Grid::Link &link,
                                           const bool is_divided) const
  {
    if (link.neighbor == none)
      return {cell, 0, false, false};
    const Grid::Face &face = grid.faces[link.face];
    const bool is_larger = grid.has_hanging_faces && grid.cells[link.neighbor].level < grid.cells[cell].level;
    return {link.neighbor, link.is_inside ? face.outside_face : face.inside_face, !is_larger, is_divided};
  }

  void Neighborhood::add_weights(const unsigned int cell, const Position *offsets, const Position *targets)
  {
    const ReferenceCell &shape = grid.shape();
    weight_rows[cell] = weights.size() / lane_weights.size();
    weights.resize(weights.size() + lane_weights.size());
    double *row = &weights[weights.size() - lane_weights.size()];
    for (unsigned int f = 0; f < n_faces; ++f)
    {
      // The second estimate is that for the opposite direction, turned round.
      const auto forward = combine(shape, offsets, f, targets[f]);
      std::optional<Combination> backward;
      if (!shape.is_triangle || !forward)
        backward =
          combine(shape, offsets, shape.is_triangle ? (f + 1) % 3 : f ^ 1, moved({}, -1, targets[f]));

      for (const bool prefers_forward : {true, false})
      {
        const bool is_forward = prefers_forward ? forward.has_value() : !backward;
        if (const auto &chosen = is_forward ? forward : backward)
        {
          const double reach = std::abs(chosen->shares[0]);
          const double slack =
            shape.is_triangle ? least_slack : std::clamp(1 / reach, least_slack, 2 * least_slack);
          for (unsigned int d = 0; d < shape.dim; ++d)
            row[chosen->faces[d]] += (is_forward ? slack : -slack) * chosen->shares[d];
        }
        else
          row[n_faces] = 1;
        row += n_faces + 1;
      }
    }
  }
} // namespace fvsdg::internal
