// A host's own equation, which needs fvsdg's headers and its library. Its speeds are v - a, v and v + a.

#include <fvsdg/equations/from_flux.h>

#include <iostream>

/// An isothermal gas in 2D with the sound speed a = 2.
struct Isothermal : fvsdg::Equation<2, 3>
{
  template <typename State, typename Normal>
  Result<State> flux(const State &u, const Normal &normal) const
  {
    const fvsdg::NumberOf<State> v = (u[1] * normal[0] + u[2] * normal[1]) / u[0], pressure = 4. * u[0];
    return {{{u[0] * v, u[1] * v + pressure * normal[0], u[2] * v + pressure * normal[1]}}};
  }
};

#if !defined(__OPTIMIZE__) && !defined(DEBUG)
#error "A host must be optimised, even with no build type."
#endif

int main()
{
  const std::array<double, 3> state{{2, 1, 6}};
  const std::array<double, 2> normal{{1, 0}};
  for (const double speed : fvsdg::FromFlux<Isothermal>().speeds(state, normal).entries)
    std::cout << speed << '\n';
}
