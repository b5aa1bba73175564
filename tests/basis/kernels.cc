// The kernels, the geometry and the faces of a grid against FEValues and FEFaceValues.

#include "grid/geometry.h"
#include "grid/make_grid.h"

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <random>

#include "checks.h"

using namespace dealii;
using namespace fvsdg::internal;
using fvsdg::Position;

template <int dim>
Quadrature<dim> as_quadrature(const Rule &rule)
{
  std::vector<Point<dim>> points(rule.size());
  for (unsigned int q = 0; q < rule.size(); ++q)
    for (unsigned int d = 0; d < dim; ++d)
      points[q][d] = rule.points[q][d];
  return {points, rule.weights};
}

/// Random modes on a warped mesh of 3^dim cells, so that the last pack is partly filled.
template <int dim>
class Comparison
{
  static constexpr unsigned int n = 2;

public:
  Comparison(const unsigned int degree, const unsigned int n_points) : fe(degree), mapping(1)
  {
    GridGenerator::subdivided_hyper_cube(mesh, 3);
    for (const auto &cell : mesh.active_cell_iterators())
      cell->vertex(0)[0] += 0.05 * draw();
    grid = make_grid<dim>(mapping, mesh, owned_cells<dim>(mesh),
                          std::make_shared<Basis>(fvsdg::internal::ReferenceCell{dim}, degree, n_points));
    solution.resize(grid->n_owned * n * grid->n_modes());
    std::generate(solution.begin(), solution.end(), [&] { return draw() / grid->n_modes(); });

    for (const Grid::CellPack &pack : grid->packs)
    {
      std::vector<Pack> modes(n * grid->n_modes());
      load_rows(solution.data(), modes.size(), pack.cells, modes.data());
      compare_values(pack, modes);
      compare_weak_form(pack);
      compare_summaries(pack, modes);
      compare_least_value(pack, modes);
    }
    check(n_lanes == 1 || grid->packs.back().count < n_lanes, "the last pack is partly filled");
  }

private:
  double draw() { return std::uniform_real_distribution<>(-1, 1)(random); }

  std::vector<Pack> random_packs(const unsigned int size)
  {
    std::vector<Pack> packs(size);
    for (Pack &pack : packs)
      pack = make_pack([&](unsigned int) { return draw(); });
    return packs;
  }

  auto iterator(const unsigned int cell) const { return iterator_of<dim>(mesh, grid->cells[cell]); }

  double value(const FEValuesBase<dim> &values, const unsigned int cell, const unsigned int c,
               const unsigned int q) const
  {
    double sum = 0;
    for (unsigned int m = 0; m < grid->n_modes(); ++m)
      sum += values.shape_value(m, q) * solution[(cell * n + c) * grid->n_modes() + m];
    return sum;
  }

  /// Our number for a point of a face; deal.II's coordinates on a face across y are (z, x).
  unsigned int own_point(const unsigned int face, const unsigned int q) const
  {
    const unsigned int line = grid->basis->n_points_1d;
    return dim == 3 && face / 2 == 1 ? q % line * line + q / line : q;
  }

