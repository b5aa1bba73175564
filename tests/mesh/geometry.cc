// Boxes, generators, periodic faces and curved cells, through refinement and on any number of ranks.

#include "base/compat.h"

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include "descriptions.h"
#include "measures.h"
#include "sample_files.h"

using fvsdg::internal::concat;
using numbers::PI;

template <int dim, typename Condition>
void refine(Mesh<dim> &mesh, const Condition &condition)
{
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned() && condition(cell))
      cell->set_refine_flag();
  mesh.triangulation().execute_coarsening_and_refinement();
}

/// Checks that MatrixFree finds each quadrature point of a face at the same place from both sides, but
/// for whole periods.
template <int dim>
void check_faces_meet(const Mesh<dim> &mesh, const double period, const unsigned int degree = 1)
{
  DoFHandler<dim> dofs(mesh.triangulation());
  if (mesh.is_simplex())
    dofs.distribute_dofs(FE_SimplexDGP<dim>(degree));
  else
    dofs.distribute_dofs(FE_DGQ<dim>(degree));
  typename MatrixFree<dim>::AdditionalData data;
  data.tasks_parallel_scheme = data.none;
  data.mapping_update_flags_inner_faces = update_values;
  MatrixFree<dim> matrix_free;
  matrix_free.reinit(mesh.mapping(), dofs, AffineConstraints<double>(),
                     dofs.get_fe().reference_cell().template get_gauss_type_quadrature<dim>(degree + 1),
                     data);

  FEValues<dim> nodes(mesh.mapping(), dofs.get_fe(), Quadrature<dim>(dofs.get_fe().get_unit_support_points()),
                      update_quadrature_points);
  FEFaceEvaluation<dim, -1> inside(matrix_free, true), outside(matrix_free, false);
  for (unsigned int d = 0; d < dim; ++d)
  {
    LinearAlgebra::distributed::Vector<double> x;
    matrix_free.initialize_dof_vector(x);
    std::vector<types::global_dof_index> indices(nodes.dofs_per_cell);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        nodes.reinit(cell);
        cell->get_dof_indices(indices);
        for (const unsigned int i : nodes.dof_indices())
          x[indices[i]] = nodes.quadrature_point(i)[d] / period;
      }
    x.update_ghost_values();
    for (unsigned int f = 0; f < matrix_free.n_inner_face_batches(); ++f)
    {
      for (auto *side : {&inside, &outside})
      {
        side->reinit(f);
        side->gather_evaluate(x, EvaluationFlags::values);
      }
      for (unsigned int q = 0; q < inside.n_q_points; ++q)
        for (unsigned int lane = 0; lane < matrix_free.n_active_entries_per_face_batch(f); ++lane)
          check_near(std::remainder((inside.get_value(q) - outside.get_value(q))[lane], 1.), 0, 1e-13,
                     "the gap across a face in ", dim, "D");
    }
  }
}

void test_boxes()
{
  check_mesh<1>(box({3}, {4}), 4, 3, {{"left", 1}, {"right", 1}});
  check_mesh<2>(box({}, {2}), 4, 1, {{"left", 1}, {"right", 1}, {"bottom", 1}, {"top", 1}});
  check_mesh<3>(box({1, 2, 3}, {2, 4, 6}), 48, 6,
                {{"left", 6}, {"right", 6}, {"bottom", 3}, {"top", 3}, {"back", 2}, {"front", 2}});

  MeshDescription step = box({3, 1}, {60, 20});
  step.cut_out = [](const auto &x) { return x[0] > 0.6 && x[1] < 0.2; };
  const std::map<std::string, double> sides = {
    {"left", 1}, {"right", 0.8}, {"bottom", 0.6}, {"top", 3}, {"obstacle", 2.6}};
  check_mesh<2>(step, 1008, 2.52, sides);
  check(Mesh<2>(step, MPI_COMM_WORLD).base_level() == 2,
        "the coarse mesh is the coarsest that shows the step");

  double announced = 0;
  step.check_size = [&](const fvsdg::internal::MeshSize &size) { announced = size.n_cells; };
  step.triangles = true;
  step.global_refinements = 1;
  check_mesh<2>(step, 8064, 2.52, sides);
  check(announced == 8064, "the size is announced");

  const Mesh<2> mesh(step, MPI_COMM_WORLD);
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    for (const auto &face : cell->face_iterators())
    {
      const Tensor<1, 2> edge = face->vertex(1) - face->vertex(0);
      check(edge[0] * edge[1] < 1e-12, "no diagonal rises");
    }
  check_faces_meet(mesh, 10);
  const double share = 8064. / Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  check_near(mesh.triangulation().n_locally_owned_active_cells(), share, 0.2 * share, "a rank's triangles");
  passed("boxes, cut-outs and triangles");
}

