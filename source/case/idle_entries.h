#pragma once

#include "case/case.h"

namespace fvsdg::internal
{
  /// A warning for each entry that asks for something, and has no effect beside the case's other choices.
  std::vector<std::string> find_idle_entries(const Case &setup, bool has_boundary);
} // namespace fvsdg::internal
