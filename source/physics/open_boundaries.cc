#include "physics/open_boundaries.h"
#include "base/root_finding.h"
#include "grid/geometry.h"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// A far field cannot tell a simple wave from a shock. Up to twice its pressure it takes the first, and a
    /// shock then returns less than 1% of its jump. Stronger compressions soon break, and count as shocks.
    constexpr double far_field_simple_rise = 1;

    /// The pieces into which the values between a scalar's two states are cut to find the flux's extremes.
    constexpr unsigned int n_flux_pieces = 32;

    /// The root of a function that increases above `low`, or `low` if it is not negative there. The search
    /// starts at `guess`.
    double root_above(const std::function<double(double)> &f, double low, const double guess)
    {
      double f_low = f(low);
      if (!(f_low < 0))
        return low;
      double high = guess > low ? guess : 2 * low, f_high = f(high);
      for (double growth = 1.01; f_high < 0; growth = std::min(growth * growth, 4.))
      {
        low = high;
        f_low = f_high;
        high *= growth;
        f_high = f(high);
      }
      return std::isfinite(f_low - f_high) ? find_root(f, low, high, f_low, f_high)
                                           : std::numeric_limits<double>::quiet_NaN();
    }

    GasPoint riemann_state(const WaveCurve &inner, const WaveCurve &outer)
    {
      if (inner.is_empty() || outer.is_empty())
        return (inner.is_empty() ? outer : inner).on_face(0);

      // Between two simple waves the pressure is Toro's (4.46), or a vacuum opens.
      const double gamma = inner.law.gamma, z = (gamma - 1) / (2 * gamma);
      const double p_inner = inner.gas.pressure, p_outer = outer.gas.pressure;
      const double overlap = std::max(inner.a + outer.a + (gamma - 1) / 2 * (inner.q + outer.q), 0.);
      double pressure = p_inner * power(overlap / (inner.a + outer.a * power(p_inner / p_outer, z)), 1 / z);
      if (!inner.is_simple(pressure) || !outer.is_simple(pressure))
        pressure = root_above([&](const double p) { return -inner.velocity(p) - outer.velocity(p); },
                              std::min(p_inner, p_outer), std::min(pressure, std::max(p_inner, p_outer)));
      return (inner.velocity(pressure) > 0 ? inner : outer).on_face(pressure);
    }

    /// The state that takes this mass flux out, or the choked one if that takes less.
    GasPoint withdrawn_state(const WaveCurve &inner, const double mass_flux)
    {
      if (inner.is_empty())
        return {};
      const double choking = inner.choking_pressure();
      return inner.on_face(root_above([&](const double p)
                                      { return mass_flux - inner.density(p) * inner.velocity(p); },
                                      choking, inner.gas.pressure));
    }

    /// The state that brings the mass flux of the `outer` gas in.
    GasPoint injected_state(const WaveCurve &inner, const WaveCurve &outer)
    {
      // A supersonic stream feels the inside only once that has pushed a shock out. A subsonic one feels it
      // down to the pressure at which its mass flux is sonic.
      const bool is_supersonic = outer.q > outer.a;
      const GasPoint feed = is_supersonic ? outer.behind(outer.choking_pressure()) : outer.gas;
      const double gamma = outer.law.gamma, a = outer.law.sound_speed(feed),
                   q = dot(feed.velocity, outer.direction);
      const auto sonic_compression = [&](const double speed)
      { return std::min(std::pow(speed / a, 2 / (gamma + 1)), 1.); };
      const auto compression = [&](const double p) { return power(p / feed.pressure, 1 / gamma); };

      const double least = feed.pressure * (is_supersonic ? 1 : std::pow(sonic_compression(q), gamma));
      const double pressure =
        inner.is_empty() ? least
                         : root_above([&](const double p) { return -inner.velocity(p) - q / compression(p); },
                                      least, inner.gas.pressure);
      if (is_supersonic && pressure == least)
        return outer.gas;
      if (pressure == 0)
        return {};

      // The momentum along the face is kept too, as far as that leaves the gas subsonic.
      const double ratio = compression(pressure);
      const Position velocity =
        moved({}, 1 / std::max(ratio, sonic_compression(norm(feed.velocity))), feed.velocity);
      return with_velocity({feed.density * ratio, pressure, velocity}, outer.direction, q / ratio);
    }
  } // namespace

  GasPoint prescribed_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                            const Position &normal)
  {
    return riemann_state({law, inside, normal}, {law, given, moved({}, -1, normal)});
  }

  GasPoint far_field_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                           const Position &normal)
  {
    return riemann_state({law, inside, normal}, {law, given, moved({}, -1, normal), far_field_simple_rise});
  }

  GasPoint outlet_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                        const Position &normal)
  {
    const WaveCurve inner(law, inside, normal), outer(law, given, moved({}, -1, normal));
    if (outer.q > outer.a)
      return riemann_state(inner, outer);
    const double q = inner.is_empty() ? -outer.a : inner.velocity(given.pressure);
    return q >= 0 ? inner.on_face(given.pressure) : with_velocity(given, normal, std::max(q, -outer.a));
  }

  GasPoint inlet_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                       const Position &normal)
  {
    const WaveCurve inner(law, inside, normal), outer(law, given, moved({}, -1, normal));
    if (outer.is_empty())
      return withdrawn_state(inner, 0);
    if (-outer.q > outer.a)
      return riemann_state(inner, outer);
    return outer.q > 0 ? injected_state(inner, outer) : withdrawn_state(inner, -given.density * outer.q);
  }

  // The speed is Saint-Venant and Wantzel's. Near rest it is a root of the pressure, so it is the speed that
  // is sought.
  GasPoint reservoir_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                           const Position &normal)
  {
    const WaveCurve inner(law, inside, normal);
    if (!inner.is_empty() && inner.velocity(given.pressure) >= 0)
      return inner.on_face(given.pressure);

    const double gamma = law.gamma, a = law.sound_speed(given), sonic = a * std::sqrt(2 / (gamma + 1));
    const auto expanded = [&](const double speed)
    {
      const double cooling = 1 - (gamma - 1) / 2 * (speed / a) * (speed / a),
                   ratio = power(cooling, 1 / (gamma - 1));
      return GasPoint{given.density * ratio, given.pressure * ratio * cooling, moved({}, -speed, normal)};
    };
    const auto excess = [&](const double speed) { return speed + inner.velocity(expanded(speed).pressure); };
    const double at_sonic = inner.is_empty() ? 0 : excess(sonic);
    return expanded(at_sonic > 0 ? find_root(excess, 0, sonic, excess(0), at_sonic) : sonic);
  }

  // By Osher (SIAM J. Numer. Anal. 21, 1984) the flux is least there if the inner value is the lower one, and
  // else largest.
  double scalar_state(const std::function<double(double)> &flux, const double inside, const double given)
  {
    if (inside == given)
      return given;
    const auto value = [&](const double s) { return s < 1 ? given + s * (inside - given) : inside; };
    const auto cost = [&](const double s) { return (inside < given ? 1 : -1) * flux(value(s)); };

    // The samples beside the ends show an extreme in the first or the last piece.
    std::array<double, n_flux_pieces + 3> places, costs;
    for (unsigned int i = 0; i <= n_flux_pieces; ++i)
      places[i + 1] = std::clamp(1. * i, 1e-3, n_flux_pieces - 1e-3) / n_flux_pieces;
    places.front() = 0;
    places.back() = 1;
    std::transform(places.begin(), places.end(), costs.begin(), cost);

    std::pair best = costs.back() < costs[0] ? std::pair(1., costs.back()) : std::pair(0., costs[0]);
    for (unsigned int i = 1; i + 1 < costs.size(); ++i)
      if (const auto [lower, higher] = std::minmax(costs[i - 1], costs[i + 1]);
          costs[i] <= lower && higher - costs[i] > 1e-14 * std::abs(higher))
        for (const std::pair<double, double> &found :
             {std::pair(places[i], costs[i]),
              boost::math::tools::brent_find_minima(cost, places[i - 1], places[i + 1],
                                                    std::numeric_limits<double>::digits / 2)})
          best = found.second < best.second ? found : best;
    return value(best.first);
  }
} // namespace fvsdg::internal
