#include "physics/region.h"

#include "base/collective_errors.h"
#include "base/expression_graph.h"
#include "grid/projection.h"
#include "grid/subcell_values.h"

namespace fvsdg::internal
{
  namespace
  {
    /// A place in a cell, with the condition's ExpressionGraph::margin() there.
    struct Foothold
    {
      double margin = std::numeric_limits<double>::lowest();
      Position point{};
    };

    /// A search along axes and diagonals for the largest margin in a cell.
    Foothold climb_margin(const Grid &grid, const ExpressionGraph &graph, const unsigned int cell)
    {
      const auto at = [&](const Position &point) {
        return Foothold{graph.margin(Geometry(grid, {point}).position(cell, 0).data()), point};
      };
      const std::vector<Position> moves = grid.shape().tensor_product({-1, 0, 1});
      Foothold best = at(grid.shape().centre());
      for (double stride = 0.25; stride > 1e-12 && best.margin <= 0;)
      {
        const double before = best.margin;
        for (const Position &move : moves)
        {
          Position point = moved(best.point, stride, move);
          for (double &coordinate : point)
            coordinate = std::clamp(coordinate, 0., 1.);
          if (const Foothold next = at(point);
              next.margin > best.margin && !(grid.shape().is_triangle && point[0] + point[1] > 1))
            best = next;
        }
        stride /= best.margin > before ? 1.1 : 2;
      }
      return best;
    }

    /// The owned cells in which the margin may be positive.
    std::vector<unsigned int> cells_near(const Grid &grid, const ExpressionGraph &graph)
    {
      const Geometry lattice(grid, grid.shape().lattice(2));
      std::vector<unsigned int> cells;
      std::vector<double> margins(lattice.size());
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        for (unsigned int q = 0; q < margins.size(); ++q)
          margins[q] = graph.margin(lattice.position(cell, q).data());
        if (const auto [low, high] = std::minmax_element(margins.begin(), margins.end());
            !(*high + (*high - *low) < 0))
          cells.push_back(cell);
      }
      return cells;
    }

    /// Adds the volumes that samples find in the subcells, and returns the largest.
    double sample_region(const Grid &grid, const Expression &condition,
                         const std::vector<unsigned int> &cells, SparseBlock &volumes)
    {
      const CellIntegrals samples(
        grid, composite_rule(grid.shape(), grid.shape().gauss(3), grid.basis->n_subcells_1d()));
      const unsigned int per_subcell = samples.rule.size() / volumes.row_length;
      double largest = 0;
      for (const unsigned int cell : cells)
      {
        const std::vector<double> weights = samples.weights(cell);
        for (unsigned int q = 0; q < weights.size(); ++q)
        {
          double holds = 0;
          condition.evaluate(samples.geometry.position(cell, q).data(), &holds);
          if (holds != 0)
            largest = std::max(largest, volumes.add(cell)[q / per_subcell] += weights[q]);
        }
      }
      return largest;
    }
  } // namespace

  Region::Region(const Grid &grid, const Expression &condition) : shares(grid.basis->n_subcells())
  {
    const ExpressionGraph graph(condition);
    std::vector<unsigned int> cells;
    double largest = 0;
    fail_together(grid.communicator,
                  [&]
                  {
                    cells = cells_near(grid, graph);
                    largest = sample_region(grid, condition, cells, shares);
                  });
    Reduction().max(largest).all_reduce(grid.communicator);

    // A region between the samples counts alike in each cell in which a search finds it.
    if (largest == 0)
      fail_together(grid.communicator,
                    [&]
                    {
                      const SubcellValues subcells{nullptr, grid.dim(), grid.basis->n_subcells_1d()};
                      largest = 1;
                      for (const unsigned int cell : cells)
                        if (const Foothold best = climb_margin(grid, graph, cell); best.margin >= 0)
                        {
                          double holds = 0;
                          condition.evaluate(Geometry(grid, {best.point}).position(cell, 0).data(), &holds);
                          if (holds != 0)
                            shares.add(cell)[subcells.subcell_at(best.point)] = 1;
                        }
                    });

    // Whole numbers add up to the same in any order.
    double sum = 0;
    for (double &share : shares.rows)
      sum += share = std::ceil(std::ldexp(share / largest, 24));
    Reduction().sum(sum).all_reduce(grid.communicator);
    is_empty = sum == 0;
    for (double &share : shares.rows)
      share /= sum;
  }
} // namespace fvsdg::internal