void test_refusals()
{
  check_mesh_refused<2>(box({1}, {2}), "upper corner must have 2 entries");
  check_mesh_refused<2>(box({1, 1}, {2, 2, 2}), "cells must have 2 entries");
  check_mesh_refused<2>(box({1, 1}, {2, 0}), "at least one cell");
  check_mesh_refused<2>(box({1, -1}, {2}), "y runs from 0 to -1");
  check_mesh_refused<3>(box({}, {100001}), "too large");
  check_mesh_refused<2>(generator("hyper_shel", ""), "'hyper_shell'");
  check_mesh_refused<2>(generator("hyper_shell", "0,0 : 1"), "It takes 5 arguments");
  check_mesh_refused<2>(generator("subdivided_hyper_cube", "0 : 0 : 1 : false"), "positive number");
  check_mesh_refused<3>(generator("hyper_ball", "0, 0, 0 : 1 : true", 1), "folds over");
  check_mesh_refused<2>(generator("hyper_cube", "0 : 0 : false"), "hyper_cube");
  check_mesh_refused<2>(generator("hyper_cube", "0 : 1 : false", 40), "levels");

  MeshDescription description = box({}, {2});
  description.periodic[2] = true;
  check_mesh_refused<2>(description, "periodic in z: it is 2D");
  description.periodic = {{true, false, false}};
  check_refused([&] { Mesh<2>(description, MPI_COMM_WORLD).find_side("left"); }, "periodic");
  description.cut_out = [](const auto &x) { return x[0] + x[1] > 1.2; };
  check_mesh_refused<2>(description, "hold 2 and 1 faces");
  description.cut_out = [](const auto &) { return true; };
  check_mesh_refused<2>(description, "every cell");
  description.cut_out = [](const auto &) { return false; };
  check_mesh_refused<2>(description, "no cell");
  description.triangles = true;
  check_mesh_refused<3>(description, "Triangles need a 2D mesh");
  passed("refusals");
}

/// Checks that each boundary face has a periodic neighbour a period away, one level apart at most.
template <int dim>
void check_periodic_faces(const Mesh<dim> &mesh, const double period)
{
  check(mesh.sides().empty(), "no side is left");
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->is_locally_owned() && cell->at_boundary(f))
      {
        check(cell->has_periodic_neighbor(f), "a neighbour across the periodic face");
        const auto other = cell->periodic_neighbor(f);
        check(other->level() >= cell->level() - 1, "the levels across the periodic face");
        if (mesh.is_simplex())
          check_near(cell->vertex(f).distance(other->vertex((cell->periodic_neighbor_face_no(f) + 1) % 3)),
                     period, 1e-13 * period, "a triangle's face starts where its neighbour's ends");
        if (other->level() == cell->level())
          check_near(
            cell->face(f)->center().distance(other->face(cell->periodic_neighbor_face_no(f))->center()),
            period, 1e-13 * period, "the distance between periodic faces");
      }
}

template <int dim>
void test_periodic_faces(MeshDescription description, const double period)
{
  description.periodic = {{true, dim > 1, dim > 2}};
  Mesh<dim> mesh(description, MPI_COMM_WORLD);
  for (unsigned int round = 0; round < (mesh.is_simplex() ? 1 : 4); ++round)
  {
    if (round > 0)
      refine(mesh, [&](const auto &cell) { return cell->center().norm() < 0.51 * cell->diameter(); });
    check(mesh.triangulation().n_global_levels() == mesh.base_level() + round + 1, "the corner is refined");
    check_periodic_faces(mesh, period);
    if (dim > 1 && !mesh.is_simplex())
      check_faces_meet(mesh, period);
  }
}

