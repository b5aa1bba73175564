// The Navier-Stokes equations: fvsdg's operator for the Euler terms, and the host's own MatrixFree::loop for
// the viscous ones. A shock at Mach 2 converges to Becker's exact profile (Z. Phys. 8, 1922).

#include <fvsdg/fvsdg.h>
#include <fvsdg/matrix_free/evaluation.h>
#include <fvsdg/matrix_free/inverse_mass_matrix.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

using namespace dealii;
constexpr int dim = 2, degree = 2, n = dim + 2;
using Solution = LinearAlgebra::distributed::Vector<double>;
using Array = VectorizedArray<double>;
using State = Tensor<1, n, Array>;
using Gradient = Tensor<1, n, Tensor<1, dim, Array>>;
using Range = std::pair<unsigned int, unsigned int>;

constexpr double heat_ratio = 1.4, viscosity = 0.6, prandtl = 0.75, end_time = 2;
const auto values_and_gradients = EvaluationFlags::values | EvaluationFlags::gradients;

// In the shock's frame the mass flux is 1, the enthalpy is constant, and the velocity v falls from 1 to w at
// x = L (ln(1 - v) - w ln(v - w)) / (1 - w). Here that frame moves.
void becker(const fvsdg::Position &x, const double t, double *u)
{
  constexpr double g = heat_ratio, mach = 2, drift = 0.5, w = (g - 1 + 2 / (mach * mach)) / (g + 1);
  constexpr double length = 8 * g * viscosity / (3 * (g + 1)), enthalpy = w * (g + 1) / (2 * (g - 1));
  double v = (1 + w) / 2;
  for (double stride = (1 - w) / 4; stride > 1e-14; stride /= 2)
    v += length * (std::log(1 - v) - w * std::log(v - w)) / (1 - w) > x[0] - drift * t ? stride : -stride;
  u[0] = 1 / v;
  u[1] = (v + drift) / v;
  u[2] = 0;
  u[3] = ((enthalpy - v * v / 2) / g + (v + drift) * (v + drift) / 2) / v;
}

// What Newton's stress and Fourier's law add to the flux. It is linear in the gradient.
Gradient viscous_flux(const State &u, const Gradient &gradient)
{
  Tensor<1, dim, Array> velocity;
  Tensor<2, dim, Array> shear;
  for (unsigned int d = 0; d < dim; ++d)
  {
    velocity[d] = u[1 + d] / u[0];
    shear[d] = (gradient[1 + d] - velocity[d] * gradient[0]) / u[0];
  }
  const auto of_internal_energy = (gradient[n - 1] - u[n - 1] / u[0] * gradient[0]) / u[0] - velocity * shear;
  Gradient flux;
  flux[n - 1] = -heat_ratio * viscosity / prandtl * of_internal_energy;
  for (unsigned int d = 0; d < dim; ++d)
  {
    flux[1 + d] = -viscosity * (shear[d] + transpose(shear)[d]);
    flux[1 + d][d] += 2. / 3 * viscosity * trace(shear);
    flux[n - 1] += velocity[d] * flux[1 + d];
  }
  return flux;
}

void on_cells(const MatrixFree<dim> &data, Solution &rate, const Solution &u, const Range &range)
{
  fvsdg::DGPEvaluation<dim, degree, degree + 1, n> cell(data);
  for (unsigned int batch = range.first; batch < range.second; ++batch)
  {
    cell.reinit(batch);
    cell.gather_evaluate(u, values_and_gradients);
    for (const unsigned int q : cell.quadrature_point_indices())
      cell.submit_gradient(viscous_flux(cell.get_value(q), cell.get_gradient(q)), q);
    cell.integrate_scatter(EvaluationFlags::gradients, rate);
  }
}

