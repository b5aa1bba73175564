#include "case/declarations.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/simulation/registry.h>

namespace fvsdg::internal
{
  namespace
  {
    using Entries = std::vector<Parameter>;

    /// Adds the plugins of a catalogue to the choices and the description of an entry.
    template <typename Catalogue>
    Parameter choice_of(const Catalogue &catalogue, Parameter entry)
    {
      for (const auto &[name, plugin] : catalogue.entries)
      {
        entry.choices += (entry.choices.empty() ? "" : "|") + name;
        entry.description += " `" + name + "`: " + plugin.info.description;
      }
      return entry;
    }

    /// The same for an entry that takes a list of them.
    template <typename Catalogue>
    Parameter list_of(const Catalogue &catalogue, const Parameter &entry)
    {
      return {entry.name, "", choice_of(catalogue, entry).description};
    }

    /// Puts the entries of a catalogue's plugins between the section's own, and refuses those that clash.
    template <typename Catalogue>
    Entries with_entries_of(const Catalogue &catalogue, Entries entries, const Entries &last = {})
    {
      std::map<std::string, std::pair<std::string, Parameter>> owners;
      for (const Entries &own : {entries, last})
        for (const Parameter &entry : own)
          owners[canonical_name(entry.name)] = {"", entry};
      for (const auto &[name, plugin] : catalogue.entries)
        for (const Parameter &entry : plugin.info.parameters)
        {
          const auto [found, is_new] = owners.try_emplace(canonical_name(entry.name), name, entry);
          const auto &[owner, other] = found->second;
          const std::string start = concat("Plugins: the entry '", entry.name, "' of the ", catalogue.kind,
                                           " '", name, "' clashes with that of ");
          AssertThrow(!owner.empty(), ExcBadInput(start + "the program itself. Rename it."));
          AssertThrow(entry.name == other.name && entry.default_value == other.default_value &&
                        entry.choices == other.choices,
                      ExcBadInput(concat(start, "'", owner,
                                         "'. Rename one, or give both the same default and choices.")));
          if (is_new)
            entries.push_back(entry);
        }
      entries.insert(entries.end(), last.begin(), last.end());
      return entries;
    }

    Parameter variables()
    {
      return {"Variables", "primitive",
              "What the expression gives. Choose conserved if it has momentum and energy, or discharge.",
              "primitive|conserved"};
    }

    Entries top_entries()
    {
      return {
        {"Dimension", "1", "The number of space dimensions. Set it for every case.", "1|2|3"},
        choice_of(registry().equations, {"Equation", "euler", "Set it to the law to solve."}),
        {"End time", "", "When the run ends; it starts at 0. Set it for every case that is not steady."},
        {"Constants", "",
         "Names for numbers, such as `a = 1, b = 7/5`. Use them to share a value among expressions."},
        {"Plugins", "",
         "Shared libraries to load, with commas between them. Set it to use choices of your own."}};
    }

    Entries mesh_entries()
    {
      return {
        {"Lower corner", "",
         "The box's least coordinates, with commas between them; the origin if empty. Set it to move the "
         "box."},
        {"Upper corner", "",
         "The box's largest coordinates; all 1 if empty. Set it to size the box. Its sides are left, right "
         "(x), bottom, top (y), back and front (z)."},
        {"Cells", "100",
         "The box's cells in each direction, or one number for all. Raise it for accuracy. On many ranks, "
         "numbers that can be halved several times save memory."},
        {"Cell shape", "box",
         "Choose triangle to cut each quadrilateral in two. Triangles cannot be adapted.", "box|triangle"},
        {"Cut out", "",
         "Set it to remove the cells whose centre meets this condition in x, y and z. The new side is called "
         "obstacle."},
        {"Generator", "",
         "Set it to a function of deal.II's GridGenerator, such as hyper_shell, to use that in place of the "
         "box."},
        {"Generator arguments", "",
         "Set it with Generator: all the function's arguments, with colons between them."},
        {"File", "",
         "Set it to read a mesh in place of the box: Gmsh 2.2 or 4.1 of order 1 to 4, SU2, UCD, or another "
         "format of deal.II's GridIn."},
        {"Smooth sides", "",
         "Set it to the sides of a straight 2D mesh that stand for a smooth curve through their vertices, "
         "with commas between them. Sharp corners stay."},
        {"Symmetry", "none",
         "Choose axial for a body of revolution, whose radius is x in 1D and y in 2D, or spherical in 1D. "
         "Volumes and totals are then those of the whole body.",
         "none|axial|spherical"},
        {"Periodic", "", "Set it to the directions in which the mesh repeats, such as `x, y`."},
        {"Global refinements", "0",
         "How often every cell is halved. Raise it to make a generated or read mesh finer."}};
    }

