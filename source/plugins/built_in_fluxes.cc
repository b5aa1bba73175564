#include "base/text.h"
#include <fvsdg/simulation/registry.h>

namespace fvsdg::internal
{
  PluginInfo built_in_flux(const std::string &name)
  {
    const std::vector<PluginInfo> fluxes{
      {"steger warming",
       "Splits by the signs of the eigenvalues. For shallow water it is unstable at Froude numbers of 0.71 "
       "to 1.",
       {{"Eigenvalue smoothing", "0",
         "A speed that rounds off the Steger-Warming eigenvalues near zero. Set it to a few per cent of the "
         "sound speed if a sonic point shows a kink."}}},
      {"van leer", "Splits by the Mach number, smoothly at sonic points."},
      {"ausm", "Splits into convection and pressure."},
      {"local lax friedrichs", "Splits with the fastest wave at the face; suits every equation."},
      {"global lax friedrichs",
       "Splits with one speed for the whole domain.",
       {{"Global wave speed", "auto",
         "The speed of global Lax-Friedrichs splitting; auto is the fastest wave of each stage. Set a bound "
         "on all waves to save a reduction a stage."}}},
      {"roe", "Roe's solver with an entropy fix. Strong grid-aligned shocks can break up."},
      {"hll", "A Riemann solver with two waves."},
      {"hllc", "HLL with the contact. Strong grid-aligned shocks can break up."}};
    return *std::find_if(fluxes.begin(), fluxes.end(),
                         [&](const PluginInfo &flux) { return flux.name == name; });
  }

  double read_smoothing(const Parameters &parameters)
  {
    const double smoothing = parameters.real("Eigenvalue smoothing");
    if (smoothing < 0)
      parameters.refuse("Eigenvalue smoothing", "must not be negative.");
    return smoothing;
  }

  double read_global_speed(const Parameters &parameters)
  {
    const std::string name = "Global wave speed";
    if (canonical_name(parameters.text(name)) == "auto")
      return 0;
    if (parameters.real(name) <= 0)
      parameters.refuse(name, "must be positive, or auto.");
    return parameters.real(name);
  }
} // namespace fvsdg::internal
