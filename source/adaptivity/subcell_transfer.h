#pragma once

#include "limiters/invariant_set.h"
#include "physics/state.h"

#include <deal.II/grid/tria.h>

#include <map>

namespace fvsdg::internal
{
  /// The work of a rank's cells, in that of one polynomial.
  double work_of(const State &state);

  /**
   * Carries the subcells of a State through one execute_coarsening_and_refinement(), beside a GridTransfer,
   * and has p4est weigh them meanwhile. Siblings must stay with one owner.
   *
   * The children of a cell on subcells are on subcells. Cells that merge leave only their fits.
   */
  template <int dim>
  class SubcellTransfer
  {
  public:
    /// Copies the subcells. The triangulation must outlive the object. Collective.
    SubcellTransfer(dealii::Triangulation<dim> &triangulation, const State &state);
    SubcellTransfer(const SubcellTransfer &) = delete;
    SubcellTransfer &operator=(const SubcellTransfer &) = delete;

    /// Adds them to the state that the GridTransfer has made. Collective.
    void interpolate(const InvariantSet &set, State &state);

  private:
    dealii::Triangulation<dim> &triangulation;
    std::map<dealii::CellId, std::vector<double>> rows;

    /// Set if p4est moves the rows.
    std::optional<unsigned int> handle;
    boost::signals2::scoped_connection weighing;
  };
} // namespace fvsdg::internal