    Entries boundary_entries()
    {
      const Parameter type{
        "Type", "outflow",
        "Set it to what lies beyond: the cell's own mean (outflow), its mirror image (wall), the given "
        "state (prescribed), that state with waves let out (far field), that state's pressure or depth "
        "(pressure outlet), its mass flux or discharge (inlet), a gas at rest (reservoir), water up to an "
        "elevation (water level), a volume a unit of time through the whole side (discharge), or a drop "
        "(free outfall).",
        "outflow|wall|prescribed|far field|pressure outlet|inlet|reservoir|water level|discharge|free "
        "outfall"};
      for (const std::string &name : split_list(type.choices, '|'))
        AssertThrow(
          registry().boundaries.entries.count(name) == 0,
          ExcBadInput("Plugins: the boundary type " + in_quotes(name) + " has a name that is taken."));
      return {
        choice_of(registry().boundaries, type),
        {"Expression", "",
         "Set it for the types that have a given state, in x, y, z and t. For a pressure outlet the pressure "
         "or depth alone will do. A reservoir takes the total density and the total pressure, a water level "
         "the surface's elevation, and a discharge the volume that enters, in t."},
        variables(),
        {"Boundary", "",
         "Sides, Gmsh physical names or ids, with commas between them. Set it unless the subsection has the "
         "side's name. A mesh is opened along a group inside it that is named so."},
        {"Where", "",
         "Set it to narrow the condition to the faces whose centre meets this condition in x, y and z. It "
         "then takes precedence."}};
    }

    Entries limiter_entries()
    {
      return with_entries_of(
        registry().limiters,
        {choice_of(
          registry().limiters,
          {"Type", "is l2", "What is done to troubled cells. Change it for smooth flows, or to compare."})},
        {{"Indicator", "auto",
          "How troubled cells are found. auto needs no tuning; choose tvb, kxrcf or all cells to repeat "
          "published runs.",
          "auto|tvb|kxrcf|all cells"},
         {"TVB constant", "0",
          "M: with an indicator other than auto, minmod leaves deviations below M h² alone. 0 gives TVD "
          "limiting; raise it to the size of the second derivative to keep smooth extrema."},
         {"Variables", "characteristic",
          "What is limited. Choose conserved only to compare: it oscillates more.",
          "characteristic|conserved"},
         {"Freezing", "own mean",
          "The state at which characteristic fields are taken. Choose an average across each face to repeat "
          "published runs.",
          "own mean|face means|cell means"},
         {"Average", "roe", "How the two states at a face are averaged. Change it only to compare.",
          "roe|arithmetic"},
         {"Transform", "moments",
          "How polynomials are taken to characteristic fields. Change it only to compare: the results are "
          "the same.",
          "moments|interpolation"},
         {"Preserve bounds", "auto",
          "Keeps density, pressure and depth positive, and a scalar within its range where the equation "
          "keeps that. auto is true unless Type is none. Set it to false to see a limiter alone.",
          "auto|true|false"}});
    }

    /// An entry of that name which a plugin has stays the plugin's.
    Entries with_forces(Entries entries)
    {
      const Entries forces{
        {"Acceleration", "",
         "Set it for a body force a unit mass, such as gravity on a gas: an expression for each direction, "
         "in x, y, z and t."},
        {"Manning", "", "Set it for the friction of water on the bottom: Manning's coefficient, in x and y."},
        {"Rain", "",
         "Set it to the depth that water gains a unit of time, in x, y and t. Where it is negative it takes "
         "only the water that is there."}};
      for (const Parameter &force : forces)
        if (std::none_of(entries.begin(), entries.end(),
                         [&](const Parameter &entry)
                         { return canonical_name(entry.name) == canonical_name(force.name); }))
          entries.push_back(force);
      return entries;
    }

