// A host's Stepper: against exact solutions, and against a RungeKutta with a Limiter.

#include <fvsdg/fvsdg.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/time_stepping.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

#include "checks.h"

using namespace dealii;

namespace
{
  struct Line
  {
    explicit Line(const unsigned int n_components) : dofs(triangulation)
    {
      GridGenerator::subdivided_hyper_cube(triangulation, 40);
      dofs.distribute_dofs(FESystem<1>(FE_DGP<1>(2), n_components));
      u.reinit(dofs.n_dofs());
    }

    const MappingQ<1> mapping{1};
    Triangulation<1> triangulation;
    DoFHandler<1> dofs;
    Vector<double> u;
  };

  void sod(const fvsdg::Position &x, double, double *state)
  {
    state[0] = x[0] < 0.5 ? 1 : 0.125;
    state[1] = 0;
    state[2] = x[0] < 0.5 ? 2.5 : 0.25;
  }

  // Until a wave arrives, the walls push on Sod's tube with the pressures 1 and 0.1.
  void test_tube()
  {
    Line line(3);
    auto &[mapping, triangulation, dof_handler, u] = line;
    const fvsdg::Euler<1> euler;
    const fvsdg::Field initial_state{sod};
    const double end = 0.1;

    fvsdg::Stepper<1>::AdditionalData data;
    data.boundaries.elsewhere = fvsdg::BoundaryType::wall;
    data.limiter = fvsdg::IsL2();
    fvsdg::Stepper<1> stepper(mapping, dof_handler, euler, fvsdg::StegerWarming(), data);
    stepper.project(initial_state, u);
    stepper.limit(u);
    for (double t = 0; t < end;)
      t = stepper.step(u, t, end);
    check_near(stepper.totals(u)[0], 0.5625, 1e-14, "the mass");
    check_near(stepper.totals(u)[1], 0.9 * end, 1e-8, "the momentum");
    const std::vector<bool> troubled = stepper.troubled_cells();
    check(std::count(troubled.begin(), troubled.end(), true) > 0 && !troubled[0], "the troubled cells");

    Vector<double> by_parts(u.size());
    stepper.project(initial_state, by_parts);
    fvsdg::RungeKutta<Vector<double>> rk(data.scheme);
    rk.add_stage_postprocessor(fvsdg::Limiter<1>(mapping, dof_handler, euler));
    for (double t = 0; t < end;)
      t = rk.evolve_one_time_step(stepper, t,
                                  std::min(stepper.stable_step(by_parts, t, data.scheme), end - t), by_parts);
    by_parts -= u;
    check_near(by_parts.linfty_norm(), 0, 1e-12, "against a RungeKutta with a Limiter");

    check_refused([&] { stepper.step(line.u, end, end); }, "cannot end");
    passed("A tube");
  }

  // Sod's tube by Kennedy, Carpenter and Lewis' scheme with two registers, as step-67 has it.
  void test_low_storage()
  {
    Line line(3);
    auto &[mapping, triangulation, dof_handler, solution] = line;
    const fvsdg::Euler<1> euler;
    const fvsdg::DGOperator<1> dg(mapping, dof_handler, euler, fvsdg::LocalLaxFriedrichs());
    fvsdg::Limiter<1> limiter(mapping, dof_handler, euler);
    std::vector<double> a, b, c;
    TimeStepping::LowStorageRungeKutta<Vector<double>>(TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4)
      .get_coefficients(a, b, c);
    const auto perform_stage = [&dg](const double time, const double for_solution, const double for_next,
                                     Vector<double> &u, Vector<double> &next)
    {
      const Vector<double> rate = dg(time, next);
      (next = u).add(for_next, rate);
      u.add(for_solution, rate);
    };

    dg.project({sod}, solution);
    Vector<double> next;
    for (double time = 0, step = 0; time < 0.2; time += step)
    {
      step = std::min(dg.stable_step(solution, time), 0.2 - time);
      next = solution;
      for (unsigned int i = 0; i < b.size(); ++i)
      {
        const bool is_last = i + 1 == b.size();
        perform_stage(time + c[i] * step, b[i] * step, is_last ? 0 : a[i] * step, solution, next);
        if (is_last)
          limiter(solution, {time + step, step});
        else
          limiter(next, {time + c[i + 1] * step, step, false});
      }
    }

    // The exact densities beside the contact are from Toro's table 4.3. A cell's first entry is its mean.
    const auto density = [&line](const unsigned int cell) { return line.u[9 * cell]; };
    check_near(density(23), 0.42632, 0.005, "the density before the contact");
    check_near(density(31), 0.26557, 0.005, "the density behind the shock");
    double variation = 0;
    for (unsigned int cell = 1; cell < 40; ++cell)
      variation += std::abs(density(cell) - density(cell - 1));
    check_near(variation, 0.875, 0.02, "the total variation");
    passed("A low-storage scheme");
  }

