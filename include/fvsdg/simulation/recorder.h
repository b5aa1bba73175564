#pragma once

#include <fvsdg/simulation/history.h>
#include <fvsdg/simulation/solver.h>
#include <fvsdg/simulation/summary.h>

namespace fvsdg::internal
{
  /// Writes the files of a run. All functions but next_stop() are collective.
  class Recorder
  {
  public:
    /// Writes the parameters, and records the state that the solver starts from. Both must outlive the
    /// object.
    Recorder(const Case &setup, const Solver &solver, bool is_resumed);

    /// The next time at which a step has to end.
    double next_stop() const;

    /// Records the state after a step, with a frame if one is due.
    void record_step();

    void write_checkpoint();

    /// Writes the last frame, the tables and the summary. The message is for a run that has not finished.
    Summary finish(const std::string &status, const std::string &message = "");

  private:
    void flush();
    Summary summarize() const;

    const Case &setup;
    const Solver &solver;
    FieldOutput fields;
    History history;
    double next_frame = 0;
    unsigned int n_mesh_changes = 0;
  };
} // namespace fvsdg::internal
