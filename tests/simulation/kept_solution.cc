// A solution is compared with one on another mesh, and no rank receives the whole of it.

#include "output/kept_solution.h"
#include "solver/solver.h"

#include "checks.h"
#include "saved_files.h"

using namespace fvsdg::internal;

/// A polynomial on the unit square, which the cells hold exactly.
struct Square
{
  Square(const std::string &cells, const std::string &polynomial)
    : setup("case.prm", {"Mesh/Cells=" + cells, "Initial condition/Expression=" + polynomial},
            MPI_COMM_WORLD),
      solver(setup, setup.take_mesh(), nullptr)
  {
  }

  Case setup;
  Solver solver;
};

/// The meshes need not be nested, and some ranks may have no cell of either.
void test_distance(const std::string &kept_cells, const std::string &other_cells)
{
  const KeptSolution kept(Square(kept_cells, "x^2 + y").solver.snapshot());
  const Norms distance = kept.distance_to(Square(other_cells, "x^2 + y + x*y").solver.snapshot())[0];
  check_near(distance.L1, 1. / 4, 1e-12, "L1 norm of xy from ", kept_cells, " to ", other_cells);
  check_near(distance.L2, 1. / 3, 1e-12, "L2 norm of xy from ", kept_cells, " to ", other_cells);
}

/// The boxes that stand for a rank cover more than its cells, so it also receives some that it does not need.
void test_share()
{
  const KeptSolution kept(Square("48", "x").solver.snapshot());
  const std::size_t n_received = kept.near(Square("96", "x").solver.grid()).n_cells();
  const double share = 48. * 48 / dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  check(n_received < 2 * share, "a rank has ", n_received, " cells, and its share is ", share);
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    write_file("case.prm", "set Dimension = 2\nset Equation = burgers\nset End time = 1\n"
                           "subsection Mesh\nset Lower corner = 0, 0\nset Upper corner = 1, 1\nend\n"
                           "subsection Limiter\nset Type = none\nset Preserve bounds = false\nend\n");
  MPI_Barrier(MPI_COMM_WORLD);

  test_distance("8", "16");
  test_distance("7, 3", "5, 11");
  test_distance("1", "2");
  test_distance("9", "1");
  passed("distances");
  test_share();
  passed("shares");
}
