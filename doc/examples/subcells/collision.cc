// A Stepper with finite-volume subcells on a host's own mesh. Two cold streams collide, and leave a gas at
// rest between two shocks, as in Noh's problem.

#include <fvsdg/fvsdg.h>

#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

using namespace dealii;

void streams(const fvsdg::Position &x, double /*time*/, double *u)
{
  u[0] = 1;
  u[1] = x[0] < 0 ? 1 : -1;
  u[2] = 0.5 + 1e-6;
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Triangulation<1> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, 41, -1, 1);
  const MappingQ<1> mapping(1);
  DoFHandler<1> dof_handler(triangulation);
  dof_handler.distribute_dofs(FESystem<1>(FE_DGP<1>(3), 3));
  Vector<double> u(dof_handler.n_dofs());
  const double end = 1.5;

  fvsdg::Stepper<1>::AdditionalData data;
  data.limiter = fvsdg::Subcells();
  fvsdg::Stepper<1> stepper(mapping, dof_handler, fvsdg::Euler<1>(5. / 3), fvsdg::StegerWarming(), data);
  stepper.start({streams}, u);
  for (double t = 0; t < end;)
    t = stepper.step(u, t, end);

  // The shocks raise the density from 1 to 4, and move at 1/3.
  double within_shocks = 0, misplaced = 0;
  for (const fvsdg::SubcellMean &subcell : stepper.subcell_means())
    if (const double x = std::abs(subcell.centre[0]); x > 0.25)
    {
      within_shocks += subcell.state[0] > 1.3 && subcell.state[0] < 3.7 ? subcell.volume : 0;
      misplaced += subcell.volume * std::abs(subcell.state[0] - (x < end / 3 ? 4 : 1));
    }

  const double width = within_shocks / 2 / (2. / 41), drift = std::abs(stepper.totals(u)[0] - (2 + 2 * end));
  std::cout << "A shock is " << width << " cells wide; misplaced mass " << misplaced << ", drift " << drift
            << '\n';
  return width > 0 && width < 0.5 && misplaced < 0.05 && drift < 1e-12 ? 0 : 1;
}
