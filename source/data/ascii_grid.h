#pragma once

#include "data/raster.h"

namespace fvsdg::internal
{
  /// Whether a file has a line of the header of an ESRI ASCII grid near its start.
  bool is_ascii_grid(const std::string &path);

  /// Reads an ESRI ASCII grid, and the .prj file beside it if there is one. Throws ExcBadInput.
  Raster read_ascii_grid(const std::string &path);

  /// The text of such a grid. The pixels must be square.
  std::string ascii_grid_text(const Raster &raster);
} // namespace fvsdg::internal
