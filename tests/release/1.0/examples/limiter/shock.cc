// fvsdg's limiter in a host that assembles with FEValues, keeps Trilinos vectors and steps with deal.II's
// TimeStepping. A shock of Burgers' equation crosses a square along the diagonal.

#include <fvsdg/equations/scalar.h>
#include <fvsdg/host/limiter.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/time_stepping.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace dealii;
using Solution = TrilinosWrappers::MPI::Vector;

double exact(const Point<2> &x, const double time)
{
  return x[0] + x[1] < 0.7 + time ? 1 : 0;
}

// With u ≥ 0 all waves run up and to the right, so the upwind side is known.
Solution right_hand_side(const DoFHandler<2> &dof_handler, const double time, const Solution &u)
{
  const FiniteElement<2> &fe = dof_handler.get_fe();
  FEValues<2> values(fe, QGauss<2>(3), update_values | update_gradients | update_JxW_values);
  FEFaceValues<2> face(fe, QGauss<1>(3), update_values | update_quadrature_points | update_JxW_values),
    beyond(fe, QGauss<1>(3), update_values);
  std::vector<double> in_cell(values.n_quadrature_points), upwind(face.n_quadrature_points);
  FullMatrix<double> inverse_mass(fe.n_dofs_per_cell());
  Solution result(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  for (const auto &cell : dof_handler.active_cell_iterators() | IteratorFilters::LocallyOwnedCell())
  {
    Vector<double> load(fe.n_dofs_per_cell()), rate(load);
    values.reinit(cell);
    values.get_function_values(u, in_cell);
    inverse_mass = 0;
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
      {
        load[i] += 0.5 * in_cell[q] * in_cell[q] * (values.shape_grad(i, q) * Point<2>(1, 1)) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          inverse_mass(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
      }
    for (const unsigned int f : cell->face_indices())
    {
      const bool is_inflow = f % 2 == 0;
      face.reinit(cell, f);
      if (!is_inflow)
        face.get_function_values(u, upwind);
      else if (cell->at_boundary(f))
        for (const unsigned int q : face.quadrature_point_indices())
          upwind[q] = exact(face.quadrature_point(q), time);
      else
      {
        beyond.reinit(cell->neighbor(f), f + 1);
        beyond.get_function_values(u, upwind);
      }
      for (const unsigned int q : face.quadrature_point_indices())
        for (const unsigned int i : face.dof_indices())
          load[i] += (is_inflow ? 0.5 : -0.5) * upwind[q] * upwind[q] * face.shape_value(i, q) * face.JxW(q);
    }
    inverse_mass.gauss_jordan();
    inverse_mass.vmult(rate, load);
    cell->set_dof_values(rate, result);
  }
  result.compress(VectorOperation::insert);
  return result;
}

Solution interpolate_exact(const DoFHandler<2> &dof_handler, const double time)
{
  const FiniteElement<2> &fe = dof_handler.get_fe();
  FEValues<2> nodes(fe, Quadrature<2>(fe.get_unit_support_points()), update_quadrature_points);
  Vector<double> values(fe.n_dofs_per_cell());
  Solution u(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  for (const auto &cell : dof_handler.active_cell_iterators() | IteratorFilters::LocallyOwnedCell())
  {
    nodes.reinit(cell);
    for (const unsigned int i : nodes.dof_indices())
      values[i] = exact(nodes.quadrature_point(i), time);
    cell->set_dof_values(values, u);
  }
  u.compress(VectorOperation::insert);
  return u;
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global(4);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_DGQ<2>(2));
  Solution u = interpolate_exact(dof_handler, 0);
  Solution ghosted(dof_handler.locally_owned_dofs(), DoFTools::extract_locally_relevant_dofs(dof_handler),
                   MPI_COMM_WORLD);

  fvsdg::LimiterSettings settings;
  settings.range = std::array<double, 2>{{0., 1.}};
  fvsdg::Limiter<2> limiter(MappingQ<2>(1), dof_handler, fvsdg::Burgers<2>(), fvsdg::IsL2(), settings);

  const auto limited_rate = [&](const double time, const Solution &stage)
  {
    limiter(ghosted = stage);
    return right_hand_side(dof_handler, time, ghosted);
  };
  TimeStepping::ExplicitRungeKutta<Solution> rk(TimeStepping::SSP_THIRD_ORDER);
  double time = 0;
  for (unsigned int step = 0; step < 80; ++step)
  {
    time = rk.evolve_one_time_step(limited_rate, time, 0.005, u);
    limiter(u);
  }

  const double beyond_range = std::max(-u.min(), u.max() - 1);
  u -= interpolate_exact(dof_handler, time);
  const double error = u.l1_norm() / u.size();
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "The mean error at the nodes is " << error << ", and they leave [0, 1] by " << beyond_range
              << ".\n";
  return error < 0.04 && beyond_range < 1e-12 ? 0 : 1;
}
