#include "base/text.h"
#include "case/case.h"
#include "case/side_faults.h"
#include "operator/schedule.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The state that all far fields have at two places and times, or none.
    std::vector<double> uniform_far_field(const Problem &problem, const Grid &grid)
    {
      std::vector<double> common, state(problem.equation->n_components);
      for (const BoundaryCondition &part : problem.boundaries.parts)
        for (const Position &x : {grid.lower, grid.upper})
          if (part.type == BoundaryType::far_field)
          {
            try
            {
              part.state.evaluate(x, 0, state.data());
            }
            catch (const ExcBadInput &)
            {
              return {};
            }
            if (part.state.depends_on_time || (!common.empty() && state != common))
              return {};
            common = state;
          }
      return common;
    }
  } // namespace

  void Case::read_sides()
  {
    LedgerPlan &plan = problem.ledger;
    const EquationModel &model = *problem.equation;
    const auto add = [&](const dealii::types::boundary_id id)
    {
      if (std::count(plan.sides.begin(), plan.sides.end(), id) > 0)
        return;
      plan.sides.push_back(id);
      side_names.push_back(std::find_if(domain->sides().begin(), domain->sides().end(),
                                        [&](const auto &side) { return side.second == id; })
                             ->first);
    };
    for (const std::string &name : file.list("Output/Sides"))
      add(file.blaming("Output/Sides", [&] { return domain->find_side(name); }));
    plan.n_reported = plan.sides.size();

    // The budget of water needs them all.
    for (const auto &side : domain->sides())
      if (model.may_vanish)
        add(side.second);
    if (const std::string path = "Output/Moment centre"; !file.text(path).empty())
      std::copy_n(file.reals(path, dim).begin(), dim, plan.centre.begin());

    const std::string path = "Output/Reference state";
    std::vector<double> state;
    const bool is_given = !file.text(path).empty();
    if (is_given && !model.is_gas())
      file.refuse(path, "needs euler or shallow water.");
    if (is_given)
    {
      state.resize(model.n_components);
      file.expression(path, {}, model.primitive_names).evaluate(nullptr, state.data());
      model.to_conserved(state.data(), state.data());
    }
    else if (model.is_gas() && plan.n_reported > 0)
      state = uniform_far_field(problem, *grid);
    const GasPoint stream = state.empty() ? GasPoint{} : model.gas_point(state.data());
    const bool moves = stream.density > 0 && norm(stream.velocity) > 0 && std::isfinite(stream.pressure);
    if (is_given && !moves)
      file.refuse(
        path,
        "needs a positive density and a velocity, since coefficients are divided by the dynamic pressure.");
    const double length = file.positive("Output/Reference length");
    if (moves)
      reference = {stream, length,
                   file.is_auto("Output/Reference area") ? std::pow(length, dim - 1 + grid->symmetry.n_angles)
                                                         : file.positive("Output/Reference area")};
  }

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
    for (const std::string &warning :
         side_warnings(domain->sides(), *grid, problem, initial, end_time, method.source_name))
      warnings.push_back(warning);
  }
} // namespace fvsdg::internal
