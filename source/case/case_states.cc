#include "base/text.h"
#include "case/case.h"
#include "grid/geometry.h"
#include "parameters/read_field.h"
#include "physics/shallow_water.h"
#include "physics/side_rules.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {

    /// The primitive variables of a gas that is brought to a pressure along its isentrope, or of water at a
    /// depth.
    void bring_to(const EquationModel &gas, const double pressure_or_depth, double *state)
    {
      gas.to_primitive(state, state);
      if (gas.energy != none)
        state[gas.density] *= std::pow(pressure_or_depth / state[gas.energy], 1 / gas.gamma);
      state[gas.energy == none ? gas.density : gas.energy] = pressure_or_depth;
    }

    /// Whether a state is typed as 0 and then something else.
    bool moves_without_depth(const std::string &expression)
    {
      const std::vector<std::string> parts = split_list(expression, ';');
      return !parts.empty() && parts.front() == "0" && parts != std::vector<std::string>(parts.size(), "0");
    }
  } // namespace

  std::function<bool(const Position &)> Case::read_condition(const std::string &path) const
  {
    const Expression expression = file.expression(path, {"x", "y", "z"}, {"condition"});
    if (expression.empty())
      return {};
    return [expression](const Position &x)
    {
      double value = 0;
      expression.evaluate(x.data(), &value);
      return value != 0;
    };
  }

  Field Case::read_state(const std::string &section, const bool must_be_admissible) const
  {
    const std::shared_ptr<const EquationModel> model = problem.equation;
    const bool is_primitive = file.text(section + "/Variables") == "primitive";
    const Parameters parameters(file, section);
    const bool is_pressure_alone = model->is_gas() && file.peek(section + "/Type") &&
                                   file.text(section + "/Type") == "pressure outlet" &&
                                   split_list(parameters.text("Expression"), ';').size() == 1;
    const Field typed = read_field(file, section + "/Expression",
                                   is_pressure_alone ? std::vector{model->positive_names.back()}
                                   : is_primitive    ? model->primitive_names
                                                     : model->conserved_names,
                                   model->named_fields);
    if (!typed.evaluate)
      return {};

    const auto refuse = [=](const std::string &name, const double value, const Position &x, const double t)
    {
      parameters.refuse("Expression", concat("the ", name, " is ", value, " at ", to_text(x, model->dim),
                                             typed.depends_on_time ? concat(", t = ", t) : "",
                                             model->may_vanish
                                               ? ", but must not be negative. Write max(0, ...) for dry land."
                                               : ", but must be positive."));
    };
    const Field at_start = is_pressure_alone ? initial : Field();
    const unsigned int n_checked = must_be_admissible ? model->positive_names.size() : 0;
    return {
      [=, quantities = std::vector<double>(n_checked)](const Position &x, const double t, double *u) mutable
      {
        typed.evaluate(x, t, u);
        if (is_pressure_alone)
        {
          // What flows back needs a state, and the case names no other gas than its initial one.
          const double given = u[0];
          if (!(given > 0 || (model->may_vanish && given == 0)))
            refuse(model->positive_names.back(), given, x, t);
          at_start.evaluate(x, 0, u);
          bring_to(*model, given, u);
        }
        if (is_primitive || is_pressure_alone)
          model->to_conserved(u, u);
        if (n_checked > 0)
          model->positive_quantities(u, quantities.data());
        for (unsigned int i = 0; i < n_checked; ++i)
          if (!(quantities[i] > 0 || (model->may_vanish && quantities[i] == 0)))
            refuse(model->positive_names[i], quantities[i], x, t);
      },
      typed.depends_on_time};
  }

  std::shared_ptr<SideRule> Case::read_side_rule(const std::string &section, BoundaryCondition &part) const
  {
    const std::string type = file.text(section + "/Type"), path = section + "/Expression";
    const std::shared_ptr<const EquationModel> model = problem.equation;
    const bool is_for_water = type == "water level" || type == "discharge" || type == "free outfall";
    if (!is_for_water && type != "reservoir")
      return nullptr;
    if (is_for_water ? !is_water(*model) : model->energy == none)
      file.refuse(section + "/Type", type + (is_for_water ? " needs shallow water." : " needs euler."));

    part.type = BoundaryType::prescribed;
    const unsigned int n = model->n_components;
    if (type == "free outfall")
    {
      part.state = {[n](const Position &, double, double *u) { std::fill_n(u, n, 0.); }, false};
      return nullptr;
    }
    const Field typed = read_field(file, path,
                                   is_for_water ? std::vector{type}
                                                : std::vector<std::string>{"total density", "total pressure"},
                                   model->named_fields);
    if (!typed.evaluate)
      file.refuse(section + "/Type", type + " needs an Expression.");
    part.state = {[=, &file = file](const Position &x, const double t, double *u)
                  {
                    std::fill_n(u, n, 0.);
                    typed.evaluate(x, t, u);
                    if (is_for_water)
                      return;
                    if (!(u[0] > 0 && u[1] > 0))
                      file.refuse(path,
                                  concat("the total density and pressure must be positive, but are ", u[0],
                                         " and ", u[1], " at ", to_text(x, model->dim), ", t = ", t, "."));
                    u[model->energy] = std::exchange(u[1], 0);
                    model->to_conserved(u, u);
                  },
                  typed.depends_on_time};
    if (type != "discharge")
      return is_for_water ? water_level_rule() : reservoir_rule();
    const Expression in_place = file.expression(path, {"x", "y", "z", "t"}, {type});
    if (in_place.depends_on("x") || in_place.depends_on("y"))
      file.refuse(path, "a discharge is that of the whole side, and may depend on t only. Choose inlet to "
                        "give it point by point.");
    return discharge_rule(typed);
  }

  void Case::read_boundaries()
  {
    // A plugin's type is none of these, and so comes out as `custom`.
    const std::vector<std::string> types{"outflow",         "wall", "prescribed", "far field",
                                         "pressure outlet", "inlet"};
    problem.boundaries.elsewhere = read_choice<BoundaryType>(file, "Boundary conditions/Default", types);

    std::map<dealii::types::boundary_id, std::string> whole_sides;
    for (const std::string &name : file.subsections("Boundary conditions"))
    {
      const std::string section = "Boundary conditions/" + name;
      BoundaryCondition part{
        0, read_choice<BoundaryType>(file, section + "/Type", types), {}, read_condition(section + "/Where")};
      const std::shared_ptr<SideRule> rule = read_side_rule(section, part);
      if (!part.state.evaluate)
        part.state = read_state(section, true);
      if (part.type == BoundaryType::custom)
        part.outer_state = registry()
                             .boundaries.entries.at(file.text(section + "/Type"))
                             .makers.at(0)(Parameters(file, section), problem.equation->conserved_names);
      if (has_given_state(part.type) && !part.state.evaluate)
        file.refuse(section + "/Type", concat(file.text(section + "/Type"), " needs an Expression."));
      if (part.state.evaluate && !file.was_set(section + "/Type"))
        file.refuse(section + "/Expression",
                    "needs a Type: prescribed, far field, pressure outlet or inlet.");
      if (needs_gas(part.type) && !problem.equation->is_gas())
        file.refuse(section + "/Type", file.text(section + "/Type") + " needs euler or shallow water.");
      if (part.type == BoundaryType::inlet && problem.equation->may_vanish &&
          moves_without_depth(file.text(section + "/Expression")))
        file.refuse(
          section + "/Expression",
          "an inlet needs a depth to carry its discharge. Choose the Type discharge, which finds one.");

      const bool is_named = !file.text(section + "/Boundary").empty();
      for (const std::string &side : is_named ? file.list(section + "/Boundary") : std::vector{name})
      {
        part.id =
          file.blaming(is_named ? section + "/Boundary" : section, [&] { return domain->find_side(side); });
        if (!part.where && !whole_sides.emplace(part.id, name).second)
          file.refuse(section,
                      concat("the side ", in_quotes(side), " has a condition in ",
                             in_quotes(whole_sides[part.id]), " already. Narrow one of them with Where."));
        if (rule)
          problem.side_rules[problem.boundaries.parts.size()] = rule;
        problem.boundaries.parts.push_back(part);
        part_sections.push_back(section);
      }
    }
  }

  void Case::check_parts(std::vector<double> n_faces)
  {
    Reduction().sum(n_faces).all_reduce(communicator);
    std::map<std::string, double> by_section;
    for (std::size_t part = 0; part < n_faces.size(); ++part)
      if (problem.boundaries.parts[part].where)
        by_section[part_sections[part]] += n_faces[part];
    for (const auto &[section, count] : by_section)
      if (count == 0)
        warnings.push_back(section + "/Where selects no face of the starting mesh.");
  }
} // namespace fvsdg::internal
