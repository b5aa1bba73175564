#pragma once

#include "time/grid_stepper.h"

#include <fvsdg/limiters/limiter_settings.h>

#include <map>
#include <string>

namespace fvsdg::internal
{
  /// Whether a mean on this rank is well beyond a scalar's range. With a step that keeps bounds, the samples
  /// have then missed something in the data, and scaling to the range would only flatten the solution.
  bool has_left_bounds(const State &state, const LimiterSettings &limiter);
  void give_up_bounds(LimiterSettings &limiter);

  /// Adds what a resumed run has to know of the method to the numbers of a checkpoint.
  void store_method(const Method &method, std::map<std::string, double> &numbers);

  /// A stored solution came from the earlier run's data, whose range may be wider, or was not kept.
  void admit_stored_method(Method &method, const std::map<std::string, double> &numbers);
} // namespace fvsdg::internal
