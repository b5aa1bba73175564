#include "time/step_control.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The stable step of a scheme for upwind transport at any degree, as a multiple of that of
    /// Scheme::tvd_rk3.
    double relative_step(const Scheme scheme)
    {
      switch (scheme)
      {
      case Scheme::rk4:
        return 1.1;
      case Scheme::ssprk104:
        return 3.3;
      case Scheme::tvd_rk2:
        return 0.8;
      case Scheme::forward_euler:
        return 0.25;
      default:
        return 1;
      }
    }
  } // namespace

  double StepControl::stable_step(const Survey &survey) const
  {
    const double transport = survey.transport_step, damping = survey.damping_step;
    if (degree == 0)
      return std::max(relative_step(scheme), 1.) * std::min(transport, damping);
    if (scheme != Scheme::ssprk104)
      return relative_step(scheme) * std::min(transport, damping);

    // This scheme's region of stability reaches far along the real axis, where damping lies. By Fourier
    // analysis, all the fluxes allow 4.2 times their step with TVD-RK3, and 5 times if that is not near the
    // limit for transport.
    constexpr std::array<double, 6> by_degree{{3.36, 3.39, 3.48, 3.59, 3.64, 3.7}};
    const double damped = std::max(4.2 * damping, std::min(5 * damping, relative_step(scheme) * transport));
    return std::min(by_degree.at(degree - 1) * transport, damped);
  }

  double StepControl::excess(const Survey &survey) const
  {
    return survey.rate > 0 ? cfl / survey.rate / stable_step(survey) : 0;
  }

  double StepControl::step(const Survey &survey) const
  {
    const double euler_steps = scheme == Scheme::ssprk104 ? 6 : 1;
    const double full = cfl > 0 && excess(survey) <= tolerated_excess
                          ? cfl / survey.rate
                          : std::min(stable_step(survey), euler_steps * bound_preserving_cfl / survey.rate);
    return caution * std::min(full, max_step);
  }
} // namespace fvsdg::internal