    Entries data_entries()
    {
      return {{"File", "",
               "Set it to a table or a raster. A table gives every expression the function NAME(t) of its "
               "first column, and a raster NAME(x, y)."},
              {"Column", "2",
               "The table's column that holds the values. Set it to a heading or a number, or to the "
               "variable of a file with several rasters."}};
    }

    Entries inflow_entries()
    {
      return {
        {"Where", "", "Set it to the condition in x and y that the places meet at which water wells up."},
        {"Discharge", "", "Set it to the volume a unit of time that wells up there in all, in t."}};
    }

    Entries output_entries()
    {
      return {{"Directory", "",
               "Where the files go; output/CASE if empty. Set it, or pass --output, to keep runs apart."},
              {"Interval", "0",
               "The simulated time between frames; 0 writes the first and the last. Set it for a film."},
              {"Fields", "true", "Whether frames have VTU files. Set it to false to save time and space.",
               "true|false"},
              {"Cell means", "false",
               "Set it to true for cell_means.csv in 2D and 3D. In 1D that is always written.", "true|false"},
              {"Probes", "", "Set it to points to record at every step, such as `0.5, 0; 1, 0.25`."},
              {"Lines", "",
               "Set it to segments to sample at every frame: each is its start and its end, such as `0, 0, "
               "1, 0; 0, 1, 1, 1`."},
              {"Sides", "",
               "Set it to the sides whose force, moment and flows are recorded, with commas between them."},
              {"Reference state", "",
               "Set it to the undisturbed stream, in primitive variables, for coefficients of lift, drag, "
               "moment and pressure. If it is empty, that of a uniform far field is taken."},
              {"Reference length", "1",
               "The chord, by which those coefficients are divided. Set it to the size of the body."},
              {"Reference area", "auto",
               "What the coefficients take for the body's area. Set it in 3D and with axial symmetry; auto "
               "is the reference length in plane 2D, and otherwise its square."},
              {"Moment centre", "",
               "The point about which moments are taken; the origin if empty. Set it to the quarter chord of "
               "an aerofoil."},
              {"Map spacing", "0",
               "Set it to a pixel size for maps of the greatest depth, surface and speed of water, and of "
               "its arrival time; 0 for none."},
              {"Arrival depth", "auto",
               "The rise of the water that counts as its arrival in the maps, and the depth below which "
               "ground counts as dry. Set it to what matters in the case, such as 0.01 m; auto is a small "
               "share of the greatest rise."},
              list_of(registry().derived_fields,
                      {"Derived fields", "",
                       "Set it to more fields for frames, probes and lines, with commas between them: mach, "
                       "temperature (pressure over density), entropy (pressure over density to the gamma), "
                       "vorticity, froude, or those of Plugins."})};
    }
  } // namespace

