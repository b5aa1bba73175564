// The limiter's short cuts for the built-in gases, against its way with any other equation.

#include "grid/make_grid.h"
#include "limiters/grid_limiter.h"
#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/internal/make_model.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <random>

#include "checks.h"

using namespace fvsdg;
using namespace fvsdg::internal;

template <typename E>
struct Disguised : E
{
  explicit Disguised(const E &equation) : E(equation) {}
};

/// A flow at about the speed of sound, whose cells are disturbed by 1e-3 to all of `size`.
template <typename E>
std::vector<double> random_solution(const Grid &grid, const double size, std::mt19937 &random)
{
  std::uniform_real_distribution<> draw(-1, 1);
  std::vector<double> solution;
  for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
  {
    const double share = size * std::pow(1e-3, std::abs(draw(random)));
    for (int c = 0; c < E::n_components; ++c)
      for (unsigned int m = 0; m < grid.n_modes(); ++m)
        solution.push_back((c > E::dimension ? 8 : 1) * ((m == 0 ? 1 : 0) + share * draw(random)));
  }
  return solution;
}

template <typename E, int dim = E::dimension>
void compare(const E &equation, const unsigned int degree, const double angle)
{
  dealii::Triangulation<dim> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, dim == 1 ? 100 : 24 / dim);
  if constexpr (dim == 2)
    dealii::GridTools::rotate(angle, mesh);
  std::next(mesh.begin_active(), mesh.n_active_cells() / 2 + 3)->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const auto grid =
    make_grid<dim>(mesh.get_reference_cells()[0].template get_default_linear_mapping<dim, dim>(), mesh,
                   owned_cells<dim>(mesh), std::make_shared<Basis>(ReferenceCell{dim}, degree));
  GridLimiter own(GridPhysics::create({grid, make_model(equation)}), IsL2(), {}),
    general(GridPhysics::create({grid, make_model(Disguised<E>(equation))}), IsL2(), {});

  std::mt19937 random(degree);
  unsigned int n_troubled = 0, n_cells = 0;
  for (const double size : {1e-3, 1e-2, 0.1, 0.3})
  {
    std::vector<double> found = random_solution<E>(*grid, size, random), expected = found;
    own.apply(found.data(), {});
    general.apply(expected.data(), {});
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
      check(own.is_troubled(cell) == general.is_troubled(cell), "both find the same cells troubled");
    for (unsigned int i = 0; i < found.size(); ++i)
      check(std::abs(found[i] - expected[i]) < 1e-11, "both give the same modes");
    n_troubled += own.n_troubled();
    n_cells += grid->n_owned;
  }
  check(n_troubled > 0.05 * n_cells && n_troubled < 0.95 * n_cells, "some cells are troubled, and some not");
}

template <typename E>
void compare(const std::string &name, const E &equation)
{
  for (const unsigned int degree : {1, 2, 3})
    compare(equation, degree, degree == 2 ? 0.4 : 0);
  passed(name, " in ", E::dimension, "D");
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  compare("a gas", Euler<1>(3));
  compare("a gas", Euler<2>(1.4));
  compare("a gas", Euler<3>(1.2));
  compare("water", ShallowWater<1>(2));
  compare("water", ShallowWater<2>(0.5));
}
