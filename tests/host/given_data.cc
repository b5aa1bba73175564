// A host's boundary states, sources and bottoms, in 1D, 2D and 3D, on solutions that the scheme has exactly.

#include "checks.h"

#include <fvsdg/equations/from_flux.h>
#include <fvsdg/fvsdg.h>

#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

using namespace dealii;

namespace
{
  /// The largest error after some limited steps on a unit box with one finer corner.
  template <typename E>
  double error_of_run(const E &equation, const typename fvsdg::DGOperator<E::dimension>::AdditionalData &data,
                      const fvsdg::Field &exact)
  {
    constexpr int dim = E::dimension;
    Triangulation<dim> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, 3);
    triangulation.begin_active()->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
    DoFHandler<dim> dofs(triangulation);
    dofs.distribute_dofs(FESystem<dim>(FE_DGP<dim>(2), E::n_components));
    const MappingQ<dim> mapping(1);

    const fvsdg::DGOperator<dim> dg(mapping, dofs, equation, fvsdg::LocalLaxFriedrichs(), data);
    fvsdg::RungeKutta<Vector<double>> rk;
    rk.add_stage_postprocessor(fvsdg::Limiter<dim>(mapping, dofs, equation));
    Vector<double> u(dofs.n_dofs());
    dg.project(exact, u);
    double time = 0, error = 0;
    for (unsigned int step = 0; step < 10; ++step)
      time = rk.evolve_one_time_step(dg, time, dg.stable_step(u, time), u);
    for (const fvsdg::ErrorNorms &norms : dg.error_norms(exact, u, time))
      error = std::max(error, norms.Linf);
    return error;
  }

  /// Neither the inflow nor the source says that it depends on time.
  template <int dim>
  void test_unsteady_data()
  {
    const fvsdg::Advection<dim> advection(
      {[](const fvsdg::Position &, double, double *velocity) { std::fill_n(velocity, dim, 1.); }, false});
    const fvsdg::Field ramp{[](const fvsdg::Position &x, const double t, double *u)
                            { *u = x[0] + x[1] + x[2] - dim * t; }};
    typename fvsdg::DGOperator<dim>::AdditionalData inflow, heated;
    // In 1D the right end has an id of its own.
    for (types::boundary_id id = 0; id < (dim == 1 ? 2 : 1); ++id)
      inflow.boundaries.parts.push_back({id, fvsdg::BoundaryType::prescribed, ramp});
    check_near(error_of_run(advection, inflow, ramp), 0, 1e-12, "the ramp in ", dim, "D");

    heated.source = {[](const fvsdg::Position &, const double t, const double *, double *s) { *s = 2 * t; }};
    const fvsdg::Field warmth{[](const fvsdg::Position &, const double t, double *u) { *u = 1 + t * t; }};
    check_near(error_of_run(advection, heated, warmth), 0, 1e-12, "the source in ", dim, "D");
  }

  void test_lake()
  {
    const auto elevation = [](const fvsdg::Position &x) { return 0.5 * x[0] * x[1]; };
    const fvsdg::ShallowWater<2> water(
      9.81, {[=](const fvsdg::Position &x, double, double *b) { *b = elevation(x); }});
    fvsdg::DGOperator<2>::AdditionalData data;
    data.boundaries.elsewhere = fvsdg::BoundaryType::wall;
    const fvsdg::Field lake{[=](const fvsdg::Position &x, double, double *u)
                            {
                              u[0] = 1 - elevation(x);
                              u[1] = u[2] = 0;
                            }};
    check_near(error_of_run(water, data, lake), 0, 1e-12, "the lake");
    passed("A lake stays at rest");
  }

  struct Sound : fvsdg::Equation<1, 2>
  {
    static std::vector<std::string> conserved_names() { return {"pressure", "velocity"}; }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      return {{{u[1] * normal[0], u[0] * normal[0]}}};
    }
  };

  void test_wall_without_mirror_image()
  {
    const fvsdg::Field calm{[](const fvsdg::Position &, double, double *u)
                            {
                              u[0] = 1;
                              u[1] = 0;
                            }};
    fvsdg::DGOperator<1>::AdditionalData data;
    data.boundaries = {{{0, fvsdg::BoundaryType::far_field, calm}}, fvsdg::BoundaryType::wall};
    const auto error = [&] { return error_of_run(fvsdg::FromFlux<Sound>(), data, calm); };
    check_refused(error, "wall_state");
    data.boundaries.parts.push_back({1, fvsdg::BoundaryType::far_field, calm});
    check_near(error(), 0, 1e-12, "calm air with no face left to the wall");
    passed("A wall needs a mirror image");
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  test_unsteady_data<1>();
  test_unsteady_data<2>();
  test_unsteady_data<3>();
  passed("Given data are unsteady by default");
  test_lake();
  test_wall_without_mirror_image();
}
