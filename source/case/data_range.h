#pragma once

#include <fvsdg/limiters/limiter_settings.h>

#include <map>
#include <string>

namespace fvsdg::internal
{
  /// Adds a scalar's range to the numbers of a checkpoint.
  void store_bounds(const LimiterSettings &limiter, std::map<std::string, double> &numbers);

  /// A stored solution came from the earlier run's data, whose range may be wider, or was not kept.
  void admit_stored_bounds(LimiterSettings &limiter, const std::map<std::string, double> &numbers);
} // namespace fvsdg::internal
