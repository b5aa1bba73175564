#include "solver/map_recorder.h"

#include "data/ascii_grid.h"
#include "output/output_files.h"

#include <filesystem>

namespace fvsdg::internal
{
  MapRecorder::MapRecorder(const Case &setup, const Solver &solver, const CheckpointHeader *resumed)
    : setup(setup), solver(solver)
  {
    if (setup.maps)
      maps.emplace(setup.maps->axes, setup.maps->arrival_depth, setup.communicator);
    if (maps && resumed != nullptr)
    {
      if (!maps->restore(resumed->arrays))
        setup.file.refuse("Output/Map spacing",
                          "the checkpoint has no maps with this spacing and Arrival depth, and new ones "
                          "would miss the run so far. Set both as they were, or Map spacing = 0.");
      recorded_time = resumed->numbers.at("map time");
    }
    on_first_rank(setup.communicator, [&] { remove_files(); });
  }

  void MapRecorder::remove_files() const
  {
    const std::filesystem::path directory = setup.directory;
    std::error_code ignored;
    if (!std::filesystem::remove(directory / "maps.json", ignored))
      return;
    for (const std::string name : MapSettings::names)
      if (!is_data_file(setup, directory / (name + ".asc")))
        for (const char *extension : {".asc", ".prj", ".asc.aux.xml"})
          std::filesystem::remove(directory / (name + extension), ignored);
  }

  void MapRecorder::record()
  {
    if (std::exchange(n_mesh_changes, solver.n_mesh_changes()) != solver.n_mesh_changes())
      maps->move_to(solver.physics());
    maps->record(solver.snapshot());
    recorded_time = solver.tally().time;
  }

  void MapRecorder::record_step()
  {
    if (!maps)
      return;
    // A peak must not slip through a pixel that is wider than the mean cell, nor rain come unseen.
    const Grid &grid = solver.grid();
    const double mean_width = std::sqrt((grid.upper[0] - grid.lower[0]) * (grid.upper[1] - grid.lower[1]) /
                                        static_cast<double>(grid.n_global_cells));
    const double reach = std::min(setup.maps->axes[0].step, mean_width / (grid.basis->degree + 1));
    const double elapsed = solver.tally().time - recorded_time;
    if (elapsed > 1e-2 * setup.end_time ||
        (elapsed + solver.tally().last_step) * solver.statistics().speed > reach)
      record();
  }

  void MapRecorder::store(CheckpointHeader &header)
  {
    if (!maps)
      return;
    header.arrays.merge(maps->state());
    header.numbers["map time"] = recorded_time;
  }

  void MapRecorder::write()
  {
    if (!maps)
      return;
    record();
    const std::map<std::string, Raster> rasters = maps->rasters();
    on_first_rank(
      setup.communicator,
      [&]
      {
        replace_file(setup.directory + "/maps.json",
                     concat("{\"time\": ", shortest_text(recorded_time),
                            ", \"arrival_depth\": ", shortest_text(maps->arrival_depth()), "}\n"));
        for (const auto &[name, raster] : rasters)
        {
          replace_file(concat(setup.directory, '/', name, ".asc"), ascii_grid_text(raster));
          if (!setup.data.projection.empty())
            replace_file(concat(setup.directory, '/', name, ".prj"), setup.data.projection + '\n');
        }
      });
  }
} // namespace fvsdg::internal
