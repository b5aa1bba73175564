#include "grid/geometry.h"

#include <fvsdg/base/exceptions.h>
#include <map>

namespace fvsdg::internal
{
  namespace
  {

    /// The sum of the nodes' offsets with the weights in one row of a table.
    Position combine(const Position *nodes, const Matrix &table, const unsigned int row)
    {
      Position sum{};
      for (unsigned int n = 1; n < table.columns(); ++n)
        sum = moved(sum, table(row, n), nodes[n]);
      return sum;
    }

    unsigned int points_for_mass_matrix(const Grid &grid)
    {
      return grid.basis->degree + 1 + ((grid.dim() + grid.symmetry.n_angles) * grid.mapping_degree - 1) / 2;
    }

    /// From the values at a grid's support points to modes: of a whole triangle, or along a line of a box.
    const std::pair<Modes, Matrix> &interpolation_for(const Grid &grid)
    {
      thread_local std::map<std::pair<bool, unsigned int>, std::pair<Modes, Matrix>> known;
      const std::pair key(grid.shape().is_triangle, grid.mapping_degree);
      if (known.count(key) == 0)
      {
        const Modes modes(key.first ? grid.shape() : ReferenceCell{1}, key.second);
        const Matrix values = modes.values(
          key.first ? grid.support_points() : modes.shape.tensor_product(lobatto_points(key.second + 1)));
        known.emplace(key, std::pair(modes, values.inverse()));
      }
      return known.at(key);
    }
  } // namespace

  std::string to_text(const Position &x, const unsigned int dim)
  {
    std::string text;
    for (unsigned int d = 0; d < dim; ++d)
      text += concat(d == 0 ? "(" : ", ", x[d]);
    return text + ')';
  }

