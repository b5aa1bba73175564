// The IS/L2 limiter against solutions with 50 digits, and the properties that define it.

#include "grid/make_grid.h"
#include "limiters/grid_limiter.h"
#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/scalar.h>
#include <fvsdg/internal/make_model.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <random>

#include "checks.h"

using namespace fvsdg;
using namespace fvsdg::internal;
using Numbers = std::vector<double>;

/// The middle one of 3^dim equal cells, with given means beyond its faces.
template <int dim>
class MiddleCell
{
public:
  MiddleCell(const unsigned int degree, const Numbers &widths)
  {
    dealii::Point<dim> corner;
    for (unsigned int d = 0; d < dim; ++d)
      corner[d] = 3 * widths[d];
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh, std::vector<unsigned int>(dim, 3), {}, corner);
    grid = make_grid<dim>(dealii::MappingQ<dim>(1), mesh, owned_cells<dim>(mesh),
                          std::make_shared<Basis>(ReferenceCell{dim}, degree));
  }

  const Basis &basis() const { return *grid->basis; }

  /// Returns whether the cell was troubled.
  bool limit(const IsL2 &type, LimiterSettings settings, const Numbers &beyond, Numbers &modes) const
  {
    const unsigned int cell = grid->n_owned / 2, n = grid->n_modes();
    Numbers solution(grid->n_owned * n);
    std::copy(modes.begin(), modes.end(), &solution[cell * n]);
    for (unsigned int f = 0; f < 2 * dim; ++f)
      solution[grid->links(cell, f).first->neighbor * n] = beyond[f];
    GridLimiter limiter(GridPhysics::create({grid, make_model(Burgers<dim>())}), type, settings);
    limiter.apply(solution.data(), {});
    std::copy_n(&solution[cell * n], n, modes.begin());
    return limiter.is_troubled(cell);
  }

private:
  dealii::Triangulation<dim> mesh;
  std::shared_ptr<Grid> grid;
};

Numbers numbers(const boost::property_tree::ptree &record, const std::string &key)
{
  Numbers values;
  for (const auto &item : record.get_child(key))
    values.push_back(item.second.get_value<double>());
  return values;
}

/// The file sorts the modes by degree, and normalises them on the real cell.
template <int dim>
void check_record(const boost::property_tree::ptree &record)
{
  const Numbers widths = numbers(record, "h"), input = numbers(record, "input"),
                output = numbers(record, "output");
  const MiddleCell<dim> cell(record.get<unsigned int>("degree"), widths);
  const Modes &basis = cell.basis().modes;
  const double scale = std::sqrt(widths[0] * (dim == 2 ? widths[1] : 1));
  const auto place = [&](const unsigned int m)
  { return dim == 1 ? m : basis.degree_of(m) * (basis.degree_of(m) + 1) / 2 + basis.exponents(m)[1]; };

  Numbers modes(basis.size());
  for (unsigned int m = 0; m < modes.size(); ++m)
    modes[m] = input[place(m)] / scale;
  const IsL2 type{record.get<double>("w_IS"), record.get<double>("w_L2"),
                  record.get<std::string>("scaling") == "free" ? IsL2::Scaling::scale_free
                                                               : IsL2::Scaling::paper,
                  IsL2::EvenDegrees::keep};
  const bool is_troubled =
    cell.limit(type, {Indicator::tvb, record.get<double>("M")}, numbers(record, "neighbour_means"), modes);
  check(is_troubled == record.get<bool>("troubled"), "troubled");
  for (unsigned int m = 0; m < modes.size(); ++m)
    check_near(modes[m], output[place(m)] / scale, 1e-9, "mode ", m, " at degree ", basis.degree, " in ", dim,
               "D");
}

void check_reference_vectors()
{
  boost::property_tree::ptree file;
  boost::property_tree::read_json(FVSDG_SOURCE_DIR "/tests/data/limiter_vectors.json", file);
  for (const auto &[name, record] : file.get_child("vectors"))
    (record.get<int>("dim") == 1 ? check_record<1> : check_record<2>)(record);
  passed(file.get_child("vectors").size(), " reference vectors");
}

