// A boundary type, a source term, a refinement criterion, a derived field and a hook, for terms.py.

#include <cstdlib>

// The environment variable VERSION makes this a plugin of another version.
const char *const version = std::getenv("VERSION") != nullptr ? std::getenv("VERSION") : FVSDG_VERSION;
#undef FVSDG_VERSION
#define FVSDG_VERSION version

#include <fvsdg/simulation/plugins.h>

namespace
{
  using Names = std::vector<std::string>;

  // A wall through which a gas in 1D is drawn off at a speed, from t = 0.05 on.
  fvsdg::OuterState make_suction(const fvsdg::Parameters &parameters, const Names &)
  {
    return
      [speed = parameters.real("Speed")](const fvsdg::Position &, const double t,
                                         const fvsdg::Position &normal, const double *inside, double *outside)
    {
      outside[1] = (t > 0.05 ? 2 * speed * normal[0] * inside[0] : 0) - inside[1];
      outside[2] += (outside[1] * outside[1] - inside[1] * inside[1]) / (2 * inside[0]);
    };
  }

  const bool has_suction =
    fvsdg::register_boundary_type({"suction", "A porous wall.", {{"Speed", "1", "Outwards."}}}, make_suction);

  const bool has_decay = fvsdg::register_source_term(
    {"decay", "Of every variable.", {{"Decay rate", "1", "A unit of time."}}},
    [](const fvsdg::Parameters &parameters, const Names &variables)
    {
      return fvsdg::Source{
        [rate = parameters.real("Decay rate"), n = variables.size()](const fvsdg::Position &, double,
                                                                     const double *u, double *values)
        { std::transform(u, u + n, values, [&](const double value) { return -rate * value; }); },
        false};
    });

  const bool has_window = fvsdg::register_refinement_criterion(
    {"window", "Fine for x < 0.1, and coarse elsewhere."},
    [](const fvsdg::Parameters &, const Names &)
    {
      return [](const fvsdg::CellMean &cell, double)
      { return cell.centre[0] < 0.1 ? fvsdg::Refinement::refine : fvsdg::Refinement::coarsen; };
    });

  const bool has_moment = fvsdg::register_derived_field(
    {"moment", "x times the first variable."}, [](const fvsdg::Parameters &, const Names &)
    { return [](const double *u, const fvsdg::Position &x) { return x[0] * u[0]; }; });

  // Finishes the run once a front has reached the middle.
  void wait_for_front(const fvsdg::StepReport &report)
  {
    const std::vector<std::vector<double>> values = report.values_at({{{0.5, 0, 0}}, {{7, 0, 0}}});
    if (values[0][0] > 0.5 && std::isnan(values[1][0]) && report.cells().front().centre[0] < 0.1)
      report.finish();
  }

  const bool has_arrival = fvsdg::register_step_hook(
    {"arrival", "Waits for a front."}, [](const fvsdg::Parameters &) { return wait_for_front; });
} // namespace
