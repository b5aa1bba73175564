#include <fvsdg/time/step_control.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The stable step of a scheme for upwind transport, as a multiple of that of Scheme::tvd_rk3.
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
    const double for_transport = degree == 0 ? std::max(relative_step(scheme), 1.) : relative_step(scheme);

    // The region of stability of this scheme reaches far along the real axis, where damping lies.
    const double for_damping = scheme == Scheme::ssprk104 && degree > 0 ? 5 : for_transport;
    return std::min(for_transport * survey.transport_step, for_damping * survey.damping_step);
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
