#pragma once

#include "output/history.h"
#include "output/summary.h"
#include "solver/map_recorder.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  /// Writes the files of a run. All functions but next_stop() are collective.
  class Recorder
  {
  public:
    /// Writes the parameters, and records the state that the solver starts from, which may be `resumed` from
    /// a checkpoint. The case and the solver must outlive the object.
    Recorder(const Case &setup, const Solver &solver, const CheckpointHeader *resumed);

    /// The next time at which a step has to end.
    double next_stop() const;

    /// Records the state after a step, with a frame if one is due.
    void record_step();

    /// Writes the rows of the history and the probes that are still in memory.
    void flush();

    void write_checkpoint();

    /// Writes a frame of the present state, whether or not one is due.
    void write_frame() { fields.write_frame(snapshot()); }

    /// Writes the last frame, the tables and the summary. The message is for a run that has not finished.
    /// If the exact solution is at fault, all else is written first; only a finished run then throws.
    Summary finish(const std::string &status, const std::string &message = "");

  private:
    Summary summarize() const;
    std::vector<SideReport> side_reports() const;
    void write_side_profiles() const;

    /// The solver's, with the fields that only output needs.
    Snapshot snapshot() const;

    /// Writes the profile beside the exact solution, and returns the errors. Throws on all ranks or none.
    std::map<std::string, Norms> compare_with_exact() const;

    const Case &setup;
    const Solver &solver;

    /// First, since it may refuse a checkpoint before any file is touched.
    MapRecorder maps;

    FieldOutput fields;
    History history;
    SideTable sides;
    double next_frame = 0;
    unsigned int n_mesh_changes = 0;
  };
} // namespace fvsdg::internal
