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

    /// From the solution that was last read. If it `continues` a step, it comes from a stage with the present
    /// kinds. A cell that has been wet in the step stays active, since later stages take up earlier ones.
    void sort(const HybridSolution &solution, bool continues = false);

    /// As in GivenFluxes; empty if all are active.
    std::vector<GivenFluxes::Kind> kinds;

    /// The owned polynomials that are dry, but may not stay so.
    std::vector<unsigned int> exposed;

    /// By owned cell: whether it is dry, on subcells, or next to subcells.
    std::vector<std::uint8_t> is_at_edge;

  private:
    void find_water(const HybridSolution &solution, bool continues);
    void wake(unsigned int cell);
    void wake_neighbors();

    const Grid &grid;
    const bool may_vanish;
    std::vector<std::uint8_t> is_fed, is_wet;

    /// The owned cells that have been wet in the step or are fed: as flags, and as a list.
    std::vector<std::uint8_t> is_live;
    std::vector<unsigned int> live;
  };
} // namespace fvsdg::internal
