#pragma once

#include "data/raster.h"

namespace fvsdg::internal
{
  /// Reads a raster through GDAL, which is loaded by the first call. `variable` chooses among those of a file
  /// that has several. Throws ExcBadInput.
  Raster read_with_gdal(const std::string &path, const std::string &variable);
} // namespace fvsdg::internal
