// The solver and the transfer on hanging, skewed and curved meshes whose cells the test chooses.
// Given the start of a mesh's name, it runs that one alone and prints the orders.

#include "adaptivity/grid_transfer.h"
#include "adaptivity/refinement.h"
#include "base/text.h"
#include "grid/make_grid.h"
#include "limiters/grid_limiter.h"
#include "solver/solver.h"

#include <fvsdg/equations/scalar.h>
#include <fvsdg/internal/make_model.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include "checks.h"
#include "saved_files.h"

using namespace fvsdg::internal;
using fvsdg::Position;
using Settings = std::vector<std::string>;

struct Sample
{
  std::string name;
  unsigned int dim;
  Settings mesh;
  std::string sides;

  /// The least degree whose polynomials hold a linear field; 0 if none does.
  unsigned int linear_degree;
};

const std::string folder = "Mesh/File=" FVSDG_SOURCE_DIR "/tests/adaptivity/";
const std::vector<Sample> samples{
  {"line", 1, {"Mesh/Cells=6"}, "left, right", 1},
  {"square", 2, {"Mesh/Cells=4, 3"}, "0, 1, 2, 3", 1},
  {"skewed quadrilaterals", 2, {folder + "skewed.msh"}, "rim", 2},
  {"annulus",
   2,
   {"Mesh/Generator=hyper_shell", "Mesh/Generator arguments=0, 0 : 0.4 : 1 : 12 : false"},
   "0",
   0},
  {"cube", 3, {"Mesh/Cells=2"}, "0, 1, 2, 3, 4, 5", 1},
  {"twisted hexahedra", 3, {folder + "twisted.msh"}, "rim", 3},
  {"unstructured hexahedra", 3, {folder + "unstructured.msh"}, "rim", 3},
  {"shell",
   3,
   {"Mesh/Generator=hyper_shell", "Mesh/Generator arguments=0, 0, 0 : 0.4 : 0.7 : 6 : false"},
   "0",
   0}};

/// A pseudo-random number in [-1, 1] that depends on the place of a cell, and not on its rank.
double lot(const Grid &grid, const unsigned int cell, const double seed)
{
  const Position &x = grid.nodes[grid.cells[cell].first_node];
  return std::sin(1e3 * dot(x, {{1, 2.3, 3.7}}) + 7.1 * seed);
}

std::vector<int> levels(const Grid &grid, const std::function<int(unsigned int cell, int level)> &choose)
{
  std::vector<int> result;
  for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    result.push_back(choose(cell, grid.cells[cell].level));
  return result;
}

struct Setup : Case
{
  using Case::Case;
  StartingMesh mesh = take_mesh();
};

/// A gas in the given state, also at the boundary. Some cells are split, and then all `n_refinements` times.
std::unique_ptr<Setup> make_case(const Sample &sample, const unsigned int degree, const std::string &state,
                                 Settings settings, const unsigned int n_refinements = 0)
{
  settings.insert(settings.begin(),
                  {concat("Dimension=", sample.dim), concat("Discretization/Degree=", degree),
                   "Initial condition/Expression=" + state, "Exact solution/Expression=" + state,
                   "Boundary conditions/all/Expression=" + state,
                   "Boundary conditions/all/Boundary=" + sample.sides});
  settings.insert(settings.begin(), sample.mesh.begin(), sample.mesh.end());
  auto setup = std::make_unique<Setup>("case.prm", settings, MPI_COMM_WORLD);
  for (unsigned int pass = 0; pass <= n_refinements; ++pass)
  {
    const Grid &grid = *setup->mesh.grid;
    const Geometry centres(grid, {grid.shape().centre()});
    const auto is_split = [&](const unsigned int cell)
    { return pass > 0 || centres.position(cell, 0)[0] < 0.62 * grid.lower[0] + 0.38 * grid.upper[0]; };
    setup->mesh.domain->flag(
      grid, levels(grid, [&](const unsigned int cell, const int level) { return level + is_split(cell); }));
    setup->mesh.domain->refine();
    setup->mesh.grid = setup->mesh.domain->make_grid(setup->basis);
  }
  check(sample.dim == 1 || setup->mesh.grid->has_hanging_faces, sample.name, " has hanging faces");
  return setup;
}

/// Gas of pressure 1 that moves at (0.5, 0.3, 0.2), or as much of that as there are directions.
std::string carried(const Sample &sample, const std::string &density)
{
  return density + std::string("; 0.5; 0.3; 0.2").substr(0, 5 * sample.dim) + "; 1";
}

/// A coordinate that moves with that gas.
std::string phase(const Sample &sample)
{
  return Settings{"(x - 0.5*t)", "(x + 0.5*y - 0.65*t)", "(x + 0.5*y - z - 0.45*t)"}[sample.dim - 1];
}