void test_periodic_faces()
{
  for (const double unit : {1e-12, 1., 1e12})
  {
    test_periodic_faces<1>(box({unit}, {3}), unit);
    test_periodic_faces<2>(box({unit, unit}, {4}), unit);
    test_periodic_faces<2>(file(lattice(2, unit)), 2 * unit);
    MeshDescription triangles = file(lattice(2, unit));
    triangles.triangles = true;
    triangles.global_refinements = 2;
    test_periodic_faces<2>(triangles, 2 * unit);
  }
  test_periodic_faces<1>(box({1}, {1}), 1);
  test_periodic_faces<2>(box({1, 1}, {1}), 1);
  test_periodic_faces<3>(box({1, 1, 1}, {2}), 1);
  test_periodic_faces<3>(file(lattice(3, 1e-12)), 2e-12);
  passed("periodic faces");
}

void test_line()
{
  MeshDescription description = box({4}, {4});
  description.periodic[0] = true;
  Mesh<1> mesh(description, MPI_COMM_WORLD);
  const auto widths = [&]
  {
    std::map<double, double> by_place;
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      by_place[cell->center()[0]] = cell->diameter();
    std::vector<double> result;
    result.reserve(by_place.size());
    for (const auto &[place, width] : by_place)
      result.push_back(8 * width);
    return result;
  };
  for (unsigned int round = 0; round < 3; ++round)
    refine(mesh, [](const auto &cell) { return cell->at_boundary(0); });
  check(widths() == std::vector<double>{1, 1, 2, 4, 8, 8, 4, 2, 2},
        "grading towards both sides of the periodic face");

  for (unsigned int round = 0; round < 3; ++round)
  {
    for (const auto &cell : mesh.triangulation().active_cell_iterators())
      if (cell->is_locally_owned() && cell->diameter() < 1)
        cell->set_coarsen_flag();
    mesh.triangulation().execute_coarsening_and_refinement();
    check_periodic_faces(mesh, 4);
  }
  check(widths() == std::vector<double>{8, 8, 8, 8}, "coarsening back");
}

/// Carries out the flags, and checks that deal.II's transfer takes the field `x` along.
template <int dim>
void adapt_with_field(Mesh<dim> &mesh)
{
  using Field = LinearAlgebra::distributed::Vector<double>;
  DoFHandler<dim> dofs(mesh.triangulation());
  const auto coordinate = [&]
  {
    dofs.distribute_dofs(FE_DGQ<dim>(1));
    Field x(dofs.locally_owned_dofs(), fvsdg::internal::communicator_of(mesh.triangulation()));
    std::vector<types::global_dof_index> indices(1U << dim);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        cell->get_dof_indices(indices);
        for (const unsigned int v : cell->vertex_indices())
          x[indices[v]] = cell->vertex(v)[0];
      }
    return x;
  };
  const Field before = coordinate();
  before.update_ghost_values();
  fvsdg::internal::distributed_transfer::SolutionTransfer<dim, Field> transfer(dofs);
  mesh.triangulation().prepare_coarsening_and_refinement();
  transfer.prepare_for_coarsening_and_refinement(before);
  mesh.triangulation().execute_coarsening_and_refinement();

  const Field expected = coordinate();
  Field after;
  after.reinit(expected);
  transfer.interpolate(after);
  after -= expected;
  check_near(after.linfty_norm(), 0, 1e-13, "the transferred field");
}

