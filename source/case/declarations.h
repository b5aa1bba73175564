#pragma once

#include "parameters/parameter_file.h"

namespace fvsdg::internal
{
  /// Every entry, those of the registered plugins too. `names` gives the subsections that the user has named
  /// in a section.
  DeclaredSection
  declare_parameters(const std::function<std::vector<std::string>(const std::string &section)> &names);
} // namespace fvsdg::internal
