#pragma once

#include "adaptivity/parent_child_transfer.h"

#include <deal.II/grid/tria.h>

namespace fvsdg::internal
{
  /**
   * Carries a solution through one execute_coarsening_and_refinement() of a serial, shared or distributed
   * triangulation of boxes, which is refined isotropically.
   *
   * Totals are kept, and cells that stay are copied to the last bit. Children get admissible means, and
   * still water stays still. A limiter has to follow, for the values at points.
   */
  template <int dim>
  class GridTransfer
  {
  public:
    /// The triangulation must outlive the object.
    explicit GridTransfer(dealii::Triangulation<dim> &triangulation, TransferBounds bounds = {});
    GridTransfer(const GridTransfer &) = delete;
    GridTransfer &operator=(const GridTransfer &) = delete;

    /// Copies the solution, before or after the flags are set. A `bottom` needs the equation in the bounds.
    /// Collective.
    void prepare(const Grid &grid, unsigned int n_components, const double *solution,
                 const Bottom *bottom = nullptr);

    /// Writes the solution on the grid of the new cells, and returns the bottom there if there was one.
    /// Collective.
    std::shared_ptr<const Bottom> interpolate(const Grid &grid, double *solution);

  private:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /// What has become of one old cell, or of a family if they were merged.
    struct Fate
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
    std::vector<Fate> compare_trees() const;
    std::vector<Fate> receive();

    dealii::Triangulation<dim> &triangulation;
    const TransferBounds bounds;
    std::optional<RecordLayout> layout;
    int bottom_level = 0;

    /// The old cells' records, and where each starts, by active cell index.
    std::vector<double> records;
    std::vector<std::size_t> starts;

    /// If p4est moves the records, its handle. Otherwise the levels of all old cells, depth first, which is
    /// also the order of the records.
    std::optional<unsigned int> handle;
    std::vector<int> old_levels;
  };
} // namespace fvsdg::internal
