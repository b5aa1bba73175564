#include "base/text.h"
#include "case/data_range.h"
#include "checkpoint/checkpoint.h"
#include "solver/solver.h"

namespace fvsdg::internal
{

  std::map<std::string, std::string> Solver::fixed_settings() const
  {
    std::map<std::string, std::string> settings{
      {"Dimension", std::to_string(setup.dim)},
      {"Equation", setup.file.text("Equation")},
      {"Mesh/Cell shape", setup.basis->shape.is_triangle ? "triangle" : "box"},
      {"Discretization/Degree", std::to_string(setup.basis->degree)}};
    // These say what the stored numbers mean.
    for (const Parameter &entry : registry().equations.entries.at(settings["Equation"]).info.parameters)
      if (entry.name == "Gamma" || entry.name == "Gravity")
        settings["Physics/" + entry.name] = shortest_text(setup.file.real("Physics/" + entry.name));
    return settings;
  }

  template <typename Self, typename Visit>
  void Solver::for_each_kept_number(Self &self, const Visit &visit)
  {
    auto &tally = self.stepper.tally;
    visit("time", tally.time);
    visit("last step", tally.last_step);
    visit("steps", tally.steps);
    visit("rejected steps", tally.rejected_steps);
    visit("cell stages", tally.cell_stages);
    visit("troubled cell stages", tally.troubled_cell_stages);
    visit("troubled fraction", tally.troubled_fraction);
    visit("stepping seconds", tally.stepping_seconds);
    visit("caution", self.stepper.control.step_factor);
    visit("distance to adaptation", self.adaptation_budget.distance);
    visit("steps since adaptation", self.adaptation_budget.steps);
    for (unsigned int c = 0; c < tally.initial_totals.size(); ++c)
      visit(concat("initial total ", c), tally.initial_totals[c]);
    for (unsigned int i = 0; i < tally.minima.size(); ++i)
      visit(concat("minimum ", i), tally.minima[i]);
  }

  void Solver::save(const std::string &directory) const
  {
    CheckpointHeader header{fixed_settings(), {}};
    for_each_kept_number(*this, [&](const std::string &name, const double number)
                         { header.numbers[name] = number; });
    store_bounds(stepper.method.limiter, header.numbers);
    domain->save(directory, header, state);
  }

  void Solver::restore(const Checkpoint &checkpoint)
  {
    checkpoint.require_settings(fixed_settings());

    domain->restore_cells(checkpoint);
    move_to(domain->make_grid(setup.basis));
    domain->restore_rows(checkpoint, state);
    stepper.resume(state);

    // A number that an earlier release did not keep starts as in a new run.
    stepper.inspect(state);
    stepper.tally.initial_totals = statistics().totals;
    stepper.tally.minima = statistics().minima;
    const std::map<std::string, double> &numbers = checkpoint.header().numbers;
    for_each_kept_number(*this, [&](const std::string &name, double &number)
                         { number = numbers.count(name) > 0 ? numbers.at(name) : number; });
    if (tally().time > setup.end_time)
      setup.file.refuse("End time", concat("the checkpoint is at t = ", tally().time, " already."));
    stepper.inspect(state);
  }
} // namespace fvsdg::internal
