// MatrixFreeOperator against DGOperator, on states that jump across every face.

#include "checks.h"
#include "meshes.h"

#include <fvsdg/fvsdg.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/la_parallel_vector.h>

using namespace dealii;
using fvsdg::BoundaryType;
using fvsdg::Position;
using Solution = LinearAlgebra::distributed::Vector<double>;

double largest_gap = 0;

/// A subsonic gas, shallow water or a scalar. The fine ripples make the projection jump.
fvsdg::Field wavy_state(const unsigned int n, const unsigned int dim)
{
  return {[=](const Position &x, const double t, double *u)
          {
            for (unsigned int c = 0; c < n; ++c)
              u[c] = (c == 0         ? 1
                      : c == dim + 1 ? 3
                                     : 0) +
                     0.2 * std::sin(x[0] + c * x[1] - x[2] + t + c) +
                     0.03 * std::cos(31 * x[0] - 23 * x[1] + 17 * x[2]);
          }};
}

/// Each type that the equation has, on a sector of the boundary; and a source that reads all it may.
template <int dim>
typename fvsdg::DGOperator<dim>::AdditionalData rich_data(const unsigned int n, const bool has_sectors)
{
  std::vector<BoundaryType> types{BoundaryType::outflow, BoundaryType::wall, BoundaryType::prescribed,
                                  BoundaryType::far_field, BoundaryType::custom};
  if (n > 1)
    types.insert(types.end(), {BoundaryType::pressure_outlet, BoundaryType::inlet});
  typename fvsdg::DGOperator<dim>::AdditionalData data;
  for (unsigned int i = 0; has_sectors && i < types.size(); ++i)
  {
    fvsdg::BoundaryCondition &part = data.boundaries.parts.emplace_back();
    part.type = types[i];
    part.where = [i, count = types.size()](const Position &x)
    {
      return std::floor(
               count * (0.499 + 0.498 * std::atan2(x[1] + 0.6 * x[2], x[0] + 0.3 * x[2]) / numbers::PI)) == i;
    };
    if (part.type == BoundaryType::custom)
      part.outer_state = [](const Position &x, const double t, const Position &normal, const double *,
                            double *outside) { outside[0] += 0.1 * (x[0] + t * normal[1]); };
    else if (part.type != BoundaryType::outflow && part.type != BoundaryType::wall)
      part.state = wavy_state(n, dim);
  }
  data.source.evaluate = [n](const Position &x, const double t, const double *u, double *values)
  {
    for (unsigned int c = 0; c < n; ++c)
      values[c] = (x[0] + t) * u[(c + 1) % n];
  };
  return data;
}

template <int dim, typename Equation, typename Flux>
void compare(const Triangulation<dim> &mesh, const FiniteElement<dim> &system, const Equation &equation,
             const Flux &flux, const bool has_sectors = false)
{
  const unsigned int n = system.n_components();
  const MappingQ<dim> mapping(dim == 2 ? system.degree + 1 : system.degree / 2 + 1);
  DoFHandler<dim> dofs(mesh);
  dofs.distribute_dofs(system);
  const auto data = rich_data<dim>(n, has_sectors);
  const fvsdg::DGOperator<dim> native(mapping, dofs, equation, flux, data);
  const fvsdg::MatrixFreeOperator<dim> loop(mapping, dofs, equation, flux, data);

  Solution u(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  native.project(wavy_state(n, dim), u);
  const auto check_same = [&](Solution found, const Solution &expected, const std::string &what)
  {
    found -= expected;
    check(std::isfinite(found.l1_norm()), what, " of ", system.get_name(), " is not finite");
    largest_gap = std::max(largest_gap, found.linfty_norm() / expected.linfty_norm());
    check_near(largest_gap, 0, 1e-11, what, " of ", system.get_name());
  };
  for (const double time : {0.3, 0.7})
    check_same(loop(time, u), native(time, u), "the right-hand side");

  Solution base = u, expected = u;
  base *= 1.1;
  native.stage(0.3, u, base, 0.25, 0.01, expected);
  loop.stage(0.3, u, base, 0.25, 0.01, u);
  check_same(u, expected, "a stage in place");
}

template <int dim>
void test_gas()
{
  parallel::distributed::Triangulation<dim> box(MPI_COMM_WORLD), bent(MPI_COMM_WORLD), ball(MPI_COMM_WORLD);
  make_periodic_box(box);
  make_periodic_box(bent, true);
  make_ball(ball);
  ball.refine_global(dim == 2 ? 2 : 1);
  for (unsigned int degree = 0; degree <= (dim == 2 ? 8 : 4); ++degree)
  {
    const FESystem<dim> system(FE_DGP<dim>(degree), dim + 2);
    for (const Triangulation<dim> *mesh : {&box, &bent, &ball})
      if (degree < 3 || dim == 2 || mesh == &ball)
        compare(*mesh, system, fvsdg::Euler<dim>(), fvsdg::StegerWarming(), mesh == &ball);
  }
  passed("Euler in ", dim, "D");
}

void test_orientations()
{
  const FESystem<3> system(FE_DGP<3>(1), 5);
  for (unsigned int orientation = 0; orientation < 8; ++orientation)
    for (unsigned int refined = 0; refined < 3; ++refined)
    {
      parallel::distributed::Triangulation<3> pair(MPI_COMM_WORLD);
      make_twisted_pair(pair, orientation, refined);
      compare(pair, system, fvsdg::Euler<3>(), fvsdg::StegerWarming());
    }
  passed("each orientation");
}

void test_other_equations()
{
  parallel::distributed::Triangulation<2> box(MPI_COMM_WORLD), ball(MPI_COMM_WORLD);
  make_periodic_box(box);
  make_ball(ball);
  ball.refine_global(2);
  const fvsdg::Field velocity{[](const Position &x, const double t, double *v)
                              {
                                v[0] = 1 + t * x[1];
                                v[1] = -x[0];
                              }};
  const fvsdg::Field bottom{[](const Position &x, double, double *b) { *b = 6 * std::sin(3 * x[0] * x[1]); }};
  for (const Triangulation<2> *mesh : {&box, &ball})
  {
    compare(*mesh, FESystem<2>(FE_DGP<2>(2), 1), fvsdg::Advection<2>(velocity), fvsdg::StegerWarming(),
            mesh == &ball);
    compare(*mesh, FESystem<2>(FE_DGP<2>(2), 3), fvsdg::ShallowWater<2>(9.81, bottom), fvsdg::VanLeer(),
            mesh == &ball);
  }
  passed("a given velocity, and water over a bottom");
}

void test_refusal()
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 2);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FESystem<2>(FE_SimplexDGP<2>(1), 4));
  const MappingFE<2> mapping(FE_SimplexP<2>(1));
  check_refused([&]
                { fvsdg::MatrixFreeOperator<2>(mapping, dofs, fvsdg::Euler<2>(), fvsdg::StegerWarming()); },
                "not triangles");
  passed("triangles are refused");
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  test_gas<2>();
  test_gas<3>();
  test_orientations();
  test_other_equations();
  test_refusal();
  if (argc > 1 && std::string(argv[1]) == "--print")
    std::cout << "The largest relative difference is " << largest_gap << '\n';
}