/// Sends a refined spot through the periodic corner, on all ranks and on one.
template <int dim>
void test_moving_spot()
{
  MeshDescription description = box({}, {dim == 3 ? 2 : 6});
  description.periodic = {{true, dim > 1, dim > 2}};
  Mesh<dim> shared(description, MPI_COMM_WORLD), alone(description, MPI_COMM_SELF);
  for (unsigned int step = 0; step < 16; ++step)
  {
    for (Mesh<dim> *mesh : {&shared, &alone})
    {
      for (const auto &cell : mesh->triangulation().active_cell_iterators())
        if (cell->is_locally_owned())
        {
          bool near = step < 12;
          for (unsigned int d = 0; d < dim; ++d)
            near = near && std::abs(std::remainder(cell->center()[d] - 0.7 - 0.043 * step, 1.)) <
                             0.05 + cell->minimum_vertex_distance() / 2;
          if (near && cell->level() < 4)
            cell->set_refine_flag();
          else if (!near && cell->level() > 1)
            cell->set_coarsen_flag();
        }
      if constexpr (dim == 1)
        mesh->triangulation().execute_coarsening_and_refinement();
      else
        adapt_with_field(*mesh);
    }
    check_periodic_faces(shared, 1);
    check(shared.triangulation().n_global_active_cells() == alone.triangulation().n_active_cells(),
          "the number of cells in ", dim, "D after step ", step);
    check(step != 11 || alone.triangulation().n_levels() == 5, "the spot is at the finest level");
  }
  check(alone.triangulation().n_levels() == 2, "no refinement outlasts the spot");
}

template <int dim>
void test_curved(const MeshDescription &description, const double exact_volume, const double tolerance)
{
  Mesh<dim> mesh(description, MPI_COMM_WORLD);
  const double start = volume(mesh);
  check_near(start, exact_volume, tolerance * exact_volume, "the volume of ", description.generator);
  for (unsigned int round = 0; round < (dim == 2 ? 2 : 1); ++round)
    refine(mesh, [](const auto &cell) { return std::sin(1e3 * cell->center()[0] / cell->diameter()) > 0.5; });
  check(mesh.triangulation().n_global_levels() > mesh.base_level() + 1, "some cells are refined");
  check_near(volume(mesh), start, 1e-13 * start, "the volume after refinement");
  check_faces_meet(mesh, 10 * std::pow(start, 1. / dim), description.mapping_degree);

  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned() && cell->level() > static_cast<int>(mesh.base_level()) &&
        cell == cell->parent()->child(0))
    {
      double sum = 0;
      for (const auto &child : cell->parent()->child_iterators())
        sum += volume<dim>(mesh, child);
      check_near(sum, volume<dim>(mesh, cell->parent()), 1e-12 * sum, "children tile their parent");
    }
}

void test_generators()
{
  check_mesh<2>(generator("Subdivided hyper rectangle", "3, 2 : 0, 0 : 3, 1 : true"), 6, 3,
                {{"0", 1}, {"1", 1}, {"2", 3}, {"3", 3}});
  check_mesh<1>(generator("hyper_cube", "1 : 3 : true", 2), 4, 2, {{"0", 1}, {"1", 1}});
  for (const double r : {1e-6, 1., 1e6})
    test_curved<2>(generator("hyper_shell", concat("0, 0 : ", r, " : ", 2 * r, " : 8 : true"), 1),
                   3 * PI * r * r, 1e-6);
  test_curved<2>(generator("hyper_ball_balanced", "0, 0 : 1", 1), PI, 1e-6);
  test_curved<2>(generator("channel_with_cylinder", "0.03 : 2 : 2 : true"), 2.2 * 0.41 - PI * 0.05 * 0.05,
                 1e-6);
  test_curved<2>(generator("plate_with_a_hole", "0.4 : 1 : 2 : 2 : 1 : 1 : 0, 0 : 0 : 1 : 1 : 2 : true", 1),
                 24 - PI * 0.16, 1e-6);
  test_curved<3>(generator("hyper_shell", "0, 0, 0 : 1 : 2 : 6 : true", 1), 28 * PI / 3, 1e-3);
  test_curved<3>(generator("cylinder", "1 : 1", 1), 2 * PI, 1e-4);
  passed("generators and curved cells");
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  // In debug mode the generators check their arguments with assertions.
  deal_II_exceptions::disable_abort_on_exception();
  test_boxes();
  test_refusals();
  test_periodic_faces();
  test_line();
  test_moving_spot<1>();
  test_moving_spot<2>();
  test_moving_spot<3>();
  passed("adaptation");
  test_generators();
}