/// The scale-free objective, from the monomials of Legendre's polynomials and not from the limiter's
/// matrices.
double objective(const Modes &basis, const Numbers &widths, const IsL2 &type, const Numbers &modes,
                 const Numbers &old)
{
  const auto derivative_product = [](const unsigned int a, const unsigned int b, const unsigned int order)
  {
    const auto term = [&](const unsigned int n, const unsigned int i)
    {
      return std::sqrt(2. * n + 1) * ((n + i) % 2 == 0 ? 1 : -1) * std::tgamma(n + i + 1) /
             (std::tgamma(n - i + 1) * std::tgamma(i + 1) * std::tgamma(i - order + 1));
    };
    double sum = 0;
    for (unsigned int i = order; i <= a; ++i)
      for (unsigned int j = order; j <= b; ++j)
        sum += term(a, i) * term(b, j) / (i + j - 2 * order + 1);
    return sum;
  };
  const unsigned int dim = basis.shape.dim;
  const double size =
    std::pow(std::accumulate(widths.begin(), widths.end(), 1., std::multiplies<>()), 1. / dim);
  double sum = 0;
  for (unsigned int a = 0; a < modes.size(); ++a)
  {
    sum += type.l2_weight * std::pow(modes[a] - old[a], 2);
    for (unsigned int b = 0; b < modes.size(); ++b)
      for (unsigned int derivative = 1; derivative < modes.size(); ++derivative)
      {
        double product = type.smoothness_weight * modes[a] * modes[b];
        for (unsigned int d = 0; d < dim && product != 0; ++d)
        {
          const unsigned int order = basis.exponents(derivative)[d];
          product *= std::pow(size / widths[d], 2 * order) *
                     derivative_product(basis.exponents(a)[d], basis.exponents(b)[d], order);
        }
        sum += product;
      }
  }
  return sum;
}

template <int dim>
void check_optimum(std::mt19937 &random)
{
  const auto draw = [&](const unsigned int n, const double low)
  {
    Numbers values(n);
    std::generate(values.begin(), values.end(),
                  [&] { return std::uniform_real_distribution<>(low, 1)(random); });
    return values;
  };
  for (unsigned int degree = 1; degree <= (dim == 3 ? 3 : 5); ++degree)
    for (const double weight : {1., 1e-4, 0.})
    {
      const Numbers widths = draw(dim, 0.3);
      const MiddleCell<dim> cell(degree, widths);
      const Basis &basis = cell.basis();
      const Numbers old = draw(basis.modes.size(), -1);
      Numbers beyond = draw(2 * dim, 0), modes = old;
      for (unsigned int f = 0; f < 2 * dim; ++f)
        beyond[f] = old[0] + (f % 2 == 0 ? -1 : 1) * beyond[f];
      const IsL2 type{weight, 1 - weight, IsL2::Scaling::scale_free, IsL2::EvenDegrees::keep};
      cell.limit(type, {Indicator::all_cells}, beyond, modes);
      check(modes[0] == old[0], "the mean is kept");

      const Matrix at_faces(2 * dim, modes.size(),
                            [&](const unsigned int f, const unsigned int m)
                            { return m == 0 ? 0 : basis.traces[f](0, m); });
      Numbers before(2 * dim), after(2 * dim);
      at_faces.apply(old.data(), before.data());
      at_faces.apply(modes.data(), after.data());
      for (unsigned int f = 0; f < 2 * dim; ++f)
      {
        const double sign = basis.shape.sign_of(f),
                     room = std::min(std::abs(beyond[f] - old[0]), std::abs(beyond[f ^ 1] - old[0]));
        check_near(sign * after[f], std::clamp(sign * before[f], 0., room), 1e-10, "limited face mean");
      }
      if (degree == 1)
        continue;

      const Matrix feasible =
        Matrix::identity(modes.size())
          .add(-1, at_faces.transposed() * (at_faces * at_faces.transposed()).inverse() * at_faces);
      const double least = objective(basis.modes, widths, type, modes, old);
      for (unsigned int trial = 0; trial < 2; ++trial)
      {
        Numbers direction(modes.size()), other = modes;
        feasible.apply(draw(modes.size(), -1).data(), direction.data());
        for (const double step : {1e-5, -1e-5})
        {
          for (unsigned int m = 1; m < modes.size(); ++m)
            other[m] = modes[m] + step * direction[m];
          check(objective(basis.modes, widths, type, other, old) >= least * (1 - 1e-12),
                "a feasible change lowers the objective");
        }
      }
    }
  passed("mean, constraints and optimality in ", dim, "D");
}

