#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/simulation/plugins.h>

namespace fvsdg
{
  namespace
  {
    template <int dim>
    bool register_euler()
    {
      return register_equation({"euler",
                                "An ideal gas: density, velocity, pressure.",
                                {{"Gamma", "1.4",
                                  "The ratio of specific heats for euler. Change it for a gas other than "
                                  "air: 5/3 if it is monatomic."}}},
                               [](const Parameters &parameters)
                               {
                                 if (parameters.real("Gamma") <= 1)
                                   parameters.refuse("Gamma", "must be above 1.");
                                 return Euler<dim>(parameters.real("Gamma"));
                               });
    }

    template <int dim>
    bool register_shallow_water()
    {
      return register_equation(
        {"shallow water",
         "Water that may fall dry, in 1D and 2D: depth, velocity.",
         {{"Gravity", "9.81",
           "The acceleration of gravity for shallow water. Change it for other units than metres and "
           "seconds."},
          {"Bottom elevation", "",
           "The height of the bottom under shallow water, in x and y. Set it unless the bottom is level."}}},
        [](const Parameters &parameters)
        {
          const Field bottom = parameters.field("Bottom elevation", {"elevation"});
          if (internal::is_unsteady(bottom))
            parameters.refuse("Bottom elevation", "must not depend on t.");
          if (parameters.real("Gravity") <= 0)
            parameters.refuse("Gravity", "must be positive.");
          return ShallowWater<dim>(parameters.real("Gravity"), bottom);
        });
    }

    [[maybe_unused]] const bool registered = register_euler<1>() && register_euler<2>() &&
                                             register_euler<3>() && register_shallow_water<1>() &&
                                             register_shallow_water<2>();
  } // namespace
} // namespace fvsdg
