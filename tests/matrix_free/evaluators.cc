// DGPEvaluation, DGPFaceEvaluation and DGPInverseMassMatrix against FEValues and FEFaceValues.

#include "checks.h"
#include "meshes.h"

#include "mesh/nested_mapping.h"

#include <fvsdg/matrix_free/evaluation.h>
#include <fvsdg/matrix_free/inverse_mass_matrix.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>

#include <numeric>
#include <random>

using namespace dealii;
using Array = VectorizedArray<double>;
using Flags = EvaluationFlags::EvaluationFlags;

/// Not the dimension, for which FEEvaluation has other types.
constexpr unsigned int n_components = 4;
constexpr double tolerance = 1e-12;

/// The shape functions of a cell at one point, by FEValues or its kin.
template <int dim>
struct Sample
{
  Point<dim> x;
  double weight;
  std::vector<double> shapes;
  std::vector<Tensor<1, dim>> slopes;
};

template <int dim>
void append_samples(const FEValuesBase<dim> &values, std::vector<Sample<dim>> &samples)
{
  for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
  {
    samples.push_back({values.quadrature_point(q), values.JxW(q), {}, {}});
    for (unsigned int i = 0; i < values.dofs_per_cell; ++i)
    {
      samples.back().shapes.push_back(values.shape_value(i, q));
      samples.back().slopes.push_back(values.shape_grad(i, q));
    }
  }
}

/// The classes order points in their own ways, and a periodic neighbour lies elsewhere.
template <int dim>
const Sample<dim> &nearest(const std::vector<Sample<dim>> &samples, const Point<dim> &x)
{
  const Sample<dim> *best = samples.data();
  for (const Sample<dim> &sample : samples)
    best = sample.x.distance_square(x) < best->x.distance_square(x) ? &sample : best;
  check_near(best->x.distance(x), 0, tolerance, "the distance to the nearest point");
  return *best;
}

/// Evaluates a random function, and tests it with the shape functions, by both ways.
template <int dim>
class Comparison
{
  using Cell = typename DoFHandler<dim>::cell_iterator;

public:
  Comparison(const Triangulation<dim> &mesh, const FiniteElement<dim> &system, const unsigned int n_points)
    : dofs(mesh), element(system.base_element(0).clone()),
      cell_values(mapping, *element, QGauss<dim>(n_points), wanted),
      face_values(mapping, *element, QGauss<dim - 1>(n_points), wanted),
      subface_values(mapping, *element, QGauss<dim - 1>(n_points), wanted)
  {
    dofs.distribute_dofs(system);
    typename MatrixFree<dim>::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree<dim>::AdditionalData::none;
    data.mapping_update_flags = data.mapping_update_flags_inner_faces =
      data.mapping_update_flags_boundary_faces = wanted;
    if (mesh.n_levels() == 1 && !mesh.get_periodic_face_map().empty())
      data.mapping_update_flags_faces_by_cells = wanted;
    matrix_free.reinit(mapping, dofs, AffineConstraints<double>(), QGauss<1>(n_points), data);
    u.reinit(dofs.n_dofs());
    std::mt19937 random(element->degree);
    for (double &entry : u)
      entry = std::uniform_real_distribution<double>(-1, 1)(random);
  }

  template <int degree, int n_points>
  void on_cells(const Flags flags)
  {
    start();
    fvsdg::DGPEvaluation<dim, degree, n_points, n_components> cell(matrix_free);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      cell.reinit(batch);
      cell.gather_evaluate(u, flags);
      for (unsigned int l = 0; l < matrix_free.n_active_entries_per_cell_batch(batch); ++l)
      {
        const Cell own = matrix_free.get_cell_iterator(batch, l);
        std::vector<Sample<dim>> samples;
        cell_values.reinit(typename Triangulation<dim>::cell_iterator(own));
        append_samples(cell_values, samples);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          compare_point(cell, q, l, flags, own, samples[q], samples[q].weight);
      }
      integrate(cell, flags);
    }
    finish("cells");
  }

  template <int degree, int n_points>
  void on_faces(const Flags flags)
  {
    start();
    const unsigned int n_inner = matrix_free.n_inner_face_batches();
    for (const bool is_interior : {true, false})
    {
      fvsdg::DGPFaceEvaluation<dim, degree, n_points, n_components> face(matrix_free, is_interior);
      for (unsigned int batch = 0;
           batch < n_inner + (is_interior ? matrix_free.n_boundary_face_batches() : 0); ++batch)
      {
        face.reinit(batch);
        face.gather_evaluate(u, flags);
        for (unsigned int l = 0; l < matrix_free.n_active_entries_per_face_batch(batch); ++l)
        {
          const auto [inside, f] = matrix_free.get_face_iterator(batch, l, true);
          const auto [own, g] = matrix_free.get_face_iterator(batch, l, is_interior);

          compare_face(face, face, l, flags, inside, f, own, g);
        }
        integrate(face, flags);
      }
    }
    finish("faces");
  }

  /// The faces of each cell in turn, on a periodic mesh with one level.
  void on_faces_of_cells(const Flags flags)
  {
    start();
    for (const bool is_interior : {false, true})
    {
      fvsdg::DGPFaceEvaluation<dim, -1, 0, n_components> face(matrix_free, is_interior), inner(matrix_free);
      for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
        for (unsigned int f = 0; f < 2 * dim; ++f)
        {
          inner.reinit(batch, f);
          face.reinit(batch, f);
          face.gather_evaluate(u, flags);
          for (unsigned int l = 0; l < matrix_free.n_active_entries_per_cell_batch(batch); ++l)
          {
            const Cell cell = matrix_free.get_cell_iterator(batch, l);
            compare_face(face, inner, l, flags, cell, f,
                         is_interior ? cell : cell->neighbor_or_periodic_neighbor(f),
                         is_interior ? f : f ^ 1);
          }
          if (is_interior)
            integrate(face, flags);
        }
      // Only the interior side integrates.
      if (!is_interior)
        expected = 0;
    }
    finish("the faces of cells");
  }

  /// The integrals of the values on cells are the mass matrix times the function.
  void invert_mass()
  {
    on_cells<-1, 0>(EvaluationFlags::values);
    fvsdg::DGPInverseMassMatrix<dim>(matrix_free).vmult(expected, expected);
    expected -= u;
    check_near(expected.linfty_norm(), 0, tolerance, "the inverse mass matrix of ", element->get_name());
  }

  MatrixFree<dim> &object() { return matrix_free; }

