// The first look at a gas in one piece against the one that serves any equation.

#include "limiters/first_look.h"
#include "grid/make_grid.h"
#include <fvsdg/equations/euler.h>
#include <fvsdg/internal/make_model.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <random>

#include "checks.h"

using namespace fvsdg;
using namespace fvsdg::internal;

/// Means from rest to Mach 30, a few of them without pressure, and variations from 1e-9 to 1 of them.
template <int dim>
std::vector<Pack> random_modes(const unsigned int n_modes, std::mt19937 &random)
{
  const auto draw = [&](const double low, const double high)
  { return make_pack([&](unsigned int) { return std::uniform_real_distribution<>(low, high)(random); }); };
  const double speed = std::pow(10, draw(-1, 1.5)[0]), variation = std::pow(10, draw(-9, 0)[0]);
  Values<Pack, dim + 2> primitive;
  primitive[0] = draw(0.1, 10);
  for (int d = 0; d < dim; ++d)
    primitive[1 + d] = draw(-speed, speed);
  primitive[dim + 1] = primitive[0] * draw(-0.05, 1);
  const auto mean = Euler<dim>().to_conserved(primitive);

  std::vector<Pack> modes;
  for (int c = 0; c < dim + 2; ++c)
    for (unsigned int m = 0; m < n_modes; ++m)
      modes.push_back(m == 0 ? mean[c] : mean[c] * draw(-variation, variation));
  return modes;
}

template <int dim>
void compare(const dealii::Triangulation<dim> &mesh, const unsigned int degree)
{
  const auto grid = make_grid<dim>(dealii::MappingQ<dim>(1), mesh, owned_cells<dim>(mesh),
                                   std::make_shared<Basis>(ReferenceCell{dim}, degree));
  const auto physics = GridPhysics::create({grid, make_model(Euler<dim>())});
  const LimiterSettings settings;
  const InvariantSet set(*physics->equation);
  PackView view(*physics, settings);
  const auto detector = make_automatic_detector(view);
  const auto general = make_first_look(view, detector.get(), true), own = make_euler_first_look(view, true);
  check(own != nullptr, "Euler has a first look of its own");

  std::mt19937 random(degree);
  std::array<std::array<unsigned int, 2>, 3> counts{};
  for (unsigned int round = 0; round < 1000; ++round)
  {
    const std::vector<Pack> modes = random_modes<dim>(grid->n_modes(), random);
    view.enter(round % grid->packs.size(), modes.data());
    const FirstLook::Findings found = own->at(set, modes.data()), expected = general->at(set, modes.data());
    auto *count = counts.data();
    for (const auto finding : {&FirstLook::Findings::has_bad_mean, &FirstLook::Findings::may_leave_set,
                               &FirstLook::Findings::may_be_troubled})
    {
      for (unsigned int l = 0; l < n_lanes; ++l)
      {
        check(((found.*finding)[l] > 0) == ((expected.*finding)[l] > 0), "both find the same");
        ++(*count)[(found.*finding)[l] > 0 ? 1 : 0];
      }
      ++count;
    }
  }
  for (const auto &[without, with] : counts)
    check(without > 5 && with > 5, "each finding comes out both ways");
}

template <int dim>
void compare_on_warped_mesh()
{
  dealii::Triangulation<dim> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 3);
  mesh.begin()->vertex(0)[0] -= 0.1;
  for (const unsigned int degree : {1, 2, 4})
    compare(mesh, degree);
  passed("the first look at a gas in ", dim, "D");
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  compare_on_warped_mesh<1>();
  compare_on_warped_mesh<2>();
  compare_on_warped_mesh<3>();
}