std::vector<Norms> run(Case &setup, Solver &solver)
{
  while (solver.tally().time < setup.end_time)
    solver.step(setup.end_time);
  return error_norms(solver.grid(), setup.dim + 2, solver.snapshot().solution, setup.exact, setup.end_time);
}

void test_uniform_flow(const Sample &sample)
{
  for (unsigned int degree = 0; degree <= 3; ++degree)
  {
    const auto setup =
      make_case(sample, degree, carried(sample, "1"), {sample.dim == 3 ? "End time=0.01" : "End time=0.1"});
    Solver solver(*setup, std::move(setup->mesh), nullptr);
    for (const Norms &error : run(*setup, solver))
      check_near(error.Linf, 0, 1e-12, "uniform flow on ", sample.name, ", degree ", degree);
    check(solver.tally().troubled_cell_stages == 0, "uniform flow is not troubled on ", sample.name);
  }
}

double test_order(const Sample &sample, const unsigned int degree)
{
  std::array<double, 2> errors;
  for (unsigned int i = 0; i < 2; ++i)
  {
    const auto setup =
      make_case(sample, degree, carried(sample, "1 + 0.2*sin(2*" + phase(sample) + ")"),
                {sample.dim == 3 ? "End time=0.01" : "End time=0.1", "Limiter/Type=none"}, i + 1);
    Solver solver(*setup, std::move(setup->mesh), nullptr);
    errors[i] = run(*setup, solver)[0].L2;
  }
  const double order = std::log2(errors[0] / errors[1]);
  check(order > degree + 0.75, "order ", order, " on ", sample.name, " at degree ", degree);
  return order;
}

State project(const std::shared_ptr<const Grid> &grid, const std::shared_ptr<const EquationModel> &equation,
              const fvsdg::Field &field)
{
  State state(GridPhysics::create({grid, equation}));
  state.physics->project(field, 0, 0, true, state.modes().begin());
  return state;
}

State initial_state(const Setup &setup)
{
  return project(setup.mesh.grid, setup.method.problem.equation, setup.initial);
}

void test_linear_field(const Sample &sample)
{
  for (unsigned int degree = 1; degree <= 3; ++degree)
    for (const std::string indicator : {"auto", "tvb"})
    {
      const auto setup = make_case(sample, degree, carried(sample, "3 + " + phase(sample)),
                                   {"Limiter/Indicator=" + indicator});
      const State state = initial_state(*setup);
      dealii::Vector<double> limited = state.modes();
      GridLimiter limiter(state.physics, setup->method.limiter_type, setup->method.limiter);
      limiter.apply(limited.begin(), {});
      check(limiter.n_troubled() == 0 && limited == state.modes(), limiter.n_troubled(),
            " cells of a linear field are troubled on ", sample.name, " at degree ", degree, " by ",
            indicator);
      if (sample.linear_degree == 1)
        for (const double roughness : refinement_indicator(state, setup->method.problem, 0, 0.1))
          check_near(roughness, 0, 1e-12, "roughness of a linear field on ", sample.name);
    }
}

std::vector<double> totals(const State &state)
{
  const Grid &grid = state.grid();
  const unsigned int n = state.physics->equation->n_components;
  std::vector<long double> sums(n);
  for (std::size_t i = 0; i < std::size_t(grid.n_owned) * n; ++i)
    sums[i % n] += grid.cells[i / n].volume * grid.mean(i / n, state.modes().begin() + i * grid.n_modes());
  std::vector<double> result(sums.begin(), sums.end());
  Reduction().sum(result).all_reduce(grid.communicator);
  return result;
}

/// Adapts at random 20 times, and calls `inspect` after each.
void shake(Setup &setup, State &state, const std::function<void()> &inspect)
{
  const int base = setup.mesh.domain->base_level(), finest = base + (setup.dim == 3 ? 1 : 2);
  double n_split = 0, n_merged = 0;
  for (unsigned int round = 0; round < 20; ++round)
  {
    const std::shared_ptr<const Grid> grid = state.physics->grid;
    const auto choose = [&](const unsigned int cell, const int level)
    {
      return std::clamp(level + (lot(*grid, cell, round) > (round % 2 == 0 ? 0.5 : 0.999) ? 1 : -1), base,
                        finest);
    };
    const Domain::Flagged flagged = setup.mesh.domain->flag(*grid, levels(*grid, choose));
    n_split += flagged.to_split;
    n_merged += flagged.to_merge;
    setup.mesh.domain->adapt(state, InvariantSet(*setup.method.problem.equation), true);
    inspect();
  }
  check(n_split > 10 && n_merged > 10, "cells are split and merged");
}

