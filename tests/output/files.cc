// Writes known polynomials on several kinds of mesh. The scripts beside this file read them back and plot
// them.

#include <fvsdg/simulation/field_output.h>
#include <fvsdg/simulation/history.h>
#include <fvsdg/simulation/snapshot.h>
#include <fvsdg/simulation/summary.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include "checks.h"

#include <filesystem>
#include <fstream>

using namespace dealii;
using namespace fvsdg::internal;
using Place = std::array<double, 3>;

/// A name with what has a meaning in XML, JSON, CSV, spreadsheets and matplotlib, and a byte that is not
/// UTF-8.
const std::string odd_name = "=<a&\"b\",$\\c$>\n\xff\u00e9";

std::vector<double> polynomial(const Place &p, const double time, const unsigned int degree)
{
  const auto [x, y, z] = degree > 0 ? p : Place{};
  return {3 + time + x + y * y - x * z, 1 - x * y + z, x * x};
}

FieldNames field_names()
{
  return {{"density", "momentum_x", "momentum_y"},
          {"density", "velocity_x", "velocity_y"},
          [](const double *u, double *w)
          {
            w[0] = u[0];
            w[1] = u[1] / u[0];
            w[2] = u[2] / u[0];
          },
          {{odd_name, [](const double *u, const Place &x) { return u[0] - x[0]; }}}};
}

/// The polynomial on a mesh. Cells whose centre has x < 1/2 are troubled.
template <int dim>
class State
{
public:
  State(const Triangulation<dim> &mesh, const Mapping<dim> &mapping, const FiniteElement<dim> &base)
    : mapping(mapping), fe(base, 3), dof_handler(mesh)
  {
  }

  Snapshot<dim> at(const double time)
  {
    dof_handler.distribute_dofs(fe);
    solution.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    FEValues<dim> values(mapping, fe.base_element(0),
                         fe.reference_cell().template get_gauss_type_quadrature<dim>(3),
                         update_values | update_quadrature_points);
    std::vector<bool> troubled(dof_handler.get_triangulation().n_active_cells());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        values.reinit(typename Triangulation<dim>::cell_iterator(cell));
        cell->set_dof_values(fit(values, time), solution);
        troubled[cell->active_cell_index()] = cell->center()[0] < 0.5;
      }
    return {mapping, dof_handler, solution, time,
            [troubled](const unsigned int cell) { return troubled[cell]; }};
  }

private:
  /// Least squares, which is exact for a function that the element holds.
  Vector<double> fit(const FEValues<dim> &values, const double time) const
  {
    FullMatrix<double> shapes(values.n_quadrature_points, values.dofs_per_cell),
      inverse(shapes.n(), shapes.m());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        shapes(q, i) = values.shape_value(i, q);
    inverse.left_invert(shapes);

    Vector<double> coefficients(fe.n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
    {
      Place x{};
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = values.quadrature_point(q)[d];
      const std::vector<double> u = polynomial(x, time, fe.degree);
      for (unsigned int c = 0; c < u.size(); ++c)
        for (const unsigned int i : values.dof_indices())
          coefficients[fe.component_to_system_index(c, i)] += inverse(i, q) * u[c];
    }
    return coefficients;
  }

  const Mapping<dim> &mapping;
  const FESystem<dim> fe;
  DoFHandler<dim> dof_handler;
  LinearAlgebra::distributed::Vector<double> solution;
};

/// A mesh whose cells go to the ranks in turn, so that no rank has a connected part.
template <int dim>
struct DealtMesh : parallel::shared::Triangulation<dim>
{
  using Base = parallel::shared::Triangulation<dim>;

  DealtMesh() : Base(MPI_COMM_WORLD, Base::none, false, Base::partition_custom_signal)
  {
    const auto deal = [this]
    {
      for (const auto &cell : this->active_cell_iterators())
        cell->set_subdomain_id(cell->active_cell_index() % Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
    };
    this->signals.create.connect(deal);
    this->signals.post_refinement.connect(deal);
  }
};

template <int dim>
void refine_at_origin(Triangulation<dim> &mesh)
{
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->vertex(0).norm() == 0)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
}

/// Probes inside a cell, on a vertex that cells share and in a corner, and a line that leaves the unit box.
template <int dim>
OutputSettings sampled_box()
{
  const auto place = [](const double x, const double y) {
    return Place{{x, dim > 1 ? y : 0, dim > 2 ? y : 0}};
  };
  OutputSettings settings;
  settings.probes = {place(0.1, 0.7), place(0.5, 0.5), place(1, 1)};
  settings.lines = {{place(0, 0), place(2, 1), 21}};
  return settings;
}

/// A run with frames at the times 0 and 1. `change_mesh` comes in between.
template <int dim>
void write_run(
  const std::string &directory, State<dim> &&state, const OutputSettings &settings,
  const std::function<void()> &change_mesh = [] {})
{
  FieldOutput<dim> output(directory, field_names(), MPI_COMM_WORLD, settings);
  output.write_frame(state.at(0));
  output.record_probes(state.at(0));
  change_mesh();
  output.mesh_changed();

  const Snapshot<dim> last = state.at(1);
  output.write_frame(last);
  output.record_probes(last);
  output.flush();
  output.write_cell_means(last);
  output.write_profile(last, [](const Place &x) { return polynomial(x, 1, 2); });
}

template <int dim>
void write_box(const std::string &directory, Triangulation<dim> &&mesh, const std::size_t points_per_piece)
{
  GridGenerator::subdivided_hyper_cube(mesh, dim == 1 ? 3 : 2);
  OutputSettings settings = sampled_box<dim>();
  settings.max_points_per_piece = points_per_piece;
  write_run<dim>(directory, {mesh, MappingQ<dim>(1), FE_DGP<dim>(2)}, settings,
                 [&] { refine_at_origin(mesh); });
}

