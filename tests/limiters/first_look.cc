// The first look at a gas in one piece against the one that serves any equation.

#include "limiters/first_look.h"
#include "grid/make_grid.h"
#include <fvsdg/equations/euler.h>
#include <fvsdg/internal/make_model.h>

#include <deal.II/grid/grid_generator.h>

#include <random>

#include "checks.h"

using namespace fvsdg;
using namespace fvsdg::internal;

/// Means from rest to Mach 30, a few of them without pressure, and variations from 1e-9 to 1 of them.
template <int dim>
std::vector<Pack> random_modes(const unsigned int n_modes, const double gamma, std::mt19937 &random)
{
  const auto draw = [&](const double low, const double high)
  { return make_pack([&](unsigned int) { return std::uniform_real_distribution<>(low, high)(random); }); };
  const double speed = std::pow(10, draw(-1, 1.5)[0]), variation = std::pow(10, draw(-9, 0)[0]);
  Values<Pack, dim + 2> primitive;
  primitive[0] = draw(0.1, 10);
  for (int d = 0; d < dim; ++d)
    primitive[1 + d] = draw(-speed, speed);
  primitive[dim + 1] = primitive[0] * draw(-0.05, 1);
  const auto mean = Euler<dim>(gamma).to_conserved(primitive);

  std::vector<Pack> modes;
  for (int c = 0; c < dim + 2; ++c)
    for (unsigned int m = 0; m < n_modes; ++m)
      modes.push_back(m == 0 ? mean[c] : mean[c] * draw(-variation, variation));
  return modes;
}

/// Passes for another indicator than the automatic one, and so gets the general look.
class Disguised final : public Detector
{
public:
  explicit Disguised(Detector &detector) : detector(detector) {}
  Pack may_be_troubled(const Pack *conserved) override { return detector.may_be_troubled(conserved); }
  Pack is_troubled() override { return detector.is_troubled(); }

private:
  Detector &detector;
};

template <int dim>
void compare(const dealii::Triangulation<dim> &mesh, const unsigned int degree, const double gamma)
{
  const ReferenceCell shape{dim, !mesh.all_reference_cells_are_hyper_cube()};
  const auto grid =
    make_grid<dim>(mesh.get_reference_cells()[0].template get_default_linear_mapping<dim, dim>(), mesh,
                   owned_cells<dim>(mesh), std::make_shared<Basis>(shape, degree));
  const auto physics = GridPhysics::create({grid, make_model(Euler<dim>(gamma))});
  const LimiterSettings settings;
  const InvariantSet set(*physics->equation);
  PackView view(*physics, settings);
  const auto detector = make_automatic_detector(view);
  Disguised disguised(*detector);
  const auto general = make_first_look(view, &disguised, true),
             own = make_first_look(view, detector.get(), true);
  const FirstLook &one = *general, &other = *own;
  check(typeid(one) != typeid(other), "Euler has a first look of its own");

  std::mt19937 random(degree);
  std::array<std::array<unsigned int, 2>, 3> counts{};
  for (unsigned int round = 0; round < 3000; ++round)
  {
    const std::vector<Pack> modes = random_modes<dim>(grid->n_modes(), gamma, random);
    const unsigned int pack = round % grid->packs.size();
    const FirstLook::Findings found = own->at(pack, set, modes.data()),
                              expected = general->at(pack, set, modes.data());
    check(found.has_bad_mean == expected.has_bad_mean && found.may_leave_set == expected.may_leave_set,
          "both find the same bounds");
    check(found.may_be_troubled == expected.may_be_troubled, "both find the same suspects");
    auto *count = counts.data();
    for (const unsigned int lanes :
         std::array<unsigned int, 3>{{found.has_bad_mean, found.may_leave_set, found.may_be_troubled}})
    {
      for (unsigned int l = 0; l < n_lanes; ++l)
        ++(*count)[lanes >> l & 1];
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
  dealii::Triangulation<dim> triangles;
  if constexpr (dim == 2)
    dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangles, 2);
  for (const unsigned int degree : {1, 2, 4})
    for (const double gamma : {1.01, 1.4, 3.})
    {
      compare(mesh, degree, gamma);
      if constexpr (dim == 2)
        compare(triangles, degree, gamma);
    }
  passed("the first look at a gas in ", dim, "D");
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  compare_on_warped_mesh<1>();
  compare_on_warped_mesh<2>();
  compare_on_warped_mesh<3>();
}