  // The same tube. What the host changes must count, and what it leaves alone must keep its subcells.
  void test_subcells()
  {
    Line line(3);
    const fvsdg::Euler<1> euler;
    const auto tube = [](const double jump)
    {
      return fvsdg::Field{[jump](const fvsdg::Position &x, double, double *state)
                          {
                            state[0] = x[0] < jump ? 1 : 0.125;
                            state[1] = 0;
                            state[2] = x[0] < jump ? 2.5 : 0.25;
                          }};
    };
    fvsdg::Stepper<1>::AdditionalData data;
    data.boundaries.elsewhere = fvsdg::BoundaryType::wall;
    data.limiter = fvsdg::Subcells();
    fvsdg::Stepper<1> stepper(line.mapping, line.dofs, euler, fvsdg::StegerWarming(), data);

    // The jump lies between two of a cell's five subcells.
    stepper.start(tube(0.51), line.u);
    check(!stepper.subcell_means().empty(), "subcells at the start");
    for (const fvsdg::SubcellMean &subcell : stepper.subcell_means())
      check_near(subcell.state[0], subcell.centre[0] < 0.51 ? 1 : 0.125, 1e-14, "a subcell's density");
    double t = stepper.step(line.u, 0, 1e-9);
    for (const fvsdg::SubcellMean &subcell : stepper.subcell_means())
      check_near(subcell.state[0], subcell.centre[0] < 0.51 ? 1 : 0.125, 1e-6, "the same after an instant");

    line.u *= 2;
    while (t < 0.1)
      t = stepper.step(line.u, t, 0.1);
    check_near(stepper.totals(line.u)[0], 2 * (0.51 + 0.49 * 0.125), 1e-14, "the doubled mass");
    check_near(stepper.totals(line.u)[1], 2 * 0.9 * (0.1 - 0.5e-9), 1e-8, "the momentum");

    check_refused([&] { fvsdg::Limiter<1>(line.mapping, line.dofs, euler, fvsdg::Subcells()); }, "Stepper");
    passed("Subcells");
  }

  void test_failure()
  {
    Line line(1);
    fvsdg::Stepper<1>::AdditionalData data;
    data.source = {[](const fvsdg::Position &, const double t, const double *, double *s)
                   { *s = std::sqrt(-t); }};
    fvsdg::Stepper<1> stepper(line.mapping, line.dofs, fvsdg::Burgers<1>(), fvsdg::Roe(), data);
    stepper.project({[](const fvsdg::Position &, double, double *state) { *state = 1; }}, line.u);
    const Vector<double> before = line.u;
    std::string message;
    try
    {
      stepper.step(line.u, 0, 1);
    }
    catch (const fvsdg::ExcRunFailed &failure)
    {
      message = failure.what();
    }
    check(message.find("source") != std::string::npos && line.u == before, "a failed step: ", message);
    passed("A failed step leaves the vector alone");
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  test_tube();
  test_low_storage();
  test_subcells();
  test_failure();
}
