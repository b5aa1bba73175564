#include "grid/projection.h"

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// A cell has at most so many pieces of one size.
    constexpr std::size_t most_pieces = 1 << 14;

    /// Adds a rule on each of some boxes of the reference cell.
    void add_pieces(const Rule &rule, const std::vector<Position> &corners, const unsigned int dim,
                    const double width, Rule &all)
    {
      for (const Position &corner : corners)
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          all.points.push_back(moved(corner, width, rule.points[q]));
          all.weights.push_back(rule.weights[q] * std::pow(width, dim));
        }
    }

    std::vector<Position> corners_of_pieces(const ReferenceCell &shape, const unsigned int n)
    {
      std::vector<double> starts;
      for (unsigned int i = 0; i < n; ++i)
        starts.push_back(1. * i / n);
      return shape.tensor_product(starts);
    }

    /// The Gauss rule less the Gauss-Lobatto rule of the same order. It estimates their errors, and sees the
    /// rim.
    Rule null_rule(const ReferenceCell &shape, const unsigned int n)
    {
      Rule rule = shape.gauss(n);
      const dealii::QGaussLobatto<1> line(n + 1);
      std::vector<double> coordinates;
      for (const dealii::Point<1> &point : line.get_points())
        coordinates.push_back(point[0]);
      const std::vector<Position> points = shape.tensor_product(coordinates),
                                  factors = shape.tensor_product(line.get_weights());
      for (unsigned int q = 0; q < points.size(); ++q)
      {
        rule.points.push_back(points[q]);
        rule.weights.push_back(
          std::accumulate(factors[q].begin(), factors[q].begin() + shape.dim, -1., std::multiplies<>()));
      }
      return rule;
    }

    void sample_field(const Geometry &points, const unsigned int cell, const unsigned int n,
                      const Field &field, const double time, std::vector<double> &samples)
    {
      samples.resize(std::size_t(n) * points.size());
      std::vector<double> values(n);
      for (unsigned int q = 0; q < points.size(); ++q)
      {
        field.evaluate(points.position(cell, q), time, values.data());
        for (unsigned int c = 0; c < n; ++c)
          samples[c * points.size() + q] = values[c];
      }
    }
  } // namespace

  Rule composite_rule(const ReferenceCell &shape, const Rule &rule, const unsigned int n)
  {
    Rule result;
    add_pieces(rule, corners_of_pieces(shape, n), shape.dim, 1. / n, result);

    // The halves of the squares above the diagonal make the triangles that stand on their tips.
    for (unsigned int q = 0; shape.is_triangle && q < result.size(); ++q)
      if (Position &x = result.points[q]; x[0] + x[1] > 1)
        x = {{1 - x[0], 1 - x[1], 0}};
    return result;
  }

  const CellIntegrals &Projector::uniform(const int depth)
  {
    if (by_depth.count(depth) == 0)
      by_depth.try_emplace(
        depth, grid,
        composite_rule(grid.shape(), CellIntegrals(grid, grid.basis->degree + 3).rule, 1U << depth));
    return by_depth.at(depth);
  }

  const CellIntegrals &Projector::integrals(const unsigned int cell)
  {
    const int even_depth = 8 / static_cast<int>(grid.dim());
    int depth = std::max(finest_level - grid.cells[cell].level, 0);
    for (unsigned int a = 0; spacing > 0 && a < grid.dim(); ++a)
      while (depth < even_depth &&
             std::ldexp(1.2 * spacing * (grid.basis->degree + 3), depth) * grid.inverse_width(cell, a) < 1)
        ++depth;
    if (!guide.evaluate || depth <= even_depth)
      return uniform(depth);
    if (cell != guided_cell)
    {
      guided.reset();
      if (Rule rule = guided_rule(cell, even_depth, depth); rule.size() > 0)
        guided.emplace(grid, std::move(rule));
      guided_cell = cell;
    }
    return guided ? *guided : uniform(even_depth);
  }

  Rule Projector::guided_rule(const unsigned int cell, const int first, const int last) const
  {
    const ReferenceCell &shape = grid.shape();
    const Rule piece_rule = CellIntegrals(grid, grid.basis->degree + 3).rule;
    const Rule test = null_rule(shape, grid.basis->degree + 3);
    Rule result;
    std::vector<double> values;
    double tolerance = 0;
    std::vector<Position> open = corners_of_pieces(shape, 1U << first);
    for (int depth = first; !open.empty(); ++depth)
    {
      const double width = std::ldexp(1., -depth);
      if (depth == last || open.size() > most_pieces >> shape.dim)
      {
        add_pieces(piece_rule, open, shape.dim, width, result);
        break;
      }
      Rule tests;
      add_pieces(test, open, shape.dim, width, tests);
      sample_field(Geometry(grid, tests.points), cell, 1, guide, 0, values);
      const auto [low, high] = std::minmax_element(values.begin(), values.end());
      tolerance = std::max(tolerance, 1e-10 * (*high - *low) + 1e-14 * std::max(*high, -*low));

      std::vector<Position> smooth, children;
      for (std::size_t i = 0; i < open.size(); ++i)
        if (std::abs(std::inner_product(test.weights.begin(), test.weights.end(), &values[i * test.size()],
                                        0.)) <= tolerance)
          smooth.push_back(open[i]);
        else
          for (const Position &corner : corners_of_pieces(shape, 2))
            children.push_back(moved(open[i], width, corner));
      if (depth == first && children.empty())
        break;
      add_pieces(piece_rule, smooth, shape.dim, width, result);
      open = std::move(children);
    }
    return result;
  }

  std::vector<double> &Projector::sample(const unsigned int cell, const unsigned int n, const Field &field,
                                         const double time)
  {
    sample_field(integrals(cell).geometry, cell, n, field, time, samples);
    return samples;
  }

  void Projector::project(const unsigned int cell, const unsigned int n, const Field &field, double *modes,
                          const double time)
  {
    integrals(cell).project(cell, n, sample(cell, n, field, time).data(), modes);
  }

  std::vector<Norms> error_norms(const Grid &grid, const unsigned int n, const double *solution,
                                 const Field &exact, const double time, const SubcellValues &subcells)
  {
    // The size of an error has kinks, and a shock may lie anywhere. Lines can afford the points for that.
    const CellIntegrals whole(grid, grid.basis->degree + (grid.dim() == 1 ? 16 : 3));
    std::optional<CellIntegrals> by_subcell;
    if (subcells.has_any())
      by_subcell.emplace(
        grid, composite_rule(grid.shape(), grid.shape().gauss(grid.dim() == 1 ? 8 : 2), subcells.n));
    std::vector<double> expected, computed, state(n);
    std::vector<Norms> norms(n);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell, solution += std::size_t(n) * grid.n_modes())
    {
      const CellIntegrals &integrals = subcells.has(cell) ? *by_subcell : whole;
      const unsigned int n_points = integrals.rule.size();
      sample_field(integrals.geometry, cell, n, exact, time, expected);
      computed.resize(expected.size());
      integrals.values.apply(solution, computed.data(), n);
      for (unsigned int q = 0; subcells.has(cell) && q < n_points; ++q)
      {
        const Position &point = integrals.rule.points[q];
        subcells.evaluate(cell, subcells.subcell_at(point), point, integrals.geometry.position(cell, q),
                          state.data());
        for (unsigned int c = 0; c < n; ++c)
          computed[c * n_points + q] = state[c];
      }
      const std::vector<double> weights = integrals.weights(cell);
      for (unsigned int c = 0; c < n; ++c)
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const double error = std::abs(computed[c * n_points + q] - expected[c * n_points + q]);
          norms[c].L1 += weights[q] * error;
          norms[c].L2 += weights[q] * error * error;
          norms[c].Linf = std::max(norms[c].Linf, error);
        }
    }

    Reduction reduction;
    for (Norms &component : norms)
      reduction.sum(component.L1).sum(component.L2).max(component.Linf);
    reduction.all_reduce(grid.communicator);
    for (Norms &component : norms)
      component.L2 = std::sqrt(component.L2);
    return norms;
  }
} // namespace fvsdg::internal
