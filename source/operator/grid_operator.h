#pragma once

#include "operator/cell_terms.h"
#include "operator/stage_observer.h"
#include "operator/statistics.h"

#include <deal.II/base/aligned_vector.h>

namespace fvsdg::internal
{
  /// The DG operator L, with the inverse mass matrix, on solutions in the layout of one Grid.
  class GridOperator
  {
  public:
    /// `bottom` is null unless the equation has one. Does not communicate.
    GridOperator(std::shared_ptr<const Grid> grid, Problem problem, std::shared_ptr<const Bottom> bottom);

    /// result = base + share · (u - base) + step · L(time, u), or step · L(time, u) if `base` is null.
    /// `result` may be `u` or `base`. Collective.
    void stage(double time, const double *u, const double *base, double share, double step, double *result,
               const StageObserver &observer = {});

    const std::shared_ptr<const Grid> grid;
    const Problem problem;
    const std::shared_ptr<const Bottom> bottom;

  private:
    const Schedule schedule;

  public:
    Surveyor survey;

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
