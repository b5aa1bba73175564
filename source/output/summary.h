#pragma once

#include <mpi.h>

#include "grid/projection.h"
#include "output/side_output.h"
#include <cstdint>
#include <map>
#include <string>

namespace fvsdg::internal
{
  /// What summary.json says about a run.
  struct Summary
  {
    /// The integral of a conserved variable.
    struct Total
    {
      double initial = 0, final = 0;
    };

    std::string status = "finished";

    /// Why the run failed or stopped. Left out if empty, as are `errors` and `phase_seconds`.
    std::string message;

    double time = 0;
    std::uint64_t steps = 0;
    std::uint64_t rejected_steps = 0;
    std::uint64_t cells = 0;
    unsigned int ranks = 1;
    unsigned int simd_lanes = 1;
    std::uint64_t cell_stages = 0;
    double stepping_seconds = 0;
    double troubled_fraction = 0;
    std::map<std::string, Total> totals;
    std::map<std::string, double> minima;
    std::map<std::string, Norms> errors;
    std::map<std::string, double> phase_seconds;

    /// Each is left out if it is empty.
    std::optional<double> residual;
    std::vector<SideReport> sides;
    std::vector<std::pair<std::string, double>> water_budget;
  };

  /// Collective: writes the summary of rank 0 to summary.json. A number that is not finite becomes null.
  void write_summary(const std::string &directory, const Summary &summary, MPI_Comm communicator);
} // namespace fvsdg::internal
