#pragma once

#include "case/domain.h"

#include "base/heuristics.h"
#include "case/course.h"
#include "case/given_data.h"
#include "case/map_settings.h"
#include "output/field_output.h"
#include "output/side_output.h"
#include "parameters/parameter_file.h"
#include "time/grid_stepper.h"

#include <fvsdg/simulation/registry.h>

namespace fvsdg::internal
{
  /// The mesh that a run starts from.
  struct StartingMesh
  {
    std::unique_ptr<Domain> domain;
    std::shared_ptr<const Grid> grid;
  };

  /// All that a parameter file describes, read and checked, with the starting mesh.
  class Case
  {
  public:
    /// Collective. A mistake throws the same ExcBadInput on all ranks. The mesh is refined
    /// `extra_refinements` times more than the file says, and the output goes to a `folder` in its directory.
    Case(const std::string &path, const std::vector<std::string> &overrides, MPI_Comm communicator,
         unsigned int extra_refinements = 0, const std::string &folder = "");
    Case(const Case &) = delete;
    Case &operator=(const Case &) = delete;
    ~Case();

    /// Hands the mesh over to the one run that a case is for.
    StartingMesh take_mesh() { return {std::move(domain), std::move(grid)}; }

    /// The file in which a run leaves its parameters, and the first line of that.
    static constexpr const char *record_name = "parameters.prm";
    static constexpr const char *record_heading =
      "# Written by fvsdg, and replaced by the next run in this directory.";

    const MPI_Comm communicator;

    /// Expressions refer to it for their messages.
    ParameterFile file;

    unsigned int dim = 0;
    double end_time = 0;
    Course course;
    GivenData data;

    std::array<bool, 3> periodic{};
    std::shared_ptr<const Basis> basis;

    Method method;

    /// Conserved variables. There may be no exact solution.
    Field initial, exact;

    std::vector<StepHook> hooks;

    /// May be empty.
    RefinementCriterion criterion;

    /// The equation's, and the chosen ones.
    std::map<std::string, DerivedField> derived_fields;

    /// The names of the ledger's sides, and what coefficients refer to.
    std::vector<std::string> side_names;
    std::optional<ReferenceFlow> reference;

    bool writes_vorticity = false;

    /// An interval of 0 is automatic.
    unsigned int adaptive_levels = 0, adaptation_interval = 0;

    /// The roughness above which a cell is split.
    double split_above = refinement::split_above;

    /// Throws ExcBadInput if so many cells do not fit into the memory.
    std::function<void(double n_cells)> check_size;

    std::string directory;
    OutputSettings output;
    double frame_interval = 0;
    bool writes_cell_means = false;
    std::optional<MapSettings> maps;

    /// 0 for never.
    unsigned int checkpoint_steps = 0;
    double checkpoint_minutes = 0;

    /// A line for each side of the mesh, with the conditions that its faces have.
    std::vector<std::string> side_conditions;

    /// What is allowed but seldom meant.
    std::vector<std::string> warnings;

  private:
    void read_declared();
    void read_course();
    void read_start();
    void read_equation(double solution_size);
    void read_mesh(unsigned int extra_refinements);

    void read_boundaries();
    void read_exact_solution();
    void read_limiter();
    void read_time_stepping(unsigned int extra_refinements);

    /// The source and the other terms of the right-hand side.
    void read_terms();
    void read_water_terms();

    /// Whether an entry of Physics is set, and is the program's own and no chosen plugin's.
    bool has_own_entry(const std::string &name) const;

    /// Sets the problem's source to the sum of the chosen plugins'.
    void read_source_terms();

    /// The sides that are recorded, and what their forces are measured by.
    void read_sides();

    void choose_shores();

    /// A condition for a section's Type that no BoundaryType has; null for the others.
    std::shared_ptr<SideRule> read_side_rule(const std::string &section, BoundaryCondition &part) const;

    /// The hooks, the refinement criterion and the derived fields.
    void read_plugins();
    void read_output(const std::string &path, const std::string &folder);

    /// Evaluates the initial and boundary data, which finds faults in them, and what bounds they set.
    void sample_data();

    /// Warns of each Where that no face meets. Takes this rank's faces by boundary part. Collective.
    void check_parts(std::vector<double> n_faces);

    /// Warns of a flux that does not go well with the equation or the initial state. Collective.
    void check_flux();

    /// Fills `side_conditions`, and warns of sides that seem to be forgotten. Collective.
    void describe_sides();

    /// The state of a section, checked wherever it is evaluated.
    Field read_state(const std::string &section, bool must_be_admissible) const;

    /// A condition in x, y and z; an empty function if there is none.
    std::function<bool(const Position &)> read_condition(const std::string &path) const;

    BuiltEquation equation;
    std::unique_ptr<Domain> domain;
    std::shared_ptr<const Grid> grid;

    /// Parts of the method.
    Problem &problem = method.problem;
    LimiterSettings &limiter = method.limiter;

    /// The subsection that each of the problem's boundary parts comes from.
    std::vector<std::string> part_sections;
  };

  /// The value of an entry whose choices stand in the order of an enum's values.
  template <typename Enum>
  Enum read_choice(const ParameterFile &file, const std::string &path,
                   const std::vector<std::string> &choices)
  {
    return static_cast<Enum>(std::find(choices.begin(), choices.end(), file.text(path)) - choices.begin());
  }
} // namespace fvsdg::internal