private:
  std::vector<Sample<dim>> face_samples(const typename Triangulation<dim>::cell_iterator &cell,
                                        const unsigned int face, const bool is_coarser)
  {
    std::vector<Sample<dim>> samples;
    if (!is_coarser)
    {
      face_values.reinit(cell, face);
      append_samples(face_values, samples);
    }
    for (unsigned int part = 0; is_coarser && part < GeometryInfo<dim>::max_children_per_face; ++part)
    {
      subface_values.reinit(cell, face, part);
      append_samples(subface_values, samples);
    }
    return samples;
  }

  /// `face` is on face `g` of cell `own`, and `points` has the points of face `f` of cell `inside`.
  template <typename Evaluation>
  void compare_face(const Evaluation &face, const Evaluation &points, const unsigned int lane,
                    const Flags flags, const Cell &inside, const unsigned int f, const Cell &own,
                    const unsigned int g)
  {
    const std::vector<Sample<dim>> inner = face_samples(inside, f, false),
                                   samples = face_samples(own, g, own->level() < inside->level());
    Tensor<1, dim> shift;
    if (own != inside && inside->at_boundary(f))
      shift = sheared(Point<dim>((g % 2 == 1 ? period : -period) * Point<dim>::unit_vector(g / 2)));
    for (unsigned int q = 0; q < face.n_q_points; ++q)
    {
      Point<dim> x;
      for (unsigned int d = 0; d < dim; ++d)
        x[d] = points.quadrature_point(q)[d][lane];
      compare_point(face, q, lane, flags, own, nearest(samples, x + shift), nearest(inner, x).weight);
    }
  }

  template <typename Evaluation>
  void compare_point(const Evaluation &evaluation, const unsigned int q, const unsigned int lane,
                     const Flags flags, const Cell &cell, const Sample<dim> &sample, const double weight)
  {
    std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    cell->get_dof_indices(indices);
    const bool has_values = flags & EvaluationFlags::values,
               has_gradients = flags & EvaluationFlags::gradients;
    const auto values = has_values ? evaluation.get_value(q) : typename Evaluation::value_type();
    const auto gradients = has_gradients ? evaluation.get_gradient(q) : typename Evaluation::gradient_type();
    for (unsigned int c = 0; c < n_components; ++c)
    {
      const unsigned int n = sample.shapes.size();
      const types::global_dof_index first = indices[dofs.get_fe().component_to_system_index(c, 0)];
      const double *const coefficients = &u[first];
      double *const integrals = &expected[first];
      for (unsigned int d = has_values ? 0 : 1; d <= (has_gradients ? dim : 0); ++d)
      {
        std::vector<double> shapes = sample.shapes;
        for (unsigned int i = 0; d > 0 && i < n; ++i)
          shapes[i] = sample.slopes[i][d - 1];
        const double exact = std::inner_product(shapes.data(), shapes.data() + n, coefficients, 0.);
        errors[d > 0] =
          std::max(std::abs((d == 0 ? values[c] : gradients[c][d - 1])[lane] - exact), errors[d > 0]);
        sizes[d > 0] = std::max(sizes[d > 0], std::abs(exact));
        for (unsigned int i = 0; i < n; ++i)
          integrals[i] += weight * exact * shapes[i];
      }
    }
  }

  /// Once by integrate_scatter(), and once as an addition to the function's own coefficients.
  template <typename Evaluation>
  void integrate(Evaluation &evaluation, const Flags flags)
  {
    for (const bool adds : {false, true})
    {
      evaluation.gather_evaluate(u, flags);
      for (unsigned int q = 0; q < evaluation.n_q_points; ++q)
      {
        if (flags & EvaluationFlags::values)
          evaluation.submit_value(evaluation.get_value(q), q);
        if (flags & EvaluationFlags::gradients)
          evaluation.submit_gradient(evaluation.get_gradient(q), q);
      }
      if (!adds)
      {
        evaluation.integrate_scatter(flags, found);
        continue;
      }
      evaluation.read_dof_values(u);
      evaluation.distribute_local_to_global(added_to);
      evaluation.integrate(flags, evaluation.begin_dof_values(), true);
      evaluation.distribute_local_to_global(sums);
    }
  }

  /// What is found starts from other values than zero, which it must keep.
  void start()
  {
    for (Vector<double> *vector : {&expected, &added_to, &sums})
      vector->reinit(u.size());
    found = u;
    errors = sizes = {};
  }

  void finish(const std::string &place)
  {
    const std::string what = element->get_name() + " on " + place;
    check_near(errors[0], 0, tolerance * sizes[0], "values of ", what);
    check_near(errors[1], 0, tolerance * sizes[1], "gradients of ", what);
    found.add(-1, u, -1, expected);
    sums.add(-1, added_to, -1, expected);
    const double size = std::max(expected.linfty_norm(), 1.);
    check(std::isfinite(found.l1_norm() + sums.l1_norm()), "integrals of ", what, " are not finite");
    check_near(found.linfty_norm(), 0, tolerance * size, "integrals of ", what);
    check_near(sums.linfty_norm(), 0, tolerance * size, "added integrals of ", what);
  }

  const UpdateFlags wanted = update_values | update_gradients | update_JxW_values | update_quadrature_points;

  /// With it the two sides of a curved hanging face have the same points.
  const fvsdg::internal::NestedMapping<dim> mapping{2, 0};
  DoFHandler<dim> dofs;
  const std::unique_ptr<FiniteElement<dim>> element;
  FEValues<dim> cell_values;
  FEFaceValues<dim> face_values;
  FESubfaceValues<dim> subface_values;
  MatrixFree<dim> matrix_free;
  Vector<double> u, expected, found, added_to, sums;

  /// Of the values, and of the gradients.
  std::array<double, 2> errors{}, sizes{};
};

