// A host's own MatrixFree::loop with FE_DGP on an adaptive p4est mesh, with fvsdg's flux and limiter. A blast
// wave runs through a closed box.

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
  u[0] = 1;
  u[1] = u[2] = 0;
  u[3] = x[0] < 0.25 && x[1] < 0.25 ? 25 : 2.5;
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<dim> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(triangulation, 8);
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dof_handler(triangulation);
  MatrixFree<dim> data;
  std::optional<fvsdg::DGPInverseMassMatrix<dim>> inverse_mass;
  Solution u;
  const auto set_up = [&]
  {
    dof_handler.distribute_dofs(FESystem<dim>(FE_DGP<dim>(degree), n));
    MatrixFree<dim>::AdditionalData wanted;
    wanted.mapping_update_flags_inner_faces = wanted.mapping_update_flags_boundary_faces =
      update_normal_vectors;
    data.reinit(mapping, dof_handler, AffineConstraints<double>(), QGauss<1>(degree + 1), wanted);
    data.initialize_dof_vector(u);
    inverse_mass.emplace(data);
  };
  const auto right_hand_side = [&](double /*time*/, const Solution &state)
  {
    Solution rate;
    data.initialize_dof_vector(rate);
    data.loop<Solution, Solution>(on_cells, on_faces<false>, on_faces<true>, rate, state);
    inverse_mass->vmult(rate, rate);
    return rate;
  };
  set_up();

  // fvsdg's own operator projects, finds the step, and in the end checks the loop.
  fvsdg::DGOperator<dim>::AdditionalData walls;
  walls.boundaries.elsewhere = fvsdg::BoundaryType::wall;
  fvsdg::DGOperator<dim> dg(data, euler, flux, walls);
  fvsdg::Limiter<dim> limiter(mapping, dof_handler, euler);
  fvsdg::Transfer<dim> transfer(mapping, dof_handler, euler);
  fvsdg::RungeKutta<Solution> rk(fvsdg::Scheme::tvd_rk3);
  rk.add_stage_postprocessor(limiter);

  dg.project({initial_state}, u);
  const double energy = dg.totals(u)[3];
  for (double t = 0; t < 0.1;)
  {
    for (unsigned int step = 0; step < 5; ++step)
      t = rk.evolve_one_time_step(right_hand_side, t, dg.stable_step(u, t), u);

    const std::vector<bool> troubled = limiter.troubled_cells();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && !troubled[cell->active_cell_index()])
        cell->set_coarsen_flag();
      else if (cell->is_locally_owned() && cell->level() < 2)
        cell->set_refine_flag();
    transfer.prepare(u);
    triangulation.execute_coarsening_and_refinement();
    set_up();
    transfer.interpolate(u);
    dg.reinit(data);
    limiter.reinit(mapping, dof_handler);
    limiter(u);
  }

  Solution gap = right_hand_side(0, u);
  const double size = gap.linfty_norm(), drift = std::abs(dg.totals(u)[3] / energy - 1);
  gap -= dg(0, u);
  const double difference = gap.linfty_norm() / size;
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << triangulation.n_global_active_cells() << " cells, drift " << drift << ", difference "
              << difference << '\n';
  return drift < 1e-13 && difference < 1e-11 && triangulation.n_global_levels() == 3 ? 0 : 1;
}