void write_triangles()
{
  Triangulation<2> serial;
  GridGenerator::subdivided_hyper_cube_with_simplices(serial, 4);
  DealtMesh<2> mesh;
  mesh.copy_triangulation(serial);
  write_run<2>("triangles", {mesh, MappingFE<2>(FE_SimplexP<2>(1)), FE_SimplexDGP<2>(2)}, sampled_box<2>());
}

void write_ring()
{
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_shell(mesh, {}, 1, 2, 8);
  mesh.refine_global(1);
  OutputSettings settings;
  settings.base_level = 1;
  settings.probes = {{{0.6, 0.8, 0}}, {{-1.2, 1.6, 0}}};
  settings.lines = {{{{-1.75, 0, 0}}, {{1.75, 0, 0}}, 8}};
  const MappingQ<2> mapping(4);
  write_run<2>("ring", {mesh, mapping, FE_DGP<2>(0)}, settings);

  State<2> state(mesh, mapping, FE_DGP<2>(0));
  check_refused(
    [&] {
      check_probes(state.at(0), {{{1.5, 0, 0}}, {{0.5, 0, 0}}}, MPI_COMM_WORLD);
    },
    "Probe 2 at (0.5, 0) lies outside");
  passed("A probe outside the mesh");
}

void append_to_file(const std::string &path, const std::string &text)
{
  on_first_rank(MPI_COMM_WORLD, [&] { std::ofstream(path, std::ios::app) << text; });
}

void write_interrupted_runs()
{
  DealtMesh<1> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 4);
  const MappingQ<1> mapping(1);
  State<1> state(mesh, mapping, FE_DGP<1>(2));
  const auto run = [&](const std::string &directory, const std::vector<double> &times,
                       const std::optional<double> resume_time = {}, const std::string &minimum = odd_name)
  {
    OutputSettings settings = sampled_box<1>();
    settings.resume_time = resume_time;
    FieldOutput<1> output(directory, field_names(), MPI_COMM_WORLD, settings);
    History history(directory, {"density"}, {minimum}, MPI_COMM_WORLD, resume_time);
    for (const double time : times)
    {
      output.write_frame(state.at(time));
      output.record_probes(state.at(time));
      history.append(time, 0.1, {2 * time}, {1e-300}, 0.25, 5000000000);
    }
    output.flush();
    history.flush();
  };

  run("resumed", {0, 1. / 3, 2, 3, 4});
  run("resumed", {1. / 3, 1, 1}, 1. / 3);
  for (const std::string table : {"history.csv", "probes.csv", "line1.csv"})
    append_to_file("resumed/" + table, "1.2");
  run("resumed", {1.5}, 1.25);

  run("repeated", {0, 1, 2});
  for (const std::string name : {"solution-notes.vtu", "line7.csv", "lines.csv", "summary.json"})
    append_to_file("repeated/" + name, "text");
  run("repeated", {0});

  run("other_columns", {0, 1});
  run("other_columns", {2}, 1, "pressure");
}

void write_full_summary()
{
  const Summary summary{"failed",
                        odd_name,
                        0.1 + 0.2,
                        812,
                        3,
                        400,
                        2,
                        4,
                        5000000000,
                        0.05,
                        0.02,
                        {{"density", {1.125, 1e-300}}},
                        {{odd_name, NAN}},
                        {{"density", {1, 2, INFINITY}}},
                        {}};
  write_summary("summary", summary, MPI_COMM_WORLD);
}

void check_fails_on_all_ranks(const std::function<void()> &action, const std::string &phrase)
{
  std::string message = "nothing";
  try
  {
    action();
  }
  catch (const fvsdg::ExcRunFailed &exception)
  {
    message = message_of(exception);
  }
  check(message.find(phrase) != std::string::npos, "'", message, "' lacks '", phrase, "'");
}

void check_failures()
{
  append_to_file("runs", "a file");
  check_fails_on_all_ranks([] { FieldOutput<2>("runs/sod", field_names(), MPI_COMM_WORLD); },
                           "Cannot write 'runs/sod'");

  // A directory is in the way of the last piece, which only one rank writes.
  DealtMesh<1> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 10);
  const MappingQ<1> mapping(1);
  State<1> state(mesh, mapping, FE_DGP<1>(0));
  OutputSettings settings;
  settings.max_points_per_piece = 1;
  FieldOutput<1> output("blocked", field_names(), MPI_COMM_WORLD, settings);
  on_first_rank(MPI_COMM_WORLD, [] { create_output_directory("blocked/solution-00000.0009.vtu"); });
  check_fails_on_all_ranks([&] { output.write_frame(state.at(0)); }, "solution-00000.0009.vtu");
  check(!std::filesystem::exists("blocked/solution.pvd"), "an incomplete frame is listed");
  passed("Failed writes");
}

void run_script(const std::string &name)
{
  const std::string command = concat("'" PYTHON "' -B '" SOURCE_DIR "/", name, "'");
  on_first_rank(MPI_COMM_WORLD, [&] { check(std::system(command.c_str()) == 0, name, " failed"); });
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  on_first_rank(MPI_COMM_WORLD,
                []
                {
                  std::filesystem::remove_all("results");
                  create_output_directory("results");
                });
  std::filesystem::current_path("results");

  write_box<1>("line", DealtMesh<1>(), 1000);
  write_box<2>("square", parallel::distributed::Triangulation<2>(MPI_COMM_WORLD), 20);
  write_box<3>("cube", parallel::distributed::Triangulation<3>(MPI_COMM_WORLD), 1000);
  write_triangles();
  write_ring();
  write_interrupted_runs();
  write_full_summary();
  check_failures();

  run_script("read_back.py");
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 2)
    run_script("plot.py");
}
