#pragma once

#include "output/maps.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  /// Keeps the Maps of a run, if it has any, and writes their files. All functions are collective.
  class MapRecorder
  {
  public:
    /// As Recorder. It throws ExcBadInput if the checkpoint has not the same maps.
    MapRecorder(const Case &setup, const Solver &solver, const CheckpointHeader *resumed);

    /// Takes the state after a step into the maps, if a wave may have crossed a pixel since the last.
    void record_step();

    void store(CheckpointHeader &header);

    /// With the present state.
    void write();

  private:
    void record();
    void remove_files() const;

    const Case &setup;
    const Solver &solver;
    std::optional<Maps> maps;

    /// The time of the last record.
    double recorded_time = -HUGE_VAL;

    unsigned int n_mesh_changes = 0;
  };
} // namespace fvsdg::internal
