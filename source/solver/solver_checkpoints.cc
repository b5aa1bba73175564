#include "base/text.h"
#include "checkpoint/checkpoint.h"
#include "solver/solver.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The stored solution came from the earlier run's data, whose range may be wider, or was not kept.
    void admit_stored_range(LimiterSettings &limiter, const std::map<std::string, double> &numbers)
    {
      if (numbers.count("lower bound") == 0)
        return;
      const double lower = numbers.at("lower bound"), upper = numbers.at("upper bound");
      if (std::isinf(lower))
        limiter.range.reset();
      else
        for (auto *range : {&limiter.range, &limiter.inner_stage_range})
          if (*range)
            **range = {{std::min((**range)[0], lower), std::max((**range)[1], upper)}};
    }
  } // namespace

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
    auto &tally = self.counted;
    visit("time", tally.time);
    visit("last step", tally.last_step);
    visit("steps", tally.steps);
    visit("rejected steps", tally.rejected_steps);
    visit("cell stages", tally.cell_stages);
    visit("troubled cell stages", tally.troubled_cell_stages);
    visit("troubled fraction", tally.troubled_fraction);
    visit("stepping seconds", tally.stepping_seconds);
    visit("caution", self.control.caution);
    visit("distance to adaptation", self.lease.distance);
    visit("steps since adaptation", self.lease.steps);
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
    constexpr double infinity = std::numeric_limits<double>::infinity();
    header.numbers["lower bound"] = setup.limiter.range ? (*setup.limiter.range)[0] : -infinity;
    header.numbers["upper bound"] = setup.limiter.range ? (*setup.limiter.range)[1] : infinity;
    setup.domain->save(directory, header, grid(), row_length, solution.begin());
  }

  void Solver::restore(const Checkpoint &checkpoint)
  {
    checkpoint.require_settings(fixed_settings());
    admit_stored_range(setup.limiter, checkpoint.header().numbers);
    setup.grid.reset();
    setup.domain->restore_cells(checkpoint);
    move_to(setup.domain->make_grid(setup.basis));
    setup.domain->restore_solution(checkpoint, grid(), row_length, solution.begin());

    // A number that an earlier release did not keep starts as in a new run.
    const Survey present = take_survey(0);
    counted.initial_totals = present.totals;
    counted.minima = present.minima;
    const std::map<std::string, double> &numbers = checkpoint.header().numbers;
    for_each_kept_number(*this, [&](const std::string &name, double &number)
                         { number = numbers.count(name) > 0 ? numbers.at(name) : number; });
    if (counted.time > setup.end_time)
      setup.file.refuse("End time", concat("the checkpoint is at t = ", counted.time, " already."));
    last_survey = take_survey(counted.time);
  }
} // namespace fvsdg::internal
