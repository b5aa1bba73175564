#include "base/text.h"
#include "case/data_range.h"
#include "checkpoint/checkpoint.h"
#include "solver/solver.h"

namespace fvsdg::internal
{

  std::map<std::string, std::string> Solver::fixed_settings() const
  {
    std::map<std::string, std::string> settings = state_settings(setup);
    settings["Discretization/Degree"] = std::to_string(setup.basis->degree);

    // What release 1.0 did not have is stored only where it is used.
    if (settings["Mesh/Symmetry"] == "none")
      settings.erase("Mesh/Symmetry");
    if (steady)
      settings["Time stepping/Steady"] = "true";
    settings.insert(setup.data.fingerprints.begin(), setup.data.fingerprints.end());
    return settings;
  }

  template <typename Self, typename Visit>
  void Solver::for_each_kept_number(Self &self, const Visit &visit)
  {
    Tally::for_each_number(self.stepper.tally, visit);
    visit("caution", self.stepper.control.step_factor);
    visit("distance to adaptation", self.adaptation_budget.distance);
    visit("steps since adaptation", self.adaptation_budget.steps);
    if (!self.steady)
      return;
    SteadyStepper::for_each_number(*self.steady, visit);
    visit("adaptations left", self.adaptations_left);
  }

  void Solver::save(const std::string &directory, CheckpointHeader header) const
  {
    header.settings = fixed_settings();
    for_each_kept_number(*this, [&](const std::string &name, const double number)
                         { header.numbers[name] = number; });
    store_method(stepper.method, header.numbers);
    domain->save(directory, header, state);
  }

  void Solver::read_state(const Checkpoint &checkpoint)
  {
    domain->restore_cells(checkpoint);
    move_to(domain->make_grid(setup.basis));
    domain->restore_rows(checkpoint, state);
    stepper.complete(state);
    stepper.resume(state);
  }

  void Solver::restore(const Checkpoint &checkpoint)
  {
    checkpoint.require_settings(fixed_settings());

    read_state(checkpoint);

    // A number that an earlier release did not keep starts as in a new run.
    stepper.inspect(state);
    stepper.tally.initial_totals = statistics().totals;
    stepper.tally.minima = statistics().minima;
    const std::map<std::string, double> &numbers = checkpoint.header().numbers;
    for_each_kept_number(*this, [&](const std::string &name, double &number)
                         { number = numbers.count(name) > 0 ? numbers.at(name) : number; });
    if (steady && tally().steps >= setup.end_time && !steady->has_settled())
      setup.file.refuse("Time stepping/Most steps",
                        concat("the checkpoint is at step ", tally().steps, " already. Raise it."));
    if (!steady && tally().time > setup.end_time)
      setup.file.refuse("End time", concat("the checkpoint is at t = ", tally().time, " already."));
    stepper.inspect(state);
  }
} // namespace fvsdg::internal
