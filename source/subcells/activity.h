#pragma once

#include "subcells/hybrid_solution.h"

#include "operator/grid_operator.h"

namespace fvsdg::internal
{
  /// Sorts the cells before a stage: which does the operator have to update, and which lie at a shore?
  class Activity
  {
  public:
    /// The operator must outlive the object.
    explicit Activity(const GridOperator &dg);

    /// From the solution that was last read. The `base` is that of the stage.
    void sort(const HybridSolution &solution, const double *base);

    /// As in GivenFluxes; empty if all are active.
    std::vector<GivenFluxes::Kind> kinds;

    /// The owned polynomials that are dry, but may not stay so.
    std::vector<unsigned int> exposed;

    /// By owned cell: whether it is dry, on subcells, or next to subcells.
    std::vector<std::uint8_t> is_at_edge;

  private:
    void wake_neighbors();

    const Grid &grid;
    const std::size_t row_length;
    const bool may_vanish;
    std::vector<std::uint8_t> is_fed, is_wet;
  };
} // namespace fvsdg::internal
