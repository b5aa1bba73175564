// Ideal magnetohydrodynamics in 1D from its flux and its fastest wave, with the constants of Brio and Wu
// (J. Comput. Phys. 75, 1988).

#include <fvsdg/equations/from_flux.h>
#include <fvsdg/simulation/plugins.h>

namespace
{
  struct Mhd : fvsdg::Equation<1, 7>
  {
    static constexpr int n_positive = 2;
    static constexpr double gamma = 2, bx = 0.75;

    static std::vector<std::string> conserved_names()
    {
      return {"density", "mx", "my", "mz", "by", "bz", "energy"};
    }
    static std::vector<std::string> positive_names() { return {"density", "pressure"}; }

    template <typename State>
    fvsdg::NumberOf<State> magnetic_pressure(const State &u) const
    {
      return 0.5 * (bx * bx + u[4] * u[4] + u[5] * u[5]);
    }

    template <typename State>
    fvsdg::NumberOf<State> pressure(const State &u) const
    {
      return (gamma - 1) *
             (u[6] - 0.5 * (u[1] * u[1] + u[2] * u[2] + u[3] * u[3]) / u[0] - magnetic_pressure(u));
    }

    template <typename State>
    fvsdg::Values<fvsdg::NumberOf<State>, 2> positive_quantities(const State &u) const
    {
      return {{{u[0], pressure(u)}}};
    }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      using Number = fvsdg::NumberOf<State>;
      const Number &n = normal[0];
      const Number vx = u[1] / u[0], vy = u[2] / u[0], vz = u[3] / u[0],
                   total = pressure(u) + magnetic_pressure(u);
      return {{{u[1] * n, (u[1] * vx + total - bx * bx) * n, (u[2] * vx - bx * u[4]) * n,
                (u[3] * vx - bx * u[5]) * n, (u[4] * vx - bx * vy) * n, (u[5] * vx - bx * vz) * n,
                ((u[6] + total) * vx - bx * (bx * vx + u[4] * vy + u[5] * vz)) * n}}};
    }

    /// That of the fast magnetosonic wave.
    template <typename State, typename Normal>
    fvsdg::NumberOf<State> max_speed(const State &u, const Normal &) const
    {
      using fvsdg::math::abs, fvsdg::math::max, fvsdg::math::sqrt;
      const fvsdg::NumberOf<State> stiffness = gamma * pressure(u),
                                   mean = 0.5 * stiffness + magnetic_pressure(u);
      return abs(u[1] / u[0]) + sqrt((mean + sqrt(max(mean * mean - stiffness * (bx * bx), 0.))) / u[0]);
    }
  };

  const bool is_registered = fvsdg::register_equation(
    {"mhd", "Ideal magnetohydrodynamics."}, [](const fvsdg::Parameters &) { return fvsdg::FromFlux<Mhd>(); });
} // namespace
