#include "physics/open_boundaries.h"
#include "grid/geometry.h"

namespace fvsdg::internal
{
  GasPoint open_boundary_state(const BoundaryType type, const double gamma, const GasPoint &inside,
                               const GasPoint &given, const Position &normal)
  {
    const auto sound_speed = [&](const GasPoint &gas)
    { return gas.density > 0 ? std::sqrt(gamma * gas.pressure / gas.density) : 0; };

    // The state on the isentrope through `gas` with this sound speed and normal velocity.
    const auto along_isentrope = [&](const GasPoint &gas, const double a, const double q)
    {
      const double ratio = std::pow(a / sound_speed(gas), 2 / (gamma - 1));
      return GasPoint{gas.density * ratio, gas.pressure * std::pow(ratio, gamma),
                      moved(gas.velocity, q - dot(gas.velocity, normal), normal)};
    };

    const double a_inside = sound_speed(inside), q_inside = dot(inside.velocity, normal);
    const double a_given = sound_speed(given), q_given = dot(given.velocity, normal);
    if (!(a_inside > 0 && a_given > 0))
      return given;
    if (type == BoundaryType::inlet)
    {
      const double ratio = std::pow(inside.pressure / given.pressure, 1 / gamma);
      const GasPoint entering{given.density * ratio, inside.pressure, moved({}, 1 / ratio, given.velocity)};
      return -q_given < a_given && -q_given / ratio < sound_speed(entering) ? entering : given;
    }

    const double leaving = q_inside + 2 * a_inside / (gamma - 1);

    if (type == BoundaryType::pressure_outlet)
    {
      if (q_inside >= a_inside)
        return inside;
      const double a = a_inside * std::pow(given.pressure / inside.pressure, (gamma - 1) / (2 * gamma));
      return along_isentrope(inside, a, leaving - 2 * a / (gamma - 1));
    }

    const double entering = q_given - 2 * a_given / (gamma - 1);
    if (q_given <= -a_given || leaving <= entering)
      return given;
    if (q_inside >= a_inside)
      return inside;
    const double q = (leaving + entering) / 2;
    return along_isentrope(q > 0 ? inside : given, (gamma - 1) * (leaving - entering) / 4, q);
  }
} // namespace fvsdg::internal
