// A new system from its flux alone: isothermal gas in 1D. Wave speeds and characteristic fields are derived.

#include <fvsdg/equations/from_flux.h>
#include <fvsdg/simulation/plugins.h>

namespace
{
  struct Isothermal : fvsdg::Equation<1, 2>
  {
    // F(s u) = s F(u), so Steger-Warming splitting applies.
    static constexpr int homogeneity = 1;
    double sound_speed = 1;

    static std::vector<std::string> conserved_names() { return {"density", "momentum"}; }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      const fvsdg::NumberOf<State> pressure = sound_speed * sound_speed * u[0];
      return {{{u[1] * normal[0], (u[1] * u[1] / u[0] + pressure) * normal[0]}}};
    }
  };

  fvsdg::FromFlux<Isothermal> make_gas(const fvsdg::Parameters &parameters)
  {
    fvsdg::FromFlux<Isothermal> gas;
    gas.sound_speed = parameters.real("Sound speed");
    if (gas.sound_speed <= 0)
      parameters.refuse("Sound speed", "must be positive.");
    return gas;
  }

  const bool is_registered = fvsdg::register_equation({"isothermal",
                                                       "Gas at one temperature: density, momentum.",
                                                       {{"Sound speed", "1", "That of isothermal gas."}}},
                                                      make_gas);
} // namespace
