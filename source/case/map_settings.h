#pragma once

#include "data/raster.h"

#include <optional>

namespace fvsdg::internal
{
  /// The maps that a case asks for.
  struct MapSettings
  {
    /// The names of their files, without `.asc`. A file maps.json beside them shows that a run wrote them.
    static constexpr std::array<const char *, 5> names{
      {"max_depth", "max_surface", "max_speed", "arrival_time", "terrain"}};

    std::array<PixelAxis, 2> axes;

    /// 0 is automatic.
    double arrival_depth = 0;
  };

  /// Empty if it asks for none. Throws ExcBadInput, and does not communicate.
  std::optional<MapSettings> read_map_settings(const class Case &setup, const struct Grid &grid);

  /// Whether the case reads this file as Data.
  bool is_data_file(const class Case &setup, const std::string &path);
} // namespace fvsdg::internal
