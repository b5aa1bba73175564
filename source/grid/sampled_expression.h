#pragma once

#include "base/expression_graph.h"
#include "grid/geometry.h"
#include "grid/sparse_block.h"

namespace fvsdg::internal
{
  /// Some cells, a cell a lane, at a time.
  struct PackAt
  {
    /// The number that the cells have among the grid's packs, or none.
    unsigned int number;
    const Grid::CellPack &pack;
    double time;
  };

  /// An Expression at some points of packs of cells, an operation at a time for all of them. Its variables
  /// are x, y, z and t, and then any others. What depends on the place alone is evaluated once and kept.
  class SampledExpression
  {
  public:
    /// The points must outlive the object.
    SampledExpression(const Expression &expression, const Geometry &points);

    /// Writes the values by component and point. `others` has the points' values of each further variable, as
    /// far as the expression names it. Throws what its data do.
    void evaluate(const PackAt &where, const Pack *const *others, Pack *values);

  private:
    void compute(const std::vector<unsigned int> &numbers);
    void bind_kept(const PackAt &where);
    void compute_kept(const Lanes<unsigned int> &cells, Pack *kept_values);
    void evaluate_one_by_one(const PackAt &where, const Pack *const *others, Pack *values) const;

    const Expression expression;
    const ExpressionGraph graph;
    const Geometry &points;
    const unsigned int n_points;

    /// The numbers of the nodes that depend on the time at most, on the place alone, and of the rest; and
    /// those of the second kind that the rest need.
    std::vector<unsigned int> uniform, steady, changing, kept;
    double uniform_time = std::numeric_limits<double>::quiet_NaN();

    /// By node: room for its values, and where they are.
    std::vector<Pack> registers;
    std::vector<const Pack *> places;

    /// The kept values by pack, by cell for cells that come in changing packs, and of such a pack.
    std::vector<std::vector<Pack>> of_packs;
    SparseBlock of_cells;
    std::vector<Pack> gathered;
  };
} // namespace fvsdg::internal
