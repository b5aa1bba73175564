#include "time/step_control.h"

namespace fvsdg::internal
{

  namespace
  {
    /// Where the region of stability of TVD-RK3 ends on the negative real axis.
    constexpr double real_limit = 2.5;

    /// The step times the source's rate, for TVD-RK3. It then errs by 5e-4 of what decays, grows or turns.
    constexpr double source_resolution = 1. / 3;

    /// A source does not shrink the step below this share of the time. A rate that is singular, as that of
    /// -sqrt(u) where u runs out, is then stepped over.
    constexpr double least_source_step = 1e-12;
  } // namespace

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

  double StepControl::allowed_step(const SolutionStatistics &statistics, const double time) const
  {
    const SchemeRow &row = row_of(scheme);
    const double source_time = row.step_ratio / statistics.source_rate;
    const double for_source = std::max(source_resolution * source_time, least_source_step * std::abs(time));
    const double for_subcells = row.ssp_coefficient * statistics.subcell_step;
    if (cfl > 0 && statistics.rate > 0 && excess(statistics) <= tolerated_excess)
      return std::min({cfl / statistics.rate, for_source, for_subcells});

    // The source shifts the eigenvalues of the transport, so their rates add up.
    const double for_waves =
      std::min({stable_step(statistics), row.ssp_coefficient * bound_preserving_cfl / statistics.damping_rate,
                for_subcells});
    const double for_both = statistics.source_rate > 0
                              ? 1 / (1 / for_waves + source_resolution / (real_limit * for_source))
                              : for_waves;
    return std::min(for_both, for_source);
  }
} // namespace fvsdg::internal
