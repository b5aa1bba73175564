// One plugin of each kind, for plugins.py. The environment variable MISTAKE adds a faulty one, and
// FAILURE makes one of them end the run.

#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/from_flux.h>
#include <fvsdg/simulation/plugins.h>

#include <deal.II/base/mpi.h>

#include <fstream>
#include <iomanip>

namespace
{
  /// From its `first` call on, throws if FAILURE names this place and this rank, or all ranks.
  void fail_if_told(const std::string &place, const unsigned int first)
  {
    static const char *const told = std::getenv("FAILURE");
    static unsigned int n_calls = 0;
    if (told != nullptr &&
        (told == place + " on all" ||
         told == place + " on " + std::to_string(dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))) &&
        ++n_calls >= first)
      throw fvsdg::ExcRunFailed("The " + place + " gives up.");
  }

  struct Gas : fvsdg::Equation<1, 3>
  {
    static constexpr int homogeneity = 1;
    double gamma = 1.4;

    static std::vector<std::string> conserved_names() { return {"density", "momentum_x", "energy"}; }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      using Number = fvsdg::NumberOf<State>;
      const Number velocity = u[1] / u[0], pressure = (gamma - 1) * (u[2] - 0.5 * u[1] * velocity);
      return {{{u[1] * normal[0], (u[1] * velocity + pressure) * normal[0],
                (u[2] + pressure) * velocity * normal[0]}}};
    }
  };

  const bool has_equation = fvsdg::register_equation(
    {"gas", "Euler's equations from their flux.", {{"Gamma", "1.4", "Shared with euler."}}},
    [](const fvsdg::Parameters &parameters)
    {
      fvsdg::FromFlux<Gas> gas;
      gas.gamma = parameters.real("Gamma");
      return gas;
    });

  struct Damped
  {
    template <typename E>
    static constexpr bool suits = true;
    static constexpr double stability = 0.3;
    double speed;

    template <typename E, typename State, typename Normal>
    auto operator()(const E &equation, const State &inside, const State &outside, const Normal &normal) const
    {
      using Number = fvsdg::NumberOf<State>;
      fail_if_told("flux", 500);
      const auto own = equation.flux(inside, normal), other = equation.flux(outside, normal);
      return fvsdg::Values<Number, E::n_components>::generate(
        [&](const int c) { return Number(0.5 * (own[c] + other[c] + speed * (inside[c] - outside[c]))); });
    }
  };

  const bool has_flux = fvsdg::register_flux<fvsdg::Euler<1>>(
    {"damped",
     "The central flux with damping.",
     {{"Damping speed", "3", "At least that of the fastest wave."}}},
    [](const fvsdg::Parameters &parameters) { return Damped{parameters.real("Damping speed")}; });

  // Scales the polynomial until no face mean goes beyond what the neighbours allow.
  void shrink(fvsdg::TroubledPolynomial &polynomial)
  {
    double share = 1;
    for (const auto &face : polynomial.faces)
      for (const double estimate : face.estimates)
        if (std::abs(face.deviation) > face.threshold)
          share = std::min(share, std::max(estimate / face.deviation, 0.));
    for (double &mode : polynomial.modes)
      mode *= share;
  }

  const bool has_limiter =
    fvsdg::register_limiter({"shrink", "Scales towards the mean."},
                            [](const fvsdg::Parameters &) { return fvsdg::CustomLimiter{shrink}; });

  const bool has_quitter = fvsdg::register_limiter(
    {"quitter", "Does nothing, until it gives up."}, [](const fvsdg::Parameters &)
    { return fvsdg::CustomLimiter{[](fvsdg::TroubledPolynomial &) { fail_if_told("limiter", 100); }}; });

  // Appends the time, the mass and the centre of mass to a file.
  void record_centre(const fvsdg::StepReport &report, const std::string &file)
  {
    double moment = 0;
    for (const fvsdg::CellMean &cell : report.cells())
      moment += cell.centre[0] * cell.volume * cell.state[0];
    moment = dealii::Utilities::MPI::sum(moment, report.communicator);
    if (dealii::Utilities::MPI::this_mpi_process(report.communicator) == 0)
      std::ofstream(report.directory + "/" + file, report.n_steps == 0 ? std::ios::out : std::ios::app)
        << std::setprecision(17) << report.time << ' ' << report.totals[0] << ' ' << moment / report.totals[0]
        << '\n';
  }

  const bool has_hook = fvsdg::register_step_hook(
    {"centre of mass", "Records it at each step.", {{"Centre file", "centre.txt", "Where it goes."}}},
    [](const fvsdg::Parameters &parameters)
    {
      return [file = parameters.text("Centre file")](const fvsdg::StepReport &report)
      { record_centre(report, file); };
    });

  const bool has_barrier = fvsdg::register_step_hook({"barrier", "Waits for all ranks."},
                                                     [](const fvsdg::Parameters &)
                                                     {
                                                       return [](const fvsdg::StepReport &report)
                                                       {
                                                         fail_if_told("start of the hook", 3);
                                                         MPI_Barrier(report.communicator);
                                                         fail_if_told("end of the hook", 3);
                                                       };
                                                     });

  bool make_mistake()
  {
    const std::map<std::string, fvsdg::PluginInfo> limiters{
      {"taken", {"is l2", "Another."}},
      {"capitals", {"Mine", "Another."}},
      {"default", {"mine", "Another.", {{"Colour", "red", "", "green|blue"}}}},
      {"clash", {"mine", "Another.", {{"Smoothness weight", "0.5", ""}}}},
      {"reserved", {"mine", "Another.", {{"indicator", "auto", ""}}}}};
    const char *mistake = std::getenv("MISTAKE");
    return mistake != nullptr && fvsdg::register_limiter(limiters.at(mistake), [](const fvsdg::Parameters &)
                                                         { return fvsdg::NoLimiter(); });
  }

  const bool has_mistake = make_mistake();
} // namespace
