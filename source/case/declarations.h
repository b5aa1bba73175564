#pragma once

#include "parameters/parameter_file.h"

namespace fvsdg::internal
{
  /// Every entry, those of the registered plugins too, with a subsection for each of the `boundaries`.
  DeclaredSection declare_parameters(const std::vector<std::string> &boundaries);
} // namespace fvsdg::internal
