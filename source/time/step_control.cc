#include "time/step_control.h"

namespace fvsdg::internal
{

  double StepControl::stable_step(const SolutionStatistics &statistics) const
  {
    const SchemeRow &row = row_of(scheme);
    const double transport = statistics.transport_step, damping = statistics.damping_step,
                 ratio = row.step_ratio;
    if (degree == 0)
      return std::max(ratio, 1.) * std::min(transport, damping);
    const auto at_least = [&](const double larger) { return std::max(ratio, larger); };
    const double damped = std::clamp(ratio * transport, at_least(row.damping_ratios[0]) * damping,
                                     at_least(row.damping_ratios[1]) * damping);
    return std::min(at_least(row.transport_ratios.at(degree - 1)) * transport, damped);
  }

  double StepControl::excess(const SolutionStatistics &statistics) const
  {
    return statistics.rate > 0 ? cfl / statistics.rate / stable_step(statistics) : 0;
  }

  double StepControl::step(const SolutionStatistics &statistics) const
  {

    const double full = cfl > 0 && excess(statistics) <= tolerated_excess
                          ? cfl / statistics.rate
                          : std::min(stable_step(statistics),
                                     row_of(scheme).ssp_coefficient * bound_preserving_cfl / statistics.rate);
    return step_factor * std::min({full, max_step, statistics.data_step});
  }
} // namespace fvsdg::internal
