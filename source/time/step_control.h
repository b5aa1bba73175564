#pragma once

#include "operator/statistics.h"
#include <fvsdg/time/scheme.h>

#include <limits>

namespace fvsdg::internal
{
  /// Chooses the size of each step, and shrinks it after steps that fail.
  struct StepControl
  {
    Scheme scheme = Scheme::tvd_rk3;
    unsigned int degree = 0;

    /// 0 for the automatic choice.
    double cfl = 0;

    /// The CFL number up to which an Euler step keeps the bounds that nothing else guards.
    double bound_preserving_cfl = std::numeric_limits<double>::infinity();

    double max_step = std::numeric_limits<double>::infinity();

    /// The share of the full step that is taken.
    double step_factor = 1;

    /// A limiter can hide this much instability. A CFL number beyond it gives way to the automatic one.
    static constexpr double tolerated_excess = 3;

    /// The step of the given CFL number, as a multiple of the stable one.
    double excess(const SolutionStatistics &statistics) const;

    /// The step that the waves and the source allow at a time.
    double allowed_step(const SolutionStatistics &statistics, double time) const;

    /// The step to take.
    double step(const SolutionStatistics &statistics, const double time) const
    {
      return step_factor * std::min({allowed_step(statistics, time), max_step, statistics.data_step});
    }

    void accept() { step_factor = std::min(1.1 * step_factor, 1.); }

    /// Returns whether a smaller step is still worth a try.
    bool reject()
    {
      step_factor /= 2;
      return step_factor > 1e-6;
    }

  private:
    double stable_step(const SolutionStatistics &statistics) const;
  };
} // namespace fvsdg::internal
