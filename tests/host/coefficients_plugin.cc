// Equations whose fluxes depend on x, for coefficients.py.

#include <fvsdg/equations/from_flux.h>
#include <fvsdg/simulation/plugins.h>

namespace
{
  // Sound in a medium at rest: the compression p / K and the momentum.
  template <int dim>
  struct Acoustics : fvsdg::Equation<dim, 1 + dim>
  {
    static constexpr int homogeneity = 1, n_coefficients = 2;
    fvsdg::Field medium;

    static std::vector<std::string> conserved_names()
    {
      std::vector<std::string> names{"compression", "mx", "my"};
      names.resize(1 + dim);
      return names;
    }

    fvsdg::Values<double, 2> coefficients(const fvsdg::Position &x) const
    {
      fvsdg::Values<double, 2> density_and_stiffness;
      medium.evaluate(x, 0, &density_and_stiffness[0]);
      return density_and_stiffness;
    }

    template <typename State, typename Normal>
    auto flux(const State &u, const Normal &normal) const
    {
      using Number = fvsdg::NumberOf<State>;
      const Number volume = fvsdg::math::dot<dim>(&u[1], normal) / u[1 + dim], pressure = u[2 + dim] * u[0];
      return fvsdg::Values<Number, 1 + dim>::generate(
        [&](const int c) { return c == 0 ? volume : Number(pressure * normal[c - 1]); });
    }
  };

  template <int dim>
  bool register_acoustics()
  {
    return fvsdg::register_equation(
      {"acoustics", "Sound.", {{"Medium", "1; 1", "The density and the bulk modulus."}}},
      [](const fvsdg::Parameters &parameters)
      {
        fvsdg::FromFlux<Acoustics<dim>> sound;
        sound.medium = parameters.field("Medium", {"density", "stiffness"});
        return sound;
      });
  }

  const bool has_acoustics = register_acoustics<1>() && register_acoustics<2>();

  // Cars with the density u, on a road whose speed limit varies.
  struct Traffic : fvsdg::Equation<1, 1>
  {
    static constexpr int n_coefficients = 1;

    static std::vector<std::string> conserved_names() { return {"u"}; }

    fvsdg::Values<double, 1> coefficients(const fvsdg::Position &x) const { return {{{1 / (1 + x[0])}}}; }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      return {{{u[1] * u[0] * (1. - u[0]) * normal[0]}}};
    }
  };

  const bool has_traffic = fvsdg::register_equation({"traffic", "Cars."}, [](const fvsdg::Parameters &)
                                                    { return fvsdg::FromFlux<Traffic>(); });

  struct Mistaken : Traffic
  {
    static constexpr int n_positive = 1;

    static std::vector<std::string> positive_names() { return {"room"}; }

    template <typename State>
    Result<State> positive_quantities(const State &u) const
    {
      return {{{u[1] - u[0]}}};
    }
  };

  const bool has_mistake = fvsdg::register_equation(
    {"mistaken", "It is refused."}, [](const fvsdg::Parameters &) { return fvsdg::FromFlux<Mistaken>(); });
} // namespace
