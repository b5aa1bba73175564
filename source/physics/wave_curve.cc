#include "physics/wave_curve.h"
#include "grid/geometry.h"
#include <fvsdg/base/numbers.h>

#include <algorithm>

namespace fvsdg::internal
{
  GasPoint with_velocity(GasPoint gas, const Position &direction, const double velocity)
  {
    gas.velocity = moved(gas.velocity, velocity - dot(gas.velocity, direction), direction);
    return gas;
  }

  WaveCurve::WaveCurve(const GasLaw &law, const GasPoint &gas, const Position &towards_face,
                       const double simple_rise)
    : law(law), gas(gas), direction(towards_face), q(dot(gas.velocity, direction)), a(law.sound_speed(gas)),
      simple_rise(simple_rise)
  {
  }

  bool WaveCurve::is_empty() const
  {
    return gas.pressure < math::tiny;
  }

  double WaveCurve::shock_share(const double pressure) const
  {
    return std::clamp((pressure / gas.pressure - 1) / simple_rise - 1, 0., 1.);
  }

  // The isentrope, and Hugoniot's curve: Toro's (4.53) and (4.50).
  double WaveCurve::density(const double pressure) const
  {
    const double gamma = law.gamma, ratio = pressure / gas.pressure;
    const double share = law.has_energy ? shock_share(pressure) : 0;
    const double simple = share < 1 ? power(ratio, 1 / gamma) : 0;
    const double shock = ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1);
    return gas.density * ((1 - share) * simple + share * shock);
  }

  // The Riemann invariant, and the balance of mass and momentum across a shock.
  double WaveCurve::velocity(const double pressure) const
  {
    const double gamma = law.gamma, share = shock_share(pressure);
    const double simple =
      share < 1 ? 2 * a / (gamma - 1) * (power(pressure / gas.pressure, (gamma - 1) / (2 * gamma)) - 1) : 0;
    const double shock =
      share > 0 ? std::sqrt((pressure - gas.pressure) * (1 / gas.density - 1 / density(pressure))) : 0;
    return q - (1 - share) * simple - share * shock;
  }

  GasPoint WaveCurve::behind(const double pressure) const
  {
    return with_velocity({density(pressure), pressure, gas.velocity}, direction, velocity(pressure));
  }

  // The sonic point of Toro's (4.56), the normal shock, and Bélanger's hydraulic jump.
  double WaveCurve::choking_pressure() const
  {
    const double gamma = law.gamma, mach = q / a;
    if (mach < 1)
      return gas.pressure *
             std::pow(std::max(2 + (gamma - 1) * mach, 0.) / (gamma + 1), 2 * gamma / (gamma - 1));
    if (law.has_energy)
      return gas.pressure * (1 + 2 * gamma / (gamma + 1) * (mach * mach - 1));
    return gas.pressure * std::pow((std::sqrt(1 + 8 * mach * mach) - 1) / 2, 2);
  }

  GasPoint WaveCurve::on_face(const double pressure) const
  {
    if (is_empty())
      return {};
    if (q >= a)
      return pressure > choking_pressure() ? behind(pressure) : gas;
    const GasPoint star = behind(pressure);
    return dot(star.velocity, direction) <= law.sound_speed(star) ? star : behind(choking_pressure());
  }
} // namespace fvsdg::internal
