// DGOperator, Limiter, Transfer and RungeKutta as a host uses them. The run on one rank with a plain vector
// is checked against FEValues, and all other vectors, numberings and partitions against that run.

#include "hosts.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace
{
  /// Calls `visit(host)` with the DoFs as distributed, with shuffled cells, all shuffled, and by component.
  template <typename Visit>
  void for_each_numbering(const Visit &visit)
  {
    Host host(true);
    visit(host);
    host.shuffle(host.dofs.get_fe().n_dofs_per_cell());
    visit(host);
    host.shuffle(1);
    visit(host);
    DoFRenumbering::component_wise(host.dofs);
    visit(host);
  }

  void test_operator(const Host &twin)
  {
    const Vector<double> u = projected(twin, smooth);
    for (const unsigned int n_points : {3, 4})
    {
      const Vector<double> expected =
        operator_by_hand(twin.mapping, twin.dofs, QGauss<2>(n_points), QGauss<2>(5), QGauss<1>(n_points), u);
      Host host(true);
      for (unsigned int round = 0; round < 2; ++round, host.shuffle(1))
      {
        MatrixFree<2> matrix_free;
        AffineConstraints<double> constraints;
        constraints.close();
        matrix_free.reinit(host.mapping, host.dofs, constraints, QGauss<1>(n_points));
        const Operator dg(matrix_free, euler, fvsdg::StegerWarming(), walls());
        host.for_each_vector(twin, u,
                             [&](const std::string &name, const auto &v)
                             { host.compare(dg(0., v), twin, expected, 1e-11, "the operator, " + name); });
      }
    }
    passed("The operator agrees with FEValues on curved cells with hanging faces");
  }

  void test_triangles()
  {
    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 3);
    const MappingFE<2> mapping(FE_SimplexP<2>(1));
    DoFHandler<2> dofs(triangulation);
    dofs.distribute_dofs(FESystem<2>(FE_SimplexDGP<2>(2), 4));
    const Operator dg(mapping, dofs, euler, fvsdg::StegerWarming(), walls());
    Vector<double> u(dofs.n_dofs());
    dg.project(field(smooth), u);
    const QWitherdenVincentSimplex<2> rule(3);
    Vector<double> difference = operator_by_hand(mapping, dofs, rule, rule, QGauss<1>(3), u);
    difference -= dg(0., u);
    check_near(difference.linfty_norm(), 0, 1e-10, "the operator on triangles");

    dg.project(field(jump), u);
    const double mass = dg.totals(u)[0];
    check(*std::min_element(u.begin(), u.end()) < -0.01, "the jump does not undershoot");
    Limiter(mapping, dofs, euler)(u);
    check_near(dg.totals(u)[0], mass, 1e-14, "the mass on triangles");
    for (unsigned int i = 0; i < u.size(); ++i)
      check(dofs.get_fe().system_to_component_index(i % 24).first > 0 || u[i] > 0, "a density is negative");
    passed("Triangles");
  }

  void test_norms(const Host &twin)
  {
    const Operator dg = operator_of(twin);
    Vector<double> u(twin.dofs.n_dofs());
    dg.project(Functions::ConstantFunction<2>(std::vector<double>{2, 0, 0, 5}), u);
    const fvsdg::ErrorNorms norms = dg.error_norms(Functions::ZeroFunction<2>(4), u)[3];
    check_near(norms.L1, 5 * 3 * M_PI, 0.01, "L1");
    check_near(norms.L2, 5 * std::sqrt(3 * M_PI), 0.01, "L2");
    check_near(norms.Linf, 5, 1e-12, "Linf");
    check_near(dg.totals(u)[0], 0.4 * norms.L1, 1e-12, "the mass");
    passed("Projection, norms and totals");
  }

  void test_limiter(const Host &twin)
  {
    const Vector<double> u = projected(twin, jump);
    Vector<double> expected = u;
    Limiter alone(twin.mapping, twin.dofs, euler);
    alone(expected);
    const std::vector<bool> troubled = alone.troubled_cells();
    const unsigned int n_troubled = std::count(troubled.begin(), troubled.end(), true);
    check(n_troubled > 3 && n_troubled < troubled.size() - 3, n_troubled, " cells are troubled");
    Vector<double> change = integrals_by_hand(twin.mapping, twin.dofs, expected);
    change -= integrals_by_hand(twin.mapping, twin.dofs, u);
    check_near(change.linfty_norm(), 0, 1e-14, "the change of a cell's integral");

    for_each_numbering(
      [&](const Host &host)
      {
        Limiter limiter(host.mapping, host.dofs, euler);
        host.for_each_vector(twin, u,
                             [&](const std::string &name, auto &v)
                             {
                               limiter(v);
                               host.compare(v, twin, expected, 0, "the limiter, " + name);
                             });
        const std::vector<bool> found = limiter.troubled_cells();
        for (const auto &cell : host.triangulation->active_cell_iterators())
          check(found[cell->active_cell_index()] ==
                  (cell->is_locally_owned() && troubled[twin.cell_at(cell->center())->active_cell_index()]),
                "troubled cell ", cell->id());
      });
    passed("The limiter gives the same bits for every vector, numbering and partition");
  }

  void test_some_components(const Host &twin)
  {
    const Vector<double> start = projected(twin, jump);
    Vector<double> expected = start;
    Limiter(twin.mapping, twin.dofs, euler)(expected);

    DoFHandler<2> dofs(*twin.triangulation);
    dofs.distribute_dofs(FESystem<2>(FE_Q<2>(1), 1, FE_DGP<2>(2), 4));
    const auto beside_sevens = [&](const Vector<double> &gas)
    {
      Vector<double> all(dofs.n_dofs()), own(24), local(28);
      for (const auto &cell : dofs.active_cell_iterators())
      {
        twin.cell_at(cell->center())->get_dof_values(gas, own);
        local = 7;
        std::copy(own.begin(), own.end(), local.begin() + 4);
        cell->set_dof_values(local, all);
      }
      return all;
    };
    Vector<double> u = beside_sevens(start);
    Limiter(twin.mapping, dofs, euler, fvsdg::IsL2(), {}, 0,
            ComponentMask(std::vector{false, true, true, true, true}))(u);
    check(u == beside_sevens(expected), "the limiter on some components");
    check_refused([&] { Limiter(twin.mapping, dofs, euler, fvsdg::IsL2(), {}, 0, ComponentMask(5, true)); },
                  "ComponentMask has 5");
  }

  /// The least of `quantity(state)` at the nodes, and at the Gauss points of cells and faces.
  template <typename Quantity>
  double least(const Host &host, const Vector<double> &u, const Quantity &quantity)
  {
    double result = 1e300;
    std::vector<Vector<double>> states(9, Vector<double>(host.dofs.get_fe().n_components()));
    const QGauss<1> gauss(3);
    const QGaussLobatto<1> lobatto(3);
    for (const auto &rule : {QAnisotropic<2>(gauss, gauss), QAnisotropic<2>(gauss, lobatto),
                             QAnisotropic<2>(lobatto, gauss), QAnisotropic<2>(lobatto, lobatto)})
    {
      FEValues<2> values(host.mapping, host.dofs.get_fe(), rule, update_values);
      for (const auto &cell : host.dofs.active_cell_iterators())
      {
        values.reinit(cell);
        values.get_function_values(u, states);
        for (const Vector<double> &state : states)
          result = std::min(result, quantity(state));
      }
    }
    return result;
  }

  void test_tensor_element(const Host &twin, const FiniteElement<2> &element)
  {
    const Host host(false, element);
    const auto embedded = [&](const Vector<double> &u)
    {
      FEValues<2> values(twin.mapping, twin.dofs.get_fe(), QGauss<2>(3), update_values);
      return project_by_hand(host.mapping, host.dofs,
                             [&](const Cell &cell, const auto &, const unsigned int q)
                             {
                               values.reinit(twin.cell_at(cell->center()));
                               return states_at(values, u)[q];
                             });
    };
    fvsdg::LimiterSettings unbounded;
    unbounded.preserve_bounds = false;
    Vector<double> modal = projected(twin, jump), u = embedded(modal);
    Limiter(twin.mapping, twin.dofs, euler, fvsdg::IsL2(), unbounded)(modal);
    Limiter(host.mapping, host.dofs, euler, fvsdg::IsL2(), unbounded)(u);
    u -= embedded(modal);
    check_near(u.linfty_norm(), 0, 1e-12, "limited data of total degree 2");

    const auto at_point = [](const Cell &, const FEValues<2> &values, const unsigned int q)
    { return jump(values.quadrature_point(q)[0], values.quadrature_point(q)[1]); };
    const Vector<double> start = project_by_hand(host.mapping, host.dofs, at_point);
    const auto margin = [](const Vector<double> &w)
    { return std::min(w[0], euler.to_primitive(State::from(w))[3]); };
    check(least(host, start, margin) < 0, "the data are admissible as they are");
    for (const fvsdg::LimiterType &type :
         {fvsdg::LimiterType(fvsdg::IsL2()), fvsdg::LimiterType(fvsdg::NoLimiter())})
    {
      Limiter(host.mapping, host.dofs, euler, type)(u = start);
      check(least(host, u, margin) > 0, "density or pressure is negative");
      Vector<double> change = integrals_by_hand(host.mapping, host.dofs, u);
      change -= integrals_by_hand(host.mapping, host.dofs, start);
      check_near(change.linfty_norm(), 0, 1e-14, "the change of a cell's integral");
      Vector<double> before(36), after(36);
      for (const auto &cell : host.dofs.active_cell_iterators())
      {
        cell->get_dof_values(start, before);
        cell->get_dof_values(u, after);
        check(cell->center()[1] > -1.4 || before == after, "a cell far from the jump has changed");
      }
    }

    const Host scalar(false, element, 1);
    u = project_by_hand(scalar.mapping, scalar.dofs, at_point);
    fvsdg::LimiterSettings settings;
    settings.range = std::array<double, 2>{{0., 1.05}};
    const auto room = [](const Vector<double> &w) { return std::min(w[0], 1.05 - w[0]); };
    check(least(scalar, u, room) < -0.05, "the scalar is in its range as it is");
    Limiter(scalar.mapping, scalar.dofs, fvsdg::Advection<2>(field(smooth)), fvsdg::NoLimiter(), settings)(u);
    check_near(least(scalar, u, room), 0, 1e-14, "the scalar's distance from its bounds");
    passed("The limiter on ", element.get_name());
  }

  template <typename VectorType>
  void advance(const Host &host, const fvsdg::Scheme scheme, VectorType &u)
  {
    const Operator dg = operator_of(host);
    Limiter limiter(host.mapping, host.dofs, euler);
    fvsdg::RungeKutta<VectorType> rk(scheme);
    rk.add_stage_postprocessor(limiter);
    limiter(u);
    const double t = rk.evolve_one_time_step(dg, 0, dg.stable_step(u), u);
    rk.evolve_one_time_step(dg, t, dg.stable_step(u, t), u);
    rk.undo_step(u);
  }

  void test_stepping(const Host &twin)
  {
    const Operator dg = operator_of(twin);
    Vector<double> ours = projected(twin, smooth), theirs = ours, plain = ours;
    const double step = dg.stable_step(ours);
    fvsdg::RungeKutta<Vector<double>> rk;
    rk.evolve_one_time_step(dg, 0, step, ours);
    rk.evolve_one_time_step([&](const double t, const Vector<double> &u) { return dg(t, u); }, 0, step,
                            plain);
    TimeStepping::ExplicitRungeKutta<Vector<double>>(TimeStepping::SSP_THIRD_ORDER)
      .evolve_one_time_step(dg, 0, step, theirs);
    twin.compare(ours, twin, theirs, 1e-14, "against deal.II's integrator");
    twin.compare(plain, twin, theirs, 1e-14, "without stages");

    const Vector<double> start = projected(twin, jump);
    Host host(true);
    for (const fvsdg::Scheme scheme : {fvsdg::Scheme::tvd_rk3, fvsdg::Scheme::ssprk104})
    {
      Vector<double> expected = start;
      advance(twin, scheme, expected);
      host.for_each_vector(twin, start,
                           [&](const std::string &name, auto &u)
                           {
                             advance(host, scheme, u);
                             host.compare(u, twin, expected, 1e-12, "a step, " + name);
                           });
      host.shuffle(1);
    }
    passed("Runge-Kutta steps on every vector");
  }

  /// Refines on the left, and coarsens the fine cells at the top.
  void adapt(Host &host)
  {
    for (const auto &cell : host.triangulation->active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] < -0.5)
        cell->set_refine_flag();
      else if (cell->is_locally_owned() && cell->level() == 2 && cell->center()[1] > 0)
        cell->set_coarsen_flag();
    host.triangulation->execute_coarsening_and_refinement();
    host.dofs.distribute_dofs(FESystem<2>(FE_DGP<2>(2), 4));
  }

  template <typename VectorType>
  void check_transfer(const Host &twin, const Vector<double> &start, const Host &new_twin,
                      const Vector<double> &expected, const unsigned int run)
  {
    Host host(true);
    host.shuffle(run);
    VectorType u(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    host.match(twin, [&](const auto i, const auto j) { u[i] = start[j]; });
    u.compress(VectorOperation::insert);
    fvsdg::Transfer<2> transfer(host.mapping, host.dofs, euler);
    check_refused([&] { transfer.interpolate(u); }, "prepare()");
    VectorType twice = u;
    twice *= 2;
    std::vector<VectorType *> both{&u, &twice};
    transfer.prepare(both);
    check_refused([&] { transfer.prepare(u); }, "one vector");
    adapt(host);
    host.shuffle(run);
    check_refused([&] { transfer.interpolate(u); }, "given 2 vectors");
    check_refused([&] { transfer.interpolate(both); }, "The vector owns");
    u.reinit(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    twice.reinit(u);
    transfer.interpolate(both);
    twice /= 2;
    host.compare(twice, new_twin, expected, 1e-13, "the second vector");
    host.compare(u, new_twin, expected, 1e-13, "the transfer");
  }

  void test_transfer(const Host &twin)
  {
    const Vector<double> start = projected(twin, smooth);
    Host adapted(false);
    fvsdg::Transfer<2> transfer(adapted.mapping, adapted.dofs, euler);
    transfer.prepare(start);
    adapt(adapted);
    Vector<double> u(adapted.dofs.n_dofs());
    transfer.interpolate(u);
    check_near(integrals_by_hand(adapted.mapping, adapted.dofs, u).mean_value() * u.size(),
               integrals_by_hand(twin.mapping, twin.dofs, start).mean_value() * start.size(), 1e-11,
               "totals");
    const auto error = [](const Host &host, const Vector<double> &v)
    { return operator_of(host).error_norms(field(smooth), v)[0].L2; };
    check(error(adapted, u) < 1.5 * error(twin, start), "the error has grown to ", error(adapted, u));
    for (const unsigned int run : {1, 24})
    {
      check_transfer<Native>(twin, start, adapted, u, run);
      check_transfer<Trilinos>(twin, start, adapted, u, run);
    }
    passed("The transfer keeps totals, for every vector, numbering and partition");
  }

  void test_step_from_rest()
  {
    const Host host(false, FE_DGP<2>(2), 1);
    const Vector<double> u(host.dofs.n_dofs());
    const auto step_with = [&](const std::function<double(double)> &factor, const double time)
    {
      const fvsdg::Advection<2> wind({[](const fvsdg::Position &, double, double *a) { a[0] = a[1] = 1; }},
                                     factor);
      return Operator(host.mapping, host.dofs, wind, fvsdg::StegerWarming()).stable_step(u, time);
    };
    // With the speed t, the step s has to meet s · s ≤ the step at speed 1.
    const double steady = step_with({}, 0);
    for (const double time : {0., 1e-14})
      check_near(step_with([](const double t) { return t; }, time) / std::sqrt(steady), 0.75, 0.25,
                 "from rest");
    check(std::isfinite(step_with([](double) { return 0.; }, 0)), "the step at rest is not finite");
    passed("Steps for a velocity that is zero now");
  }

  void test_mistakes()
  {
    const Host continuous(true, FE_Q<2>(1)), tensor(true, FE_DGQ<2>(1)), short_of_one(true, FE_DGP<2>(1), 3),
      high(true, FE_DGP<2>(9));
    check_refused([&] { Limiter(continuous.mapping, continuous.dofs, euler); }, "does not fit");
    check_refused([&] { operator_of(tensor); }, "needs FE_DGP");
    check_refused([&] { operator_of(short_of_one); }, "has 4 components");
    check_refused([&] { operator_of(high); }, "egree");
    check_refused([&] { Operator(MatrixFree<2>(), euler, fvsdg::StegerWarming()); }, "reinit()");
    check_refused([&] { Limiter(tensor.mapping, tensor.dofs, euler, fvsdg::CustomLimiter()); },
                  "needs a function");

    Host host(true);
    Operator dg = operator_of(host);
    Limiter limiter(host.mapping, host.dofs, euler);
    Vector<double> wrong(7);
    Native u(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    check_refused([&] { limiter(wrong); }, "owns 7 of 7");
    check_refused([&] { dg.project(Functions::ZeroFunction<2>(), u); }, "the function has 1");
    host.shuffle(1);
    check_refused([&] { limiter(u); }, "has changed");
    host.triangulation->refine_global();
    check_refused([&] { dg(0., u); }, "has changed");
    check_refused([&] { dg.reinit(host.mapping, host.dofs); }, "distribute_dofs()");
    host.dofs.distribute_dofs(FESystem<2>(FE_DGP<2>(1), 4));
    dg.reinit(host.mapping, host.dofs);
    check_refused([&] { dg(0., u); }, "The vector owns");
    passed("Mistakes are named");
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const Host twin(false);
  test_operator(twin);
  test_triangles();
  test_norms(twin);
  test_limiter(twin);
  test_some_components(twin);
  test_tensor_element(twin, FE_DGQ<2>(2));
  test_tensor_element(twin, FE_DGQLegendre<2>(2));
  test_stepping(twin);
  test_transfer(twin);
  test_step_from_rest();
  test_mistakes();
}
