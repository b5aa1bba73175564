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
  };

  /// Is called on all ranks, with the initial state and after each step. A resumed run starts with its first
  /// step. To end the run, throw ExcRunFailed on any rank, after the hook's last communication.
  using StepHook = std::function<void(const StepReport &)>;
} // namespace fvsdg