// Without a limiter the jump gives polynomials that are negative over whole children.
void test_transfer(const Sample &sample)
{
  const unsigned int n = sample.dim + 2;
  for (const unsigned int degree : {0, 2})
  {
    const auto setup =
      make_case(sample, degree, carried(sample, "if(sin(9*" + phase(sample) + ") > 0, 1, 1e-4)"), {});
    State state = initial_state(*setup);
    const std::vector<double> before = totals(state);
    shake(*setup, state,
          [&]
          {
            const Grid &grid = state.grid();
            const std::vector<double> after = totals(state);
            for (unsigned int c = 0; c < n; ++c)
              check_near(after[c] / before[c], 1, 1e-13, "total on ", sample.name, " at degree ", degree);
            for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
              check(grid.mean(cell, state.evolving[0].row(cell)) > 0, "positive means");
          });
  }

  const auto setup = make_case(sample, std::max(sample.linear_degree, 2U),
                               carried(sample, sample.linear_degree > 0 ? "3 + " + phase(sample) : "3"), {});
  State state = initial_state(*setup);
  shake(*setup, state, [] {});
  check_near(error_norms(state.grid(), n, state.modes().begin(), setup->exact, 0)[0].Linf, 0, 1e-12,
             "a linear field on ", sample.name);
}

// A host's mapping follows the circle more closely on each level, so children do not tile their parent.
void test_host(dealii::Triangulation<2> &mesh)
{
  dealii::GridGenerator::hyper_shell(mesh, {}, 0.4, 1, 7);
  const auto basis = std::make_shared<Basis>(ReferenceCell{2}, 2);
  const auto present = [&]
  { return make_grid<2>(dealii::MappingQ<2>(2), mesh, owned_cells<2>(mesh), basis); };
  const auto equation = make_model(fvsdg::Burgers<2>());
  const fvsdg::Field field{[](const Position &x, double, double *u) { *u = 2 + x[0]; }};
  State state = project(present(), equation, field);
  const auto distance = [&] { return error_norms(state.grid(), 1, state.modes().begin(), field, 0)[0].L2; };
  const double total = totals(state)[0], error = distance();
  GridTransfer<2> transfer(mesh, InvariantSet(*equation));
  for (unsigned int round = 0; round < 6; ++round)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->level() < 2 && cell->center()[round % 2] > 0.1)
        cell->set_refine_flag();
      else if (cell->level() > 0)
        cell->set_coarsen_flag();
    transfer.prepare(state);
    mesh.execute_coarsening_and_refinement();
    state = transfer.interpolate(present());
    check_near(totals(state)[0] / total, 1, 1e-13, "total on a host's mesh");
    check(distance() < 2 * error, "the field on a host's mesh");
  }
  check_refused([&] { transfer.interpolate(present()); }, "prepared");
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    write_file("case.prm", "set Equation = euler\nset End time = 1\nsubsection Boundary conditions\n"
                           "subsection all\nset Type = prescribed\nend\nend\n");
  MPI_Barrier(MPI_COMM_WORLD);

  // Under the sanitizers there is time only for the transfers on the plainest meshes.
#ifdef DEBUG
  constexpr bool is_quick = true;
#else
  constexpr bool is_quick = false;
#endif
  const bool is_serial = dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1;
  for (const Sample &sample : samples)
  {
    if (argc > 1 && sample.name.find(argv[1]) != 0)
      continue;
    if (sample.name == "unstructured hexahedra" && is_serial)
    {
      const std::vector<Grid::Face> faces = make_case(sample, 0, carried(sample, "1"), {})->mesh.grid->faces;
      const auto is_turned = [](const Grid::Face &face) { return face.match > 8 && face.match % 8 != 0; };
      check(std::any_of(faces.begin(), faces.end(), is_turned), "some hanging faces are turned");
    }
    if (!is_quick || sample.name == "line" || sample.name == "square")
      test_transfer(sample);
    if (is_serial && !is_quick)
    {
      test_uniform_flow(sample);
      test_linear_field(sample);
      for (unsigned int degree = 1; degree <= (sample.dim == 3 ? 2 : 3); ++degree)
        if (const double order = test_order(sample, degree); argc > 1)
          std::cout << "degree " << degree << ": order " << order << '\n';
    }
    passed(sample.name);
  }

  using Shared = dealii::parallel::shared::Triangulation<2>;
  dealii::Triangulation<2> serial;
  Shared shared(MPI_COMM_WORLD, Shared::none, false, Shared::partition_custom_signal);
  const auto deal_out = [&, n_ranks = dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)]
  {
    for (const auto &cell : shared.active_cell_iterators())
      cell->set_subdomain_id(cell->active_cell_index() % n_ranks);
  };
  shared.signals.create.connect(deal_out);
  shared.signals.post_refinement.connect(deal_out);
  if (!is_quick)
  {
    test_host(serial);
    test_host(shared);
  }
  passed("meshes of a host");
}
