#include <fvsdg/equations/scalar.h>
#include <fvsdg/simulation/plugins.h>

namespace fvsdg
{
  namespace
  {
    std::vector<std::string> components(const std::string &vector, const int dim)
    {
      const std::vector<std::string> names = internal::gas_names(dim, "", vector);
      return {names.begin() + 1, names.end()};
    }

    template <int dim>
    Advection<dim> make_advection(const Parameters &parameters)
    {
      const Field velocity = parameters.field("Velocity", components("velocity", dim));
      if (!velocity.evaluate)
        parameters.refuse("Velocity", "advection needs a velocity, with one expression for each direction.");
      const auto factor = parameters.function("Velocity time factor", {"t"}, {"factor"});
      if (!factor)
        return Advection<dim>(velocity);
      return Advection<dim>(velocity,
                            [factor, parameters](const double t)
                            {
                              double value = 0;
                              factor(&t, &value);
                              if (!std::isfinite(value))
                                parameters.refuse("Velocity time factor",
                                                  internal::concat("is not finite at t = ", t, "."));
                              return value;
                            });
    }

    /// A scalar law whose coefficients are the coordinates.
    template <int dim>
    struct VaryingLaw : internal::DifferencedLaw<dim, dim>
    {
      using internal::DifferencedLaw<dim, dim>::DifferencedLaw;

      Values<double, dim> coefficients(const Position &x) const { return Values<double, dim>::from(x); }
    };

    template <typename E>
    internal::BuiltEquation built(const E &equation)
    {
      return {equation, internal::make_model(equation)};
    }

    template <int dim>
    internal::BuiltEquation make_scalar_law(const Parameters &parameters)
    {
      const auto read = [&](const std::vector<std::string> &variables)
      { return parameters.function("Flux function", variables, components("flux", dim)); };
      std::vector<std::string> variables{"u", "x", "y", "z"};
      variables.resize(1 + dim);
      const auto flux = read(variables);
      if (!flux)
        parameters.refuse("Flux function",
                          "a scalar law needs a flux, with one expression in u for each direction.");

      // A flux without x keeps the range of its data, and has exact solutions.
      try
      {
        return built(internal::DifferencedLaw<dim, 0>(read({"u"}), parameters.solution_size()));
      }
      catch (const ExcBadInput &)
      {
        return built(VaryingLaw<dim>(flux, parameters.solution_size()));
      }
    }

    template <int dim>
    void register_scalars()
    {
      register_equation({"burgers", "A scalar u with the flux u²/2 in every direction."},
                        [](const Parameters &) { return Burgers<dim>(); });
      register_equation(
        {"buckley leverett", "A saturation u with the flux 4u²/(4u² + (1-u)²) in every direction."},
        [](const Parameters &) { return BuckleyLeverett<dim>(); });
      register_equation(
        {"advection",
         "A scalar u that is carried by a given velocity.",
         {{"Velocity", "", "Set it for advection: one expression in x, y, z and t for each direction."},
          {"Velocity time factor", "",
           "An expression in t that multiplies the velocity. Use it where you can: a velocity without "
           "t is evaluated only once."}}},
        make_advection<dim>);
      internal::register_built_in_fluxes<internal::DifferencedLaw<dim, 0>>();
      internal::register_built_in_fluxes<VaryingLaw<dim>>();
      internal::registry().equations.add(
        {"scalar law",
         "A scalar u with a flux of your own.",
         {{"Flux function", "",
           "Set it for a scalar law: one expression in u, x, y and z for each direction."}}},
        dim, make_scalar_law<dim>);
    }

    [[maybe_unused]] const bool has_scalars =
      (register_scalars<1>(), register_scalars<2>(), register_scalars<3>(), true);
  } // namespace
} // namespace fvsdg