  void compare_values(const Grid::CellPack &pack, const std::vector<Pack> &modes)
  {
    const Basis &basis = *grid->basis;
    FEValues<dim> inside(mapping, fe, as_quadrature<dim>(basis.rule), update_values | update_JxW_values);
    FEFaceValues<dim> on_face(mapping, fe, QGauss<dim - 1>(basis.n_points_1d),
                              update_values | update_JxW_values | update_normal_vectors);
    const Geometry points(*grid, basis.rule.points);
    std::vector<Pack> ours(n * basis.rule.size()), in_two_steps(ours), moments(ours);

    grid->kernels->evaluate(n, modes.data(), ours.data());
    for (unsigned int l = 0; l < pack.count; ++l)
    {
      inside.reinit(iterator(pack.cells[l]));
      for (unsigned int q = 0; q < basis.rule.size(); ++q)
      {
        check_near(points.metric(pack.cells[l], q).volume * basis.rule.weights[q] / inside.JxW(q), 1, 1e-12,
                   "JxW");
        for (unsigned int c = 0; c < n; ++c)
          check_near(ours[c * basis.rule.size() + q][l], value(inside, pack.cells[l], c, q), 1e-12,
                     "cell value");
      }
    }

    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      const Geometry face_points(*grid, basis.shape.on_face(f, basis.face_rule.points));
      grid->kernels->evaluate_trace(f, n, modes.data(), ours.data());
      std::vector<double> table(n_lanes * modes.size());
      store_rows(modes.data(), modes.size(), first_lanes(n_lanes), table.data());
      std::vector<Pack> from_rows(ours.size());
      grid->kernels->evaluate_trace(
        f, n, rows_of<const double>(table.data(), modes.size(), first_lanes(n_lanes)), from_rows.data());
      grid->kernels->trace(f, n, modes.data(), moments.data());
      grid->kernels->evaluate_face(n, moments.data(), in_two_steps.data());
      for (unsigned int l = 0; l < pack.count; ++l)
      {
        on_face.reinit(iterator(pack.cells[l]), f);
        for (unsigned int q = 0; q < basis.face_rule.size(); ++q)
        {
          const unsigned int own = own_point(f, q);
          const Position area = face_points.metric(pack.cells[l], own).rows[f / 2];
          for (unsigned int d = 0; d < dim; ++d)
            check_near(basis.shape.sign_of(f) * area[d] * basis.face_rule.weights[own] / on_face.JxW(q),
                       on_face.normal_vector(q)[d], 1e-12, "normal");
          for (unsigned int c = 0; c < n; ++c)
            for (const std::vector<Pack> *result : {&ours, &in_two_steps, &from_rows})
              check_near((*result)[c * basis.face_rule.size() + own][l], value(on_face, pack.cells[l], c, q),
                         1e-12, "trace");
        }
      }
    }
  }

  void compare_least_value(const Grid::CellPack &pack, const std::vector<Pack> &modes)
  {
    const unsigned int l = pack.count - 1;
    const QIterated<dim> lattice(QTrapezoid<1>(), std::max(2 * fe.degree, 1U));
    double least = std::numeric_limits<double>::max();
    for (const Point<dim> &x : lattice.get_points())
    {
      double value = 0;
      for (unsigned int m = 0; m < grid->n_modes(); ++m)
        value += modes[m][l] * fe.shape_value(m, x);
      least = std::min(least, value);
    }
    check_near(grid->kernels->least_on_lattice(modes.data())[l], least, 1e-12, "least value");
  }

  /// What the limiter sees, against the values of deal.II's modes on the faces of the unit cell.
  void compare_summaries(const Grid::CellPack &pack, const std::vector<Pack> &modes)
  {
    const Basis &basis = *grid->basis;
    const unsigned int n_modes = grid->n_modes(), l = pack.count - 1;
    std::vector<Pack> radii(n), deviations(n * 2 * dim), roughness(deviations);
    grid->kernels->radii(n, modes.data(), radii.data());
    grid->kernels->deviations(n, modes.data(), deviations.data());
    grid->kernels->roughness(n, modes.data(), 0.25, roughness.data());
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      const Quadrature<dim> points = as_quadrature<dim>(basis.rule);
      for (unsigned int c = 0; c < n; ++c)
      {
        double deviation = 0, rough = 0;
        for (unsigned int q = 0; q < points.size(); ++q)
        {
          Point<dim> x = points.point(q);
          x[f / 2] = f % 2;
          double change = 0;
          for (unsigned int m = 1; m < n_modes; ++m)
          {
            const double term = modes[c * n_modes + m][l] * fe.shape_value(m, x);
            const unsigned int below_top = basis.degree - basis.modes.degree_of(m);
            change += term;
            rough += points.weight(q) * term * (below_top == 0 ? 1 : below_top == 1 ? 0.25 : 0);
          }
          deviation += points.weight(q) * change;
          check(std::abs(change) <= radii[c][l] + 1e-12, "the radius bounds a trace");
        }
        check_near(deviations[c * 2 * dim + f][l], deviation, 1e-12, "deviation");
        check_near(roughness[c * 2 * dim + f][l], rough, 1e-12, "roughness");
      }
    }
  }

  /// On the unit cell, where the reference derivatives are the real ones.
  void compare_weak_form(const Grid::CellPack &pack)
  {
    const Basis &basis = *grid->basis;
    const unsigned int n_points = basis.rule.size(), n_face_points = basis.face_rule.size(),
                       n_modes = grid->n_modes();
    const std::vector<Pack> fluxes = random_packs(n * dim * n_points),
                            face_fluxes = random_packs(2 * dim * n * n_face_points);
    const unsigned int length = n * basis.face_modes.size();
    std::vector<Pack> moments(2 * dim * length), projected = fluxes, rates(n * n_modes);
    std::array<MixedPacks, 2 * dim> faces;
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      grid->kernels->integrate_face(n, &face_fluxes[f * n * n_face_points], &moments[f * length]);
      faces[f] = {&moments[f * length]};
    }
    std::vector<const Pack *> flux_modes;
    for (unsigned int i = 0; i < n * dim; ++i)
      flux_modes.push_back(&projected[i * n_modes]);
    const std::array<Pack, 3> factors{{2., -3., 0.25}};
    grid->kernels->project_below_top(n * dim, projected.data(), projected.data());
    grid->kernels->divergence(n, {flux_modes.data(), factors.data(), faces.data()}, 0.5, rates.data());

    Triangulation<dim> unit;
    GridGenerator::hyper_cube(unit);
    FEValues<dim> inside(mapping, fe, as_quadrature<dim>(basis.rule), update_gradients | update_JxW_values);
    FEFaceValues<dim> on_face(mapping, fe, QGauss<dim - 1>(basis.n_points_1d),
                              update_values | update_JxW_values);
    inside.reinit(unit.begin());
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      on_face.reinit(unit.begin(), f);
      for (unsigned int i = 0; i < rates.size(); ++i)
      {
        const unsigned int c = i / n_modes, m = i % n_modes;
        for (unsigned int q = 0; q < n_face_points; ++q)
          rates[i] += 0.5 * basis.shape.sign_of(f) * on_face.shape_value(m, q) * on_face.JxW(q) *
                      face_fluxes[(f * n + c) * n_face_points + own_point(f, q)];
        for (unsigned int q = 0; f < dim && q < n_points; ++q)
          rates[i] -= 0.5 * factors[f] * inside.shape_grad(m, q)[f] * inside.JxW(q) *
                      fluxes[(c * dim + f) * n_points + q];
      }
    }
    for (const Pack &rest : rates)
      check_near(rest[pack.count - 1], 0, 2e-11, "weak divergence");
  }

  std::mt19937 random{7};
  const FE_DGP<dim> fe;
  const MappingQ<dim> mapping;
  Triangulation<dim> mesh;
  std::shared_ptr<Grid> grid;
  std::vector<double> solution;
};

template <int dim>
void compare_all_degrees()
{
  for (unsigned int degree = 0; degree <= Basis::max_degree(dim); ++degree)
    for (const unsigned int n_points : {degree + 1, degree + 2})
      const Comparison<dim> comparison(degree, n_points);
  passed("sum-factorised and dense kernels in ", dim, "D");
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  compare_all_degrees<1>();
  compare_all_degrees<2>();
  compare_all_degrees<3>();
}
