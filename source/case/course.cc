#include "case/course.h"

#include "base/text.h"
#include "case/case.h"
#include "case/stored_start.h"

#include <fvsdg/base/exceptions.h>
#include <regex>

namespace fvsdg::internal
{
  namespace
  {
    constexpr unsigned int automatic_most_steps = 100000;

    /// Refuses the first entry with data or an exact solution that names the time.
    void refuse_time(const ParameterFile &file)
    {
      const std::regex data("(Physics|Exact solution|Inflow)/.*|Boundary conditions/.*/Expression"),
        time(R"(\bt\b)");
      for (const std::string &path : file.paths())
        if (std::regex_match(path, data) && std::regex_search(file.text(path), time))
          file.refuse(path,
                      "depends on t, but Time stepping/Steady is true. Give the value that it ends with.");
    }
  } // namespace

  void Case::read_course()
  {
    const std::string most_steps = "Time stepping/Most steps", tolerance = "Time stepping/Tolerance";
    course.is_steady = file.flag("Time stepping/Steady");
    if (!course.is_steady)
    {
      if (file.text("End time").empty())
        file.refuse("End time", "is missing. Add a line such as 'set End time = 1'.");
      method.end_time = end_time = file.real("End time", 0);
      return;
    }

    course.tolerance = file.positive(tolerance);
    if (course.tolerance >= 1)
      file.refuse(tolerance, "must be below 1, as it is a share of the largest residual.");
    course.may_stall = file.is_auto(most_steps);
    end_time = course.may_stall ? automatic_most_steps : file.integer(most_steps, 1, 1U << 30);
    refuse_time(file);
  }

  std::map<std::string, std::string> state_settings(const Case &setup)
  {
    std::map<std::string, std::string> settings{
      {"Dimension", std::to_string(setup.dim)},
      {"Equation", setup.file.text("Equation")},
      {"Mesh/Cell shape", setup.basis->shape.is_triangle ? "triangle" : "box"},
      {"Mesh/Symmetry", setup.file.text("Mesh/Symmetry")}};
    for (const Parameter &entry : registry().equations.entries.at(settings["Equation"]).info.parameters)
      if (entry.name == "Gamma" || entry.name == "Gravity")
        settings["Physics/" + entry.name] = shortest_text(setup.file.real("Physics/" + entry.name));
    return settings;
  }

  void require_steady_data(const Case &setup)
  {
    const Problem &problem = setup.method.problem;
    if (problem.source.evaluate && problem.source.depends_on_time)
      setup.file.refuse("Physics/Source terms", "one depends on t, but Time stepping/Steady is true. If none "
                                                "does, set its depends_on_time to false.");
    if (problem.equation->given.depends_on_time())
      setup.file.refuse("Equation", "its given fields depend on t, but Time stepping/Steady is true.");
    if (is_unsteady(setup.exact) && setup.file.text("Exact solution/Type") != "expression")
      setup.file.refuse("Exact solution/Type",
                        "gives a solution in time, but Time stepping/Steady is true. Use an expression.");
  }

  void Case::read_start()
  {
    if (!file.text("Initial condition/Checkpoint").empty())
    {
      course.start = std::make_shared<StoredStart>();
      initial = {[start = course.start](const Position &x, double /*time*/, double *u)
                 { start->evaluate(x, u); },
                 false};
      return;
    }
    initial = read_state("Initial condition", true);
    if (!initial.evaluate)
      file.refuse("Initial condition/Expression",
                  concat("is missing. Set it to ", join(problem.equation->primitive_names, "; "), "."));
  }
} // namespace fvsdg::internal