/// A gas at rest with a few rough cells, so that many packs are passed over and some are looked at after all.
void test_limiting_during_the_sweep()
{
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 10);
  mesh.refine_global(2);
  std::mt19937 random(5);
  std::uniform_real_distribution<> draw(-1, 1);
  for (const auto &cell : mesh.active_cell_iterators())
    if (draw(random) > 0.9)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const auto grid = make_grid<2>(dealii::MappingQ<2>(1), mesh, owned_cells<2>(mesh),
                                 std::make_shared<Basis>(ReferenceCell{2}, 3));
  const auto physics = GridPhysics::create({grid, make_model(Euler<2>())});
  const unsigned int n_modes = grid->n_modes(), length = 4 * n_modes;

  GridLimiter early(physics, IsL2(), {}), late(physics, IsL2(), {});
  for (unsigned int round = 0; round < 3; ++round)
  {
    Numbers during(std::size_t(grid->n_owned) * length);
    for (double *row = during.data(); row < during.data() + during.size(); row += length)
    {
      const double roughness = draw(random) > 0.96 ? 0.2 : 0;
      for (unsigned int i = 0; i < length; ++i)
        row[i] = i == 0 || i == 3 * n_modes ? 1 + 0.1 * draw(random) : roughness * draw(random);
    }
    const Numbers before = during;
    Numbers afterwards = during;
    const auto show = [&](const StageObserver &observer)
    {
      std::vector<Pack> modes(length);
      for (unsigned int p = 0; p < grid->packs.size(); ++p)
      {
        load_rows(before.data(), length, grid->packs[p].cells, modes.data());
        observer(p, modes.data());
      }
    };
    early.apply_to_result(show, during.data(), {}, GridLimiter::Packs::are_final);
    late.apply_to_result(show, afterwards.data(), {}, GridLimiter::Packs::are_not_final);
    check(late.n_troubled() > 10 && afterwards != before, "the rough cells are limited");
    check(during == afterwards && early.n_troubled() == late.n_troubled(),
          "the time of limiting makes no difference");
  }
  passed("limiting during the sweep");
}

/// A neighbour that is twice as wide has children as wide as the cell, but no one of them stands for all.
void test_neighbor_of_twice_the_width()
{
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh, std::vector<Numbers>{{1, 1, 2}, {1, 1, 1}}, {},
                                                    dealii::Point<2>(4, 3));
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->center()[0] > 2)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const auto grid = make_grid<2>(dealii::MappingQ<2>(1), mesh, owned_cells<2>(mesh),
                                 std::make_shared<Basis>(ReferenceCell{2}, 2));
  const auto physics = GridPhysics::create({grid, make_model(Euler<2>())});
  const Neighborhood neighborhood(*physics, true);
  for (unsigned int cell = 0; cell < grid->n_owned; ++cell)
    check(grid->links(cell, 1).size() == 1 || !neighborhood.is_uniform(cell),
          "a divided face is not uniform");
  passed("a neighbour of twice the width");
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  check_reference_vectors();
  std::mt19937 random(11);
  check_optimum<1>(random);
  check_optimum<2>(random);
  check_optimum<3>(random);
  test_limiting_during_the_sweep();
  test_neighbor_of_twice_the_width();
}
