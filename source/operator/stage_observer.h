#pragma once

#include <fvsdg/internal/pack.h>

#include <functional>

namespace fvsdg::internal
{
  /// Looks at the result of a stage a pack at a time, while it is in the cache.
  struct StageObserver
  {
    /// Where the pack's new modes are put.
    Pack *modes = nullptr;

    /// Called with the number of each pack in turn. It may overwrite the modes.
    std::function<void(unsigned int pack)> inspect;
  };
} // namespace fvsdg::internal
