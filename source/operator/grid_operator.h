#pragma once

#include "operator/cell_terms.h"

#include "operator/statistics.h"

#include <deal.II/base/aligned_vector.h>

namespace fvsdg::internal
{

  /// The DG operator L, with the inverse mass matrix, on solutions in the layout of one Grid.
  class GridOperator
  {
  public:
    /// Does not communicate.
    GridOperator(std::shared_ptr<const GridPhysics> physics, Problem problem);

    /// result = base + alpha · (u - base) + step · L(time, u), or step · L(time, u) if `base` is null.
    /// `result` may be `u` or `base`. It is of no use if there is a refusal among the faults. Collective.
    [[nodiscard]] DataFaults stage(double time, const double *u, const double *base, double alpha,
                                   double step, double *result, const StageObserver &observer = {});

    const std::shared_ptr<const GridPhysics> physics;
    const Grid &grid;
    const Problem problem;

  private:
    const Schedule schedule;

  public:
    StatisticsCollector statistics;

  private:
    const unsigned int row_length, slot_length;
    LoadedCells old_modes;
    std::vector<Pack> new_modes;
    FaceTerms face_terms;
    CellTerms cell_terms;
    std::vector<double> ghosts;
    dealii::AlignedVector<double> slots;
    Exchange exchange;
  };
} // namespace fvsdg::internal
