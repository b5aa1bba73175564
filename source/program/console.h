#pragma once

#include "base/stopwatch.h"
#include "output/summary.h"

namespace fvsdg::internal
{
  /// What a run says on the terminal. Only the first rank speaks, and nothing here communicates.
  ///
  /// Results go to standard output. Warnings and all that depends on the clock go to standard error, so that
  /// a regression test can compare the former.
  class Console
  {
  public:
    /// A quiet console leaves out the progress and the throughput.
    Console(MPI_Comm communicator, bool is_quiet);

    void say(const std::string &line);
    void warn(const std::string &line);

    /// Shows how far the run is and how long it will take, at most a few times a second.
    void show_progress(double time, double end_time, double steps, std::uint64_t n_cells);

    /// The same for a steady run.
    void show_residual(double residual, double steps, std::uint64_t n_cells);

    void show_summary(const Summary &summary);

  private:
    void clear_progress();

    /// Whether it is time for a new line of progress. If so, the old one is cleared.
    bool starts_progress_line();

    bool speaks, is_quiet, is_terminal, has_progress_line = false;
    Stopwatch watch;
    double first_time = -1, last_shown = 0;
  };
} // namespace fvsdg::internal
