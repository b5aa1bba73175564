// What a host may pass that could be taken and then left unused.

#include "checks.h"
#include <fvsdg/fvsdg.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/vector.h>
#include <deal.II/matrix_free/matrix_free.h>

using namespace dealii;

namespace
{
  using Operator = fvsdg::DGOperator<2>;

  const fvsdg::Burgers<2> burgers;
  const fvsdg::Field one{[](const fvsdg::Position &, double, double *u) { *u = 1; }, false};

  /// Checks that there are `count` warnings, each with the phrase.
  void check_warned(const std::function<void()> &action, const unsigned int count, const std::string &phrase)
  {
    std::stringstream said;
    std::streambuf *const terminal = std::cerr.rdbuf(said.rdbuf());
    action();
    std::cerr.rdbuf(terminal);
    unsigned int n_lines = 0;
    for (std::string line; std::getline(said, line); ++n_lines)
      check(line.find(phrase) != std::string::npos, "'", line, "' lacks '", phrase, "'");
    check(n_lines == count, n_lines, " warnings with '", phrase, "'");
  }

  /// The unit square in 8 by 8 cells, with the ids 0 to 3.
  struct Square
  {
    Square()
    {
      GridGenerator::subdivided_hyper_cube(triangulation, 8, 0, 1, true);
      dofs.distribute_dofs(FE_DGP<2>(2));
    }

    Triangulation<2> triangulation;
    DoFHandler<2> dofs{triangulation};
    const MappingQ<2> mapping{1};
  };

  void test_boundary_ids(const Square &square)
  {
    using Type = fvsdg::BoundaryType;
    const auto make = [&](const std::vector<fvsdg::BoundaryCondition> &parts)
    {
      Operator::AdditionalData data;
      data.boundaries.parts = parts;
      Operator(square.mapping, square.dofs, burgers, fvsdg::Roe(), data).reinit(square.mapping, square.dofs);
    };
    check_warned([&] { make({{0, Type::prescribed, one}, {3, Type::wall}}); }, 0, "");
    check_warned([&] { make({{0, Type::prescribed, one}, {4, Type::wall}}); }, 1, "boundary 4 has no effect");
    check_warned([&] { make({{1, Type::outflow, one}}); }, 1, "state on boundary 1");
    check_refused([&] { make({{7, Type::prescribed, one}}); }, "boundary 7");
    passed("Boundary ids");
  }

  void test_quadrature(const Square &square)
  {
    const auto make = [&](const Quadrature<1> &rule)
    {
      MatrixFree<2> matrix_free;
      matrix_free.reinit(square.mapping, square.dofs, AffineConstraints<double>(), rule);
      Operator(matrix_free, burgers, fvsdg::Roe()).reinit(matrix_free);
    };
    check_warned([&] { make(QGauss<1>(4)); }, 0, "");
    check_warned([&] { make(QGaussLobatto<1>(4)); }, 1, "4 Gauss points");
    check_warned([&] { make(QGauss<1>(2)); }, 1, "3 Gauss points");
    passed("Quadratures");
  }

  void test_curved_triangles()
  {
    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 2, 1, 2);
    DoFHandler<2> dofs(triangulation);
    dofs.distribute_dofs(FE_SimplexDGP<2>(1));
    const MappingFE<2> mapping(FE_SimplexP<2>(2));

    const Operator dg(mapping, dofs, burgers, fvsdg::Roe());
    Vector<double> u(dofs.n_dofs());
    dg.project(one, u);
    check_near(dg.totals(u)[0], 1, 1e-14, "the area under a quadratic mapping that is straight");

    triangulation.begin_active()->set_all_manifold_ids(1);
    triangulation.set_manifold(1, SphericalManifold<2>());
    check_refused([&] { Operator(mapping, dofs, burgers, fvsdg::Roe()); }, "curves the triangle");
    check_refused([&] { fvsdg::Limiter<2>(mapping, dofs, burgers); }, "curves the triangle");
    passed("Curved triangles");
  }

  void test_damping_without_a_stage(const Square &square)
  {
    const Operator dg(square.mapping, square.dofs, burgers, fvsdg::Roe());
    Vector<double> start(square.dofs.n_dofs());
    dg.project({[](const fvsdg::Position &x, double, double *u) { *u = x[0] < 0.43 ? 2 : 1; }}, start);

    // The speed is 2 along both axes, so the CFL number 1/5 gives this step.
    Vector<double> plain = start, staged = start;
    fvsdg::Limiter<2> limiter(square.mapping, square.dofs, burgers, fvsdg::Oedg());
    limiter(plain);
    limiter(staged, {0, 1. / (5 * (2 + 2) * 8)});
    check((start -= plain).linfty_norm() > 0.01, "nothing is damped");
    check_near((staged -= plain).linfty_norm(), 0, 1e-13, "the damping over the usual step");
    passed("Oedg");
  }

  void test_flux_without_a_speed(const Square &square)
  {
    const std::array<double, 1> inside{{3}}, outside{{1}};
    const std::array<double, 2> normal{{1, 0}};
    check_near(fvsdg::GlobalLaxFriedrichs()(burgers, inside, outside, normal)[0], (4.5 + 0.5 + 3 * 2) / 2,
               1e-14, "the flux with the face's own speed");
    check_near(fvsdg::GlobalLaxFriedrichs{5}(burgers, inside, outside, normal)[0], (4.5 + 0.5 + 5 * 2) / 2,
               1e-14, "the flux with a given speed");
    check_refused([&] { Operator(square.mapping, square.dofs, burgers, fvsdg::GlobalLaxFriedrichs{-1}); },
                  "positive");
    passed("GlobalLaxFriedrichs");
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const Square square;
  test_boundary_ids(square);
  test_quadrature(square);
  test_curved_triangles();
  test_damping_without_a_stage(square);
  test_flux_without_a_speed(square);
}
