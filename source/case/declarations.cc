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
      return {{"Dimension", "1", "The number of space dimensions. Set it for every case.", "1|2|3"},
              choice_of(registry().equations, {"Equation", "euler", "Set it to the law to solve."}),
              {"End time", "", "When the run ends; it starts at 0. Set it for every case."},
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
         "Set it to read a mesh in place of the box: Gmsh 2.2 or 4.1, UCD, or another format of deal.II's "
         "GridIn."},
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
        "(pressure outlet), or its mass flux or discharge (inlet).",
        "outflow|wall|prescribed|far field|pressure outlet|inlet"};
      for (const std::string &name : split_list(type.choices, '|'))
        AssertThrow(
          registry().boundaries.entries.count(name) == 0,
          ExcBadInput("Plugins: the boundary type " + in_quotes(name) + " has a name that is taken."));
      return {
        choice_of(registry().boundaries, type),
        {"Expression", "",
         "Set it for the types that have a given state, in x, y, z and t. For a pressure outlet the pressure "
         "or depth alone will do."},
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

    Entries output_entries()
    {
      return {
        {"Directory", "",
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
        list_of(
          registry().derived_fields,
          {"Derived fields", "",
           "Set it to more fields of Plugins for frames, probes and lines, with commas between them."})};
    }
  } // namespace

  DeclaredSection declare_parameters(const std::vector<std::string> &boundaries)
  {
    DeclaredSection top{"", top_entries()};
    const auto declare = [&top](const std::string &name, Entries entries) {
      top.sections.push_back({name, std::move(entries)});
    };
    const Entries source_entries = with_entries_of(
      registry().sources,
      {{"Source", "",
        "Set it for a right-hand side: an expression for each conserved variable, in x, y, z, t and "
        "those variables' names."},
       list_of(registry().sources,
               {"Source terms", "",
                "Set it to the source terms of Plugins that are added to that, with commas between them."})});
    declare("Physics", with_entries_of(registry().equations, source_entries));
    declare("Mesh", mesh_entries());
    declare("Initial condition",
            {{"Expression", "",
              "Set it for every case: the state at t = 0 in x, y and z, with `;` between the components."},
             variables()});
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
    for (const std::string &name : boundaries)
      if (name != "Default") // JSON could not tell it from the entry.
        top.sections.back().sections.push_back(
          {name, with_entries_of(registry().boundaries, boundary_entries())});

    declare(
      "Discretization",
      with_entries_of(registry().fluxes,
                      {{"Degree", "3",
                        "The polynomial degree: 0 to 6, in 3D 0 to 4. On triangles the default is 2. Raise "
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
        "mesh."}});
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
