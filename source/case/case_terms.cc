#include "base/text.h"
#include "case/case.h"
#include "parameters/read_field.h"
#include "physics/shallow_water.h"
#include "physics/terms.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    const std::vector<std::string> place_and_time{"x", "y", "z", "t"};

    /// Refuses an expression that is not finite, or is below `least`, at the centre of an owned cell at the
    /// start.
    void check_values(const ParameterFile &file, const std::string &path, const Expression &expression,
                      const Grid &grid, const double least)
    {
      const Geometry centres(grid, {grid.shape().centre()});
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        const Position x = centres.position(cell, 0);
        Position values{};
        file.blaming(path, [&] { evaluate_at(expression, x, 0, values.data()); });
        for (const double value : values)
          if (!(std::isfinite(value) && value >= least))
            file.refuse(path, concat("is ", value, " at ", to_text(x, grid.dim()), ", but must be finite",
                                     least == 0 ? " and not negative." : "."));
      }
    }
  } // namespace

  bool Case::has_own_entry(const std::string &name) const
  {
    std::vector<Parameter> of_plugins =
      registry().equations.entries.at(file.text("Equation")).info.parameters;
    for (const std::string &term : file.list("Physics/Source terms"))
      for (const Parameter &entry : registry().sources.entries.at(canonical_name(term)).info.parameters)
        of_plugins.push_back(entry);
    return file.was_set("Physics/" + name) && !file.text("Physics/" + name).empty() &&
           std::none_of(of_plugins.begin(), of_plugins.end(),
                        [&](const Parameter &entry)
                        { return canonical_name(entry.name) == canonical_name(name); });
  }

  void Case::read_terms()
  {
    const EquationModel &model = *problem.equation;
    std::vector<std::string> variables = place_and_time;
    variables.insert(variables.end(), model.conserved_names.begin(), model.conserved_names.end());

    // A primitive variable need not have a name that an expression could use.
    const std::vector<std::string> words = tokenize(file.text("Physics/Source"));
    for (const std::string &name : model.primitive_names)
      if (std::count(words.begin(), words.end(), name) > 0 &&
          std::count(variables.begin(), variables.end(), name) + file.constants().count(name) == 0)
        variables.push_back(name);
    const Expression source = file.expression("Physics/Source", variables, model.conserved_names);
    if (!source.empty())
      problem.terms.push_back(typed_source(source, problem.equation));
    read_source_terms();
    const bool has_source = problem.whole_source().evaluate != nullptr;

    if (const std::string path = "Physics/Acceleration"; has_own_entry("Acceleration"))
    {
      if (!model.is_gas())
        file.refuse(path, "needs euler or shallow water. Write a Physics/Source.");
      const Expression acceleration =
        file.expression(path, place_and_time, {place_and_time.begin(), place_and_time.begin() + dim});
      check_values(file, path, acceleration, *grid, -HUGE_VAL);
      problem.terms.push_back(body_force(acceleration, problem.equation));
      method.source_name = has_source ? method.source_name : path;
      if (model.energy != none && !acceleration.depends_on("t") &&
          file.text("Initial condition/Checkpoint").empty())
      {
        method.atmosphere = initial;
        method.acceleration = acceleration;
      }
    }

    if (grid->symmetry && model.n_components > 1 && !model.is_gas())
      file.refuse("Mesh/Symmetry",
                  concat("a system needs a term for its radial momentum, and ", file.text("Equation"),
                         " does not say which that is. Write the geometry as a Physics/Source."));
    if (grid->symmetry && model.n_components > 1)
      problem.terms.push_back(hoop_force());
    read_water_terms();
  }

  void Case::read_water_terms()
  {
    const EquationModel &model = *problem.equation;
    const auto require_water = [&](const std::string &path)
    {
      if (!is_water(model))
        file.refuse(path, "needs shallow water.");
    };

    if (const std::string path = "Physics/Rain"; has_own_entry("Rain"))
    {
      require_water(path);
      const Expression rain = file.expression(path, place_and_time, {"rain"});
      check_values(file, path, rain, *grid, -HUGE_VAL);
      method.source_name = problem.whole_source().evaluate ? method.source_name : path;
      problem.late_terms.push_back(rainfall(rain, model.n_components));
    }

    for (const std::string &name : file.subsections("Inflow"))
    {
      const std::string section = "Inflow/" + name;
      require_water(section);
      const Expression where = file.expression(section + "/Where", {"x", "y", "z"}, {"condition"});
      file.expression(section + "/Discharge", {"t"}, {"discharge"});
      const Field discharge = read_field(file, section + "/Discharge", {"discharge"});
      if (where.empty() || !discharge.evaluate)
        file.refuse(section, "needs both Where and Discharge.");
      problem.late_terms.push_back(spring(
        where, discharge,
        [&file = file, section] { file.refuse(section + "/Where", "holds at no place of the mesh."); }));
    }

    // Friction comes last, since it has to see the depth that the others leave.
    if (const std::string path = "Physics/Manning"; has_own_entry("Manning"))
    {
      require_water(path);
      const Expression roughness = file.expression(path, place_and_time, {"Manning"});
      check_values(file, path, roughness, *grid, 0);
      problem.late_terms.push_back(manning_friction(roughness, gravity_of(model)));
    }
  }

  void Case::choose_shores()
  {
    if (file.text("Equation") != "shallow water" || !problem.equation->make_physics)
      return;
    method.has_subcell_shores = limiter.preserve_bounds;
    if (!basis->shape.is_triangle || basis->degree == 0)
      return;

    const Geometry corners(*grid, grid->shape().lattice(1));
    std::vector<double> state(problem.equation->n_components);
    bool has_dry_land = false;
    fail_together(communicator,
                  [&]
                  {
                    for (unsigned int cell = 0; cell < grid->n_owned && !has_dry_land; ++cell)
                      for (unsigned int v = 0; v < corners.size(); ++v)
                      {
                        initial.evaluate(corners.position(cell, v), 0, state.data());
                        has_dry_land = has_dry_land || state[0] == 0;
                      }
                  });
    Reduction().any(has_dry_land).all_reduce(communicator);
    if (has_dry_land)
      warnings.emplace_back(
        "A triangle at a shore counts as level: water passes a dyke that is less than four cells wide too "
        "early, and a thin sheet runs too deep. Quadrilaterals have subcells there.");
  }
} // namespace fvsdg::internal
