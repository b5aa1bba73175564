// A host's own MatrixFree::loop with FE_DGP on p4est, with fvsdg's flux and limiter: a blast in a box.

#include <fvsdg/fvsdg.h>
#include <fvsdg/matrix_free/evaluation.h>
#include <fvsdg/matrix_free/inverse_mass_matrix.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

using namespace dealii;
using Solution = LinearAlgebra::distributed::Vector<double>;
using Array = VectorizedArray<double>;
using Range = std::pair<unsigned int, unsigned int>;

constexpr int dim = 2, degree = 2, n = dim + 2;
const fvsdg::Euler<dim> euler(1.4);
const fvsdg::StegerWarming flux;

void on_cells(const MatrixFree<dim> &data, Solution &rate, const Solution &u, const Range &range)
{
  fvsdg::DGPEvaluation<dim, degree, degree + 1, n> cell(data);
  for (unsigned int batch = range.first; batch < range.second; ++batch)
  {
    cell.reinit(batch);
    cell.gather_evaluate(u, EvaluationFlags::values);
    for (const unsigned int q : cell.quadrature_point_indices())
    {
      Tensor<1, n, Tensor<1, dim, Array>> fluxes;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const auto along = euler.flux(cell.get_value(q), Point<dim, Array>::unit_vector(d));
        for (unsigned int c = 0; c < n; ++c)
          fluxes[c][d] = along[c];
      }
      cell.submit_gradient(fluxes, q);
    }
    cell.integrate_scatter(EvaluationFlags::gradients, rate);
  }
}

// Beyond a wall lies the mirror image.
template <bool is_wall>
void on_faces(const MatrixFree<dim> &data, Solution &rate, const Solution &u, const Range &range)
{
  fvsdg::DGPFaceEvaluation<dim, degree, degree + 1, n> inner(data, true), outer(data, is_wall);
  for (unsigned int batch = range.first; batch < range.second; ++batch)
  {
    for (auto *side : {&inner, &outer})
    {
      side->reinit(batch);
      side->gather_evaluate(u, EvaluationFlags::values);
    }
    for (const unsigned int q : inner.quadrature_point_indices())
    {
      const Tensor<1, dim, Array> normal = inner.normal_vector(q);
      Tensor<1, n, Array> beyond = outer.get_value(q);
      if (is_wall)
        beyond = euler.wall_state(beyond, normal);
      const Tensor<1, n, Array> passing = flux(euler, inner.get_value(q), beyond, normal);
      inner.submit_value(-passing, q);
      outer.submit_value(passing, q);
    }
    inner.integrate_scatter(EvaluationFlags::values, rate);
    if (!is_wall)
      outer.integrate_scatter(EvaluationFlags::values, rate);
  }
}

void initial_state(const fvsdg::Position &x, double /*time*/, double *u)
{
  const double state[n] = {1, 0, 0, x[0] < 0.25 && x[1] < 0.25 ? 25 : 2.5};
  std::copy_n(state, n, u);
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<dim> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(triangulation, 8);
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->center().norm() < 0.5)
      cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(FESystem<dim>(FE_DGP<dim>(degree), n));

  MatrixFree<dim> data;
  MatrixFree<dim>::AdditionalData wanted;
  wanted.mapping_update_flags_inner_faces = wanted.mapping_update_flags_boundary_faces =
    update_normal_vectors;
  data.reinit(mapping, dofs, AffineConstraints<double>(), QGauss<1>(degree + 1), wanted);
  const fvsdg::DGPInverseMassMatrix<dim> inverse_mass(data);
  const auto right_hand_side = [&](double /*time*/, const Solution &state)
  {
    Solution rate(state.get_partitioner());
    data.loop<Solution, Solution>(on_cells, on_faces<false>, on_faces<true>, rate, state);
    inverse_mass.vmult(rate, rate);
    return rate;
  };

  // fvsdg's own operator projects, finds the step, and in the end checks the loop.
  const fvsdg::DGOperator<dim> dg(data, euler, flux, {{{}, fvsdg::BoundaryType::wall}, {}});
  fvsdg::RungeKutta<Solution> rk(fvsdg::Scheme::tvd_rk3);
  rk.add_stage_postprocessor(fvsdg::Limiter<dim>(mapping, dofs, euler));
  Solution u(data.get_vector_partitioner());
  dg.project({initial_state}, u);
  const double energy = dg.totals(u)[3];
  for (double t = 0; t < 0.1;)
    t = rk.evolve_one_time_step(right_hand_side, t, dg.stable_step(u, t), u);

  const double gap = (right_hand_side(0, u) -= dg(0, u)).l2_norm() / dg(0, u).l2_norm();
  return gap < 1e-11 && std::abs(dg.totals(u)[3] / energy - 1) < 1e-13 ? 0 : 1;
}
