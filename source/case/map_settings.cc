#include "case/map_settings.h"

#include "base/machine_memory.h"
#include "case/case.h"
#include "data/data_file.h"

#include <filesystem>

namespace fvsdg::internal
{
  namespace
  {
    void check_map_size(const Case &setup, const double n_pixels)
    {
      // The maps and the shape values take so much. A checkpoint's header, below 4 GB, has 64 bytes a pixel.
      constexpr double bytes_a_pixel = 300, most_pixels = 5e7;
      if (const double most = std::min(most_pixels, machine_memory() / bytes_a_pixel); n_pixels > most)
        setup.file.refuse("Output/Map spacing",
                          concat(std::setprecision(3), "gives ", n_pixels, " pixels, and there is room for ",
                                 most, ". Choose larger ones."));
    }

    void check_map_files(const Case &setup)
    {
      const auto path_of = [&](const std::string &name) { return setup.directory + '/' + name + ".asc"; };
      const bool has_maps = std::filesystem::exists(setup.directory + "/maps.json");
      for (const char *name : MapSettings::names)
        if (is_data_file(setup, path_of(name)) || (!has_maps && std::filesystem::exists(path_of(name))))
          setup.file.refuse("Output/Directory", "the run would write a map over " + path_of(name) +
                                                  ". Rename that file, or choose another directory.");
    }
  } // namespace

  bool is_data_file(const Case &setup, const std::string &path)
  {
    std::error_code missing;
    return std::any_of(setup.data.files.begin(), setup.data.files.end(),
                       [&](const std::shared_ptr<DataFile> &data)
                       { return std::filesystem::equivalent(data->path, path, missing); });
  }

  std::optional<MapSettings> read_map_settings(const Case &setup, const Grid &grid)
  {
    const ParameterFile &file = setup.file;
    const std::string path = "Output/Map spacing";
    const double spacing = file.real(path, 0);
    if (spacing == 0)
      return {};
    if (setup.dim != 2 || file.text("Equation") != "shallow water")
      file.refuse(path, concat("maps are for shallow water in 2D, not for ", file.text("Equation"), " in ",
                               setup.dim, "D."));
    if (setup.course.is_steady)
      file.refuse(path,
                  "maps are of a run in time. Set Time stepping/Steady = false, or take the last frame.");

    const Position counts = moved({}, 1 / spacing, moved(grid.upper, -1, grid.lower));
    if (std::min(counts[0], counts[1]) < 0.5)
      file.refuse(path, "a pixel is more than twice as wide as the mesh.");
    check_map_size(setup, counts[0] * counts[1]);
    check_map_files(setup);

    MapSettings settings;
    for (unsigned int d = 0; d < 2; ++d)
      settings.axes[d] = {static_cast<std::size_t>(std::round(counts[d])), grid.lower[d], spacing};
    settings.arrival_depth = file.is_auto("Output/Arrival depth") ? 0 : file.positive("Output/Arrival depth");
    return settings;
  }
} // namespace fvsdg::internal