  DeclaredSection
  declare_parameters(const std::function<std::vector<std::string>(const std::string &section)> &names)
  {
    DeclaredSection top{"", top_entries()};
    const auto declare = [&top](const std::string &name, Entries entries) {
      top.sections.push_back({name, std::move(entries)});
    };
    const Entries source_entries = with_entries_of(
      registry().sources,
      {{"Source", "",
        "Set it for a right-hand side: an expression for each conserved variable, in x, y, z, t and "
        "the names of the conserved and the primitive variables."},
       list_of(registry().sources,
               {"Source terms", "",
                "Set it to the source terms of Plugins that are added to that, with commas between them."})});
    const auto declare_named = [&](const std::string &section, const Entries &entries)
    {
      declare(section, {});
      for (const std::string &name : names(section))
        top.sections.back().sections.push_back({name, entries});
      if (top.sections.back().sections.empty())
        top.sections.pop_back();
    };
    declare_named("Data", data_entries());
    declare("Physics", with_forces(with_entries_of(registry().equations, source_entries)));
    declare_named("Inflow", inflow_entries());
    declare("Mesh", mesh_entries());
    declare(
      "Initial condition",
      {{"Expression", "", "Set it to the state at t = 0 in x, y and z, with `;` between the components."},
       variables(),
       {"Checkpoint", "",
        "Set it to a checkpoint or a run's directory to start from, in place of Expression. The degree and "
        "the refinement may differ from that run's."}});
    declare("Exact solution",
            {{"Type", "expression",
              "Choose riemann if the initial condition is one plane jump, or characteristics for a scalar "
              "law, to have the exact solution worked out.",
              "expression|riemann|characteristics"},
             {"Expression", "", "Set it to the exact state in x, y, z and t to have errors measured."},
             variables()});

    declare(
      "Boundary conditions",
      {{"Default", "outflow", "The condition on sides without a subsection. Choose wall for a closed domain.",
        "outflow|wall"}});
    for (const std::string &name : names("Boundary conditions"))
      if (name != "Default") // JSON could not tell it from the entry.
        top.sections.back().sections.push_back(
          {name, with_entries_of(registry().boundaries, boundary_entries())});

    declare("Discretization",
            with_entries_of(
              registry().fluxes,
              {{"Degree", "3",
                "The polynomial degree: 0 to 8, in 3D 0 to 4. Triangles take 0 to 6, and 2 by default. Raise "
                "it for smooth flows."},
               {"Quadrature points", "auto",
                "Gauss points a direction, from the degree plus one (auto) to 12. Raise it against "
                "aliasing; the kernels are then slower."},
               {"Back end", "native",
                "What evaluates the operator. Set it to matrix free for deal.II's MatrixFree::loop, "
                "which is slower and takes quadrilaterals and hexahedra only.",
                "native|matrix free"},
               choice_of(registry().fluxes, {"Flux", "auto",
                                             "The numerical flux; change it to compare. auto is "
                                             "steger warming, for shallow water van leer, and "
                                             "local lax friedrichs where a flux cannot be split. "
                                             "Choose hllc or roe for a gas with density interfaces, "
                                             "at which steger warming, van leer and ausm make sound.",
                                             "auto"})}));
    declare("Limiter", limiter_entries());
    declare(
      "Time stepping",
      {{"Scheme", "auto",
        "The Runge-Kutta scheme. auto is ssprk104, but tvd rk3 at degree 0 and where CFL or Largest step is "
        "set. Choose tvd rk3 for shorter steps, and so more rows of probes.",
        "auto|tvd rk3|rk4|ssprk104|tvd rk2|forward euler"},
       {"CFL", "auto",
        "The step times the largest sum over a cell's directions of speed over width. auto stays just below "
        "the limit of stability; set a smaller number to lower the error in time."},
       {"Largest step", "auto",
        "Set it to cap the step, as where the waves come to rest. --convergence halves it for each finer "
        "mesh."},
       {"Steady", "false",
        "Set it to true to look for the steady state, in place of following the flow in time.", "true|false"},
       {"Tolerance", "1e-6",
        "A steady run has settled when the residual has fallen to this share of its largest, or the forces "
        "on Output/Sides have stopped changing. Lower it for more digits."},
       {"Most steps", "auto", "The steps after which a steady run gives up. Raise it for a slow one."}});
    declare(
      "Adaptivity",
      with_entries_of(
        registry().criteria,
        {{"Levels", "0",
          "How often cells of the starting mesh may be halved, up to 12. Set it to follow shocks with "
          "fine cells."},
         {"Interval", "auto",
          "The steps between adaptations; auto follows the fastest wave. Set a low number for narrower "
          "fine zones, at the cost of more time spent adapting."},
         {"Tolerance", "auto",
          "The roughness above which a cell is split; auto is 0.005. Lower it to follow weaker waves."},
         choice_of(
           registry().criteria,
           {"Criterion", "auto",
            "auto follows the roughness of the solution. Choose a criterion of Plugins to overrule that.",
            "auto"})}));
    declare("Output", with_entries_of(registry().derived_fields, output_entries()));
    const Parameter hooks = list_of(
      registry().hooks,
      {"Names", "", "Set it to the step hooks of Plugins that are to run, with commas between them."});

    declare("Hooks", with_entries_of(registry().hooks, {hooks}));
    declare("Checkpoint",
            {{"Steps", "0",
              "The steps between checkpoints; 0 for never. Set it to be able to extend a finished run: the "
              "start and the end then have one too."},
             {"Minutes", "30",
              "The wall time between checkpoints; 0 for never. Lower it where jobs are often killed."}});
    return top;
  }
} // namespace fvsdg::internal
