#include "base/text.h"
#include "case/case.h"
#include "case/side_faults.h"
#include "operator/schedule.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  void Case::describe_sides()
  {
    // The faces of each boundary part, and then those of each side that are left to the default.
    const std::vector<BoundaryCondition> &parts = problem.boundaries.parts;
    std::map<unsigned int, std::size_t> rest_of;
    std::vector<double> n_faces(parts.size());
    for (const auto &[name, id] : domain->sides())
    {
      rest_of[id] = n_faces.size();
      n_faces.push_back(0);
    }
    const ConditionFinder condition_of(*grid, problem.boundaries);
    for (const Grid::Face &face : grid->faces)
      if (face.outside == none)
      {
        const unsigned int part = condition_of(face);
        ++n_faces[part < parts.size() ? part : rest_of.at(face.label)];
      }
    Reduction().sum(n_faces).all_reduce(communicator);

    const std::string default_path = "Boundary conditions/Default";
    const auto check_wall = [&](const BoundaryType type, const std::string &path)
    {
      if (lacks_wall_state(type, *problem.equation))
        file.refuse(path,
                    concat("a wall needs the mirror image of a state, and ", file.text("Equation"),
                           " has none. Give the equation a wall_state(u, normal), or choose another type."));
    };
    std::vector<std::string> forgotten;
    for (const auto &[name, id] : domain->sides())
    {
      std::vector<std::string> conditions;
      for (std::size_t part = 0; part < parts.size(); ++part)
        if (parts[part].id == id && n_faces[part] > 0)
        {
          const std::string &section = part_sections[part];
          check_wall(parts[part].type, section + "/Type");
          conditions.push_back(file.text(section + "/Type") +
                               (parts[part].where ? " where " + file.text(section + "/Where") : ""));
        }
      if (n_faces[rest_of[id]] > 0)
      {
        check_wall(problem.boundaries.elsewhere, default_path);
        if (name == "obstacle" || !file.text("Mesh/File").empty())
          forgotten.push_back((conditions.empty() ? "" : "part of ") + in_quotes(name));
        conditions.push_back(file.text(default_path) + " (Default)");
      }
      side_conditions.push_back(concat("Side ", name, ": ", join(conditions, "; ")));
    }
    if (!forgotten.empty() && !file.was_set(default_path))
      warnings.push_back(concat("No boundary condition is given for ", join(forgotten, ", "), ", so ",
                                file.text(default_path),
                                " holds there. Add a subsection for each side, or set ", default_path, "."));
    for (const std::string &warning : side_warnings(domain->sides(), *grid, problem, initial, end_time))
      warnings.push_back(warning);
  }
} // namespace fvsdg::internal
