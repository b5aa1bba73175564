// fvsdg's operator, limiter, transfer and integrator on a host's own MatrixFree and adaptive mesh. Sod's
// shock tube runs along a closed channel, and the mesh follows the troubled cells.

#include <fvsdg/fvsdg.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/matrix_free.h>

using namespace dealii;
using Solution = LinearAlgebra::distributed::Vector<double>;

void initial_state(const fvsdg::Position &x, double /*time*/, double *u)
{
  u[0] = x[0] < 0 ? 1 : 0.125;
  u[1] = u[2] = 0;
  u[3] = x[0] < 0 ? 2.5 : 0.25;
}

// The fan, and the plateaus on both sides of the contact.
void exact_density(const fvsdg::Position &x, const double time, double *u)
{
  const double speed = x[0] / time, fan = std::pow(std::min((5 - speed / std::sqrt(1.4)) / 6, 1.), 5);
  std::fill_n(u, 4, speed < -0.07027 ? fan : speed < 0.92745 ? 0.42632 : speed < 1.75216 ? 0.26557 : 0.125);
}

// Troubled cells are refined, up to two levels, and the others are coarsened.
void set_flags(Triangulation<2> &triangulation, const std::vector<bool> &troubled)
{
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned() && !troubled[cell->active_cell_index()])
      cell->set_coarsen_flag();
    else if (cell->is_locally_owned() && cell->level() < 2)
      cell->set_refine_flag();
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(triangulation, {32, 2}, {-0.5, 0}, {0.5, 0.0625});
  const MappingQ<2> mapping(1);
  DoFHandler<2> dof_handler(triangulation);
  MatrixFree<2> matrix_free;
  Solution u;
  const auto set_up = [&]
  {
    dof_handler.distribute_dofs(FESystem<2>(FE_DGP<2>(2), 4));
    matrix_free.reinit(mapping, dof_handler, AffineConstraints<double>(), QGauss<1>(3));
    matrix_free.initialize_dof_vector(u);
  };
  set_up();

  const fvsdg::Euler<2> euler(1.4);
  fvsdg::DGOperator<2>::AdditionalData data;
  data.boundaries.elsewhere = fvsdg::BoundaryType::wall;
  fvsdg::DGOperator<2> dg(matrix_free, euler, fvsdg::StegerWarming(), data);
  fvsdg::Limiter<2> limiter(mapping, dof_handler, euler, fvsdg::IsL2{0.75, 0.25});
  fvsdg::RungeKutta<Solution> rk(fvsdg::Scheme::tvd_rk3);
  rk.add_stage_postprocessor(limiter);

  fvsdg::Transfer<2> transfer(mapping, dof_handler, euler);
  const auto adapt = [&]
  {
    set_flags(triangulation, limiter.troubled_cells());
    transfer.prepare(u);
    triangulation.execute_coarsening_and_refinement();
    set_up();
    transfer.interpolate(u);
    dg.reinit(matrix_free);
    limiter.reinit(mapping, dof_handler);
    limiter(u);
  };

  dg.project({initial_state}, u);
  limiter(u);
  const double end = 0.2, mass = dg.totals(u)[0];
  double t = 0;
  for (unsigned int step = 1; t < end; ++step)
  {
    t = rk.evolve_one_time_step(dg, t, std::min(dg.stable_step(u, t), end - t), u);
    if (step % 4 == 0)
      adapt();
  }

  const double drift = std::abs(dg.totals(u)[0] / mass - 1);
  const double error = dg.error_norms({exact_density}, u, t)[0].L1 / 0.0625;
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << triangulation.n_global_active_cells() << " cells, error " << error << ", drift " << drift
              << '\n';
  return error < 0.008 && drift < 1e-13 && triangulation.n_global_levels() == 3 ? 0 : 1;
}