template <int dim, int degree = -1, int n_points = 0>
void compare(const Triangulation<dim> &mesh, const FiniteElement<dim> &system, const unsigned int points)
{
  Comparison<dim> comparison(mesh, system, points);
  std::vector<Flags> all{EvaluationFlags::values | EvaluationFlags::gradients};
  if (degree >= 0)
    all.insert(all.end(), {EvaluationFlags::values, EvaluationFlags::gradients});
  for (const Flags flags : all)
  {
    comparison.template on_cells<degree, n_points>(flags);
    comparison.template on_faces<degree, n_points>(flags);
  }
  if (dynamic_cast<const FE_DGP<dim> *>(&system.base_element(0)) != nullptr)
    comparison.invert_mass();
  else
    check_refused([&] { fvsdg::DGPInverseMassMatrix<dim>{comparison.object()}; }, "one FE_DGP, not");
}

template <int dim>
void test()
{
  Triangulation<dim> box, ball;
  make_periodic_box(box);
  make_ball(ball);
  for (unsigned int degree = 0; degree <= (dim == 2 ? 6 : 4); ++degree)
  {
    const FESystem<dim> system(FE_DGP<dim>(degree), n_components);
    compare(box, system, degree + 1);
    compare(ball, system, degree + 1);
  }
  passed(dim, "D, each degree");

  const FESystem<dim> system(FE_DGP<dim>(2), n_components);
  compare<dim, 2, 4>(ball, system, 4);
  compare(ball, FESystem<dim>(FE_DGQ<dim>(1), n_components), 2);
  passed(dim, "D, a fixed degree with more points, and FE_DGQ");

  if constexpr (dim == 3)
  {
    for (unsigned int orientation = 0; orientation < 8; ++orientation)
      for (unsigned int refined = 0; refined < 3; ++refined)
      {
        Triangulation<3> pair;
        make_twisted_pair(pair, orientation, refined);
        compare(pair, system, 3);
      }
    passed("3D, each orientation");
  }
}

template <int dim>
void test_faces_of_cells()
{
  Triangulation<dim> uniform;
  make_periodic_box(uniform, false, false);
  Comparison<dim> comparison(uniform, FESystem<dim>(FE_DGP<dim>(2), n_components), 3);
  comparison.on_faces_of_cells(EvaluationFlags::values | EvaluationFlags::gradients);
  passed(dim, "D, the faces of cells");
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  test<2>();
  test<3>();
  test_faces_of_cells<2>();
  test_faces_of_cells<3>();
}
