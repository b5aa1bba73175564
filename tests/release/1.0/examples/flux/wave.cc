// One of fvsdg's fluxes in a host's own FE_DGQ loops. A density wave crosses a periodic square.

#include <fvsdg/equations/euler.h>
#include <fvsdg/fluxes/splitting.h>
#include <fvsdg/time/runge_kutta.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/matrix_free/operators.h>

using namespace dealii;
using Solution = LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;
using CellValues = FEEvaluation<2, -1, 0, 4>;
using FaceValues = FEFaceEvaluation<2, -1, 0, 4>;

const fvsdg::Euler<2> euler(1.4);

void add_cells(const MatrixFree<2> &matrix_free, Solution &result, const Solution &u, const Range &batches)
{
  CellValues cell(matrix_free);
  for (unsigned int batch = batches.first; batch < batches.second; ++batch)
  {
    cell.reinit(batch);
    cell.gather_evaluate(u, EvaluationFlags::values);
    for (unsigned int q = 0; q < cell.n_q_points; ++q)
    {
      CellValues::gradient_type flux;
      for (unsigned int d = 0; d < 2; ++d)
      {
        const auto along_axis =
          euler.flux(cell.get_value(q), Point<2, VectorizedArray<double>>::unit_vector(d));
        for (unsigned int c = 0; c < 4; ++c)
          flux[c][d] = along_axis[c];
      }
      cell.submit_gradient(flux, q);
    }
    cell.integrate_scatter(EvaluationFlags::gradients, result);
  }
}

void add_faces(const MatrixFree<2> &matrix_free, Solution &result, const Solution &u, const Range &batches)
{
  FaceValues inside(matrix_free, true), outside(matrix_free, false);
  for (unsigned int batch = batches.first; batch < batches.second; ++batch)
  {
    for (FaceValues *side : {&inside, &outside})
    {
      side->reinit(batch);
      side->gather_evaluate(u, EvaluationFlags::values);
    }
    for (unsigned int q = 0; q < inside.n_q_points; ++q)
    {
#if DEAL_II_VERSION_GTE(9, 6, 0)
      const auto normal = inside.normal_vector(q);
#else
      const auto normal = inside.get_normal_vector(q);
#endif
      const FaceValues::value_type flux =
        fvsdg::VanLeer()(euler, inside.get_value(q), outside.get_value(q), normal);
      inside.submit_value(-flux, q);
      outside.submit_value(flux, q);
    }
    for (FaceValues *side : {&inside, &outside})
      side->integrate_scatter(EvaluationFlags::values, result);
  }
}

Solution right_hand_side(const MatrixFree<2> &matrix_free, const Solution &u)
{
  Solution result;
  result.reinit(u);
  matrix_free.loop<Solution, Solution>(
    add_cells, add_faces, [](auto &&...) {}, result, u);
  CellValues cell(matrix_free);
  const MatrixFreeOperators::CellwiseInverseMassMatrix<2, -1, 4> inverse_mass(cell);
  for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
  {
    cell.reinit(batch);
    cell.read_dof_values(result);
    inverse_mass.apply(cell.begin_dof_values(), cell.begin_dof_values());
    cell.set_dof_values(result);
  }
  return result;
}

Solution exact_solution(const MatrixFree<2> &matrix_free, const double time)
{
  Solution u;
  matrix_free.initialize_dof_vector(u);
  const FiniteElement<2> &fe = matrix_free.get_dof_handler().get_fe();
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : matrix_free.get_dof_handler().active_cell_iterators())
  {
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
    {
      const Point<2> x = cell->vertex(0) + cell->extent_in_direction(0) * fe.unit_support_point(i);
      const double density = 1 + 0.2 * std::sin(2 * numbers::PI * (x[0] + x[1] - time));
      u[indices[i]] =
        euler.to_conserved(Tensor<1, 4>({density, 0.7, 0.3, 1.}))[fe.system_to_component_index(i).first];
    }
  }
  return u;
}

double error_with(const unsigned int n_cells)
{
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, n_cells, 0, 1, true);
  std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
  for (const unsigned int d : {0, 1})
    GridTools::collect_periodic_faces(triangulation, 2 * d, 2 * d + 1, d, pairs);
  triangulation.add_periodicity(pairs);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(FESystem<2>(FE_DGQ<2>(3), 4));

  MatrixFree<2>::AdditionalData data;
  data.tasks_parallel_scheme = MatrixFree<2>::AdditionalData::none;
  data.mapping_update_flags_inner_faces = update_values | update_normal_vectors | update_JxW_values;
  MatrixFree<2> matrix_free;
  matrix_free.reinit(MappingQ<2>(1), dof_handler, AffineConstraints<double>(), QGauss<1>(4), data);

  Solution u = exact_solution(matrix_free, 0);
  fvsdg::RungeKutta<Solution> rk(fvsdg::Scheme::rk4);
  double time = 0;
  for (unsigned int step = 0; step < 4 * n_cells; ++step)
    time = rk.evolve_one_time_step([&](double, const Solution &v) { return right_hand_side(matrix_free, v); },
                                   time, 0.025 / n_cells, u);
  u -= exact_solution(matrix_free, time);
  return u.linfty_norm();
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const double order = std::log2(error_with(8) / error_with(16));
  std::cout << "The order of convergence is " << order << ".\n";
  return order > 3.5 ? 0 : 1;
}
