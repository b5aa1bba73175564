#pragma once

#include "limiters/invariant_set.h"
#include "physics/state.h"

#include <deal.II/grid/tria.h>

namespace fvsdg::internal
{
  /**
   * Carries a State through one execute_coarsening_and_refinement() of a serial, shared or distributed
   * triangulation of boxes, which is refined isotropically.
   *
   * Totals are kept, and cells that stay are copied to the last bit. Children get admissible means, and
   * a state of rest stays one. A limiter has to follow, for the values at points.
   */
  template <int dim>
  class GridTransfer
  {
  public:
    /// The triangulation and the equation of the set must outlive the object.
    GridTransfer(dealii::Triangulation<dim> &triangulation, const InvariantSet &set);
    GridTransfer(const GridTransfer &) = delete;
    GridTransfer &operator=(const GridTransfer &) = delete;

    /// Copies the state, before or after the flags are set. Collective.
    void prepare(const State &state);

    /// The state on the grid of the new cells. Collective.
    State interpolate(const std::shared_ptr<const Grid> &grid);

  private:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /// What has become of one old cell, or of a family if they were merged.
    struct CellStatus
    {
      enum Kind
      {
        kept,
        split,
        merged
      } kind;

      /// The cell that stayed, or the parent.
      Cell cell;

      /// Where the old records start.
      std::size_t start;
    };

    /// For triangulations that every rank knows, and for p4est.
    std::vector<CellStatus> compare_trees() const;
    std::vector<CellStatus> receive();

    dealii::Triangulation<dim> &triangulation;
    const InvariantSet set;
    std::optional<RecordLayout> layout;

    /// That of the old state, without its grid.
    GridPhysicsSetup setup;

    /// The old cells' records, and where each starts, by active cell index.
    std::vector<double> records;
    std::vector<std::size_t> starts;

    /// If p4est moves the records, its handle. Otherwise the levels of all old cells, depth first, which is
    /// also the order of the records.
    std::optional<unsigned int> handle;
    std::vector<int> old_levels;
  };
} // namespace fvsdg::internal