  Metric::Metric(const ReferenceCell &shape, std::array<Position, 3> tangents)
  {
    for (unsigned int d = shape.dim; d < 3; ++d)
    {
      tangents[d] = {};
      tangents[d][d] = shape.is_triangle ? 0.5 : 1;
    }
    for (unsigned int d = 0; d < 3; ++d)
      rows[d] = cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]);
    volume = dot(rows[0], tangents[0]);
    if (shape.is_triangle)
      rows[2] = moved(rows[0], 1, rows[1]);
  }

  Geometry::Geometry(const Grid &grid, std::vector<Position> reference_points)
    : grid(grid), points(std::move(reference_points))
  {
    if (grid.mean_weights.empty())
      return;
    if (!grid.shape().is_triangle)
    {
      tabulate_box();
      return;
    }
    const auto &[modes, from_nodes] = interpolation_for(grid);
    shapes = modes.values(points) * from_nodes;
    for (unsigned int d = 0; d < grid.dim(); ++d)
      slopes[d] = modes.slopes(points, d) * from_nodes;
  }

  void Geometry::tabulate_box()
  {
    const auto &[line, from_nodes] = interpolation_for(grid);
    const unsigned int n = line.size(), n_nodes = dealii::Utilities::pow(n, static_cast<int>(grid.dim()));
    shapes = Matrix(size(), n_nodes, [](unsigned int, unsigned int) { return 1.; });
    slopes.fill(shapes);
    for (unsigned int d = 0, stride = 1; d < grid.dim(); ++d, stride *= n)
    {
      std::vector<Position> along;
      for (const Position &point : points)
        along.push_back({{point[d], 0, 0}});
      const Matrix value = line.values(along) * from_nodes, slope = line.slopes(along, 0) * from_nodes;
      for (unsigned int q = 0; q < size(); ++q)
        for (unsigned int node = 0; node < n_nodes; ++node)
        {
          shapes(q, node) *= value(q, node / stride % n);
          for (unsigned int e = 0; e < grid.dim(); ++e)
            slopes[e](q, node) *= (e == d ? slope : value)(q, node / stride % n);
        }
    }
  }

  Position Geometry::offset(const unsigned int cell, const unsigned int point) const
  {
    AssertIndexRange(cell, grid.cells.size());
    AssertIndexRange(point, size());
    const Position *nodes = &grid.nodes[grid.cells[cell].first_node];
    if (grid.cells[cell].curved != none)
      return combine(nodes, shapes, point);
    Position x{};
    for (unsigned int d = 0; d < grid.dim(); ++d)
      x = moved(x, points[point][d], nodes[1 + d]);
    return x;
  }

  Position Geometry::position(const unsigned int cell, const unsigned int point) const
  {
    return moved(grid.nodes[grid.cells[cell].first_node], 1, offset(cell, point));
  }

  Metric Geometry::metric(const unsigned int cell, const unsigned int point) const
  {
    AssertIndexRange(cell, grid.cells.size());
    AssertIndexRange(point, size());
    const Position *nodes = &grid.nodes[grid.cells[cell].first_node];
    std::array<Position, 3> tangents{};
    for (unsigned int d = 0; d < grid.dim(); ++d)
      tangents[d] = grid.cells[cell].curved == none ? nodes[1 + d] : combine(nodes, slopes[d], point);
    Metric result(grid.shape(), tangents);
    if (grid.symmetry)
      result.weight = grid.symmetry.weight(position(cell, point));
    return result;
  }

  Position reference_point(const Grid &grid, const unsigned int cell, const Position &x)
  {
    const Position target = moved(x, -1, grid.nodes[grid.cells[cell].first_node]);
    Position point = grid.shape().centre();
    for (unsigned int iteration = 0; iteration < 20; ++iteration)
    {
      const Geometry here(grid, {point});
      const Metric metric = here.metric(cell, 0);
      const Position residual = moved(target, -1, here.offset(cell, 0));
      Position step{};
      for (unsigned int d = 0; d < grid.dim(); ++d)
        step[d] = dot(metric.rows[d], residual) / metric.volume;
      point = moved(point, 1, step);
      if (grid.cells[cell].curved == none || norm(step) < 1e-10)
        return point;
    }
    return {{std::numeric_limits<double>::infinity(), 0, 0}};
  }

  CellIntegrals::CellIntegrals(const Grid &grid, const unsigned int n_points_1d)
    : CellIntegrals(grid, grid.shape().gauss(std::max(n_points_1d, points_for_mass_matrix(grid))))
  {
  }

  CellIntegrals::CellIntegrals(const Grid &grid, Rule cell_rule)
    : grid(grid), rule(std::move(cell_rule)), geometry(grid, rule.points),
      values(grid.basis->modes.values(rule.points)), affine_projection(grid.basis->modes.projection(rule))
  {
  }

  std::vector<double> CellIntegrals::weights(const unsigned int cell) const
  {
    std::vector<double> result = rule.weights;
    for (unsigned int q = 0; q < rule.size(); ++q)
      if (grid.cells[cell].curved == none)
        result[q] *= grid.cells[cell].volume;
      else
      {
        const Metric metric = geometry.metric(cell, q);
        result[q] *= metric.volume * metric.weight;
      }
    return result;
  }

  Matrix CellIntegrals::inverse_mass(const unsigned int cell) const
  {
    const std::vector<double> weight = weights(cell);
    const Matrix tested(values.columns(), values.rows(),
                        [&](const unsigned int m, const unsigned int q) { return values(q, m) * weight[q]; });
    return (tested * values).inverse();
  }

  void CellIntegrals::project(const unsigned int cell, const unsigned int n, const double *point_values,
                              double *modes) const
  {
    const bool is_curved = grid.cells[cell].curved != none;
    const Matrix inverse = is_curved ? inverse_mass(cell) : Matrix();
    const std::vector<double> weight = is_curved ? weights(cell) : std::vector<double>();
    std::vector<double> rest(rule.size()), moments(grid.n_modes());
    for (unsigned int c = 0; c < n; ++c, point_values += rule.size(), modes += grid.n_modes())
    {
      // With one value taken out first, a constant comes back exactly.
      for (unsigned int q = 0; q < rule.size(); ++q)
        rest[q] = (point_values[q] - point_values[0]) * (is_curved ? weight[q] / rule.weights[q] : 1);
      affine_projection.apply(rest.data(), is_curved ? moments.data() : modes);
      if (is_curved)
        inverse.apply(moments.data(), modes);
      modes[0] += point_values[0];
    }
  }
} // namespace fvsdg::internal
