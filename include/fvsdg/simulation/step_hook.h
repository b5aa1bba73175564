#pragma once

#include <fvsdg/base/field.h>

#include <mpi.h>

#include <cstdint>
#include <string>
#include <vector>

namespace fvsdg
{
  /// A cell as a StepHook sees it.
  struct CellMean
  {
    Position centre;           ///< As in cell_means.csv.
    double volume;             ///< Its length, area or volume.
    std::vector<double> state; ///< The means of the conserved variables.
  };

  /// What is to become of a cell.
  enum class Refinement
  {
    automatic, ///< What the solution's roughness asks for.
    refine,    ///< It is split, up to the finest level, and its surroundings with it.
    coarsen    ///< It may be merged, unless a cell nearby is to be fine.
  };

  /// Is asked about each cell whenever the mesh is adapted.
  using RefinementCriterion = std::function<Refinement(const CellMean &cell, double time)>;

  /// A field for the output, from the conserved variables at a point.
  using DerivedField = std::function<double(const double *conserved, const Position &x)>;

  /// What a StepHook is told. It is valid during the call.
  struct StepReport
  {
    double time;           ///< The time that has been reached.
    double step;           ///< The size of the step that led there; 0 at the start.
    std::uint64_t n_steps; ///< How many steps have been taken.
    bool is_last;          ///< Whether this is the end time.

    /// The integrals of the conserved variables over the whole domain.
    std::vector<double> totals;

    /// Collects the cells of this rank, which costs a pass over them.
    std::function<std::vector<CellMean>()> cells;

    MPI_Comm communicator; ///< That of the run.
    std::string directory; ///< The output directory, which exists.

    /// The conserved variables at points; NaN outside the mesh. All ranks must call it, with the same points.
    std::function<std::vector<std::vector<double>>(const std::vector<Position> &points)> values_at = {};

    /// Called on any rank, makes this state the last of a run that has finished.
    std::function<void()> finish = {};
  };

  /// Is called on all ranks, with the initial state and after each step. A resumed run starts with its first
  /// step. To end the run as failed, throw ExcRunFailed on any rank, after the hook's last communication.
  using StepHook = std::function<void(const StepReport &)>;
} // namespace fvsdg