// The symmetric interior penalty method (Hartmann and Houston, J. Comput. Phys. 227, 2008). The boundary
// takes the viscous flux from inside.
template <bool is_boundary>
void on_faces(const MatrixFree<dim> &data, Solution &rate, const Solution &u, const Range &range)
{
  fvsdg::DGPFaceEvaluation<dim, degree, degree + 1, n> inner(data, true), outer(data, is_boundary);
  for (unsigned int batch = range.first; batch < range.second; ++batch)
  {
    for (auto *side : {&inner, &outer})
    {
      side->reinit(batch);
      side->gather_evaluate(u, values_and_gradients);
    }
    for (const unsigned int q : inner.quadrature_point_indices())
    {
      const Tensor<1, dim, Array> normal = inner.normal_vector(q);
      const Array penalty = degree * (degree + 1.) * (normal * inner.inverse_jacobian(q)).norm();
      const State mean = 0.5 * (inner.get_value(q) + outer.get_value(q)),
                  jump = inner.get_value(q) - outer.get_value(q);
      const Gradient within = inner.get_gradient(q), beyond = outer.get_gradient(q);
      Gradient penalised, lifted;
      for (unsigned int c = 0; c < n; ++c)
      {
        penalised[c] = 0.5 * (within[c] + beyond[c]) - penalty * jump[c] * normal;
        lifted[c] = -0.5 * jump[c] * normal;
      }
      const Gradient flux = viscous_flux(mean, penalised);
      State passing;
      for (unsigned int c = 0; c < n; ++c)
        passing[c] = flux[c] * normal;
      inner.submit_value(-passing, q);
      outer.submit_value(passing, q);
      for (auto *side : {&inner, &outer})
        side->submit_gradient(viscous_flux(mean, lifted), q);
    }
    inner.integrate_scatter(values_and_gradients, rate);
    if (!is_boundary)
      outer.integrate_scatter(values_and_gradients, rate);
  }
}

// The L2 error of the density on a strip of cells.
double run(const unsigned int n_cells)
{
  const double h = 24. / n_cells;
  parallel::distributed::Triangulation<dim> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(triangulation, {n_cells, 1}, {-16, 0}, {8, 1}, true);
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(FESystem<dim>(FE_DGP<dim>(degree), n));
  MatrixFree<dim> data;
  MatrixFree<dim>::AdditionalData wanted;
  wanted.mapping_update_flags_inner_faces = wanted.mapping_update_flags_boundary_faces = update_gradients;
  data.reinit(mapping, dofs, AffineConstraints<double>(), QGauss<1>(degree + 1), wanted);
  const fvsdg::DGPInverseMassMatrix<dim> inverse_mass(data);

  const fvsdg::BoundaryConditions ends{
    {{0, fvsdg::BoundaryType::far_field, {becker}}, {1, fvsdg::BoundaryType::far_field, {becker}}},
    fvsdg::BoundaryType::wall};
  const fvsdg::MatrixFreeOperator<dim> inviscid(data, fvsdg::Euler<dim>(heat_ratio), fvsdg::Hllc(),
                                                {ends, {}});
  const auto right_hand_side = [&](const double time, const Solution &state)
  {
    Solution rate(state.get_partitioner());
    data.loop<Solution, Solution>(on_cells, on_faces<false>, on_faces<true>, rate, state);
    inverse_mass.vmult(rate, rate);
    rate += inviscid(time, state);
    return rate;
  };

  // stable_step() knows nothing of the host's terms. Their rate, for a density of 1 or more, adds to its own.
  const double viscous_rate = std::pow(degree + 1, 4) / 2 * heat_ratio * viscosity / (prandtl * h * h);
  Solution u(data.get_vector_partitioner());
  inviscid.project({becker}, u);
  fvsdg::RungeKutta<Solution> rk(fvsdg::Scheme::tvd_rk3);
  for (double t = 0; t < end_time;)
  {
    const double step = 1 / (1 / inviscid.stable_step(u, t) + viscous_rate);
    t = rk.evolve_one_time_step(right_hand_side, t, std::min(step, end_time - t), u);
  }
  return inviscid.error_norms({becker}, u, end_time)[0].L2;
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const double coarse = run(24), fine = run(48), order = std::log2(coarse / fine);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "errors " << coarse << " and " << fine << ", order " << order << '\n';
  return fine < 1e-3 && order > degree ? 0 : 1;
}
