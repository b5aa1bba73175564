#include "basis/basis.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    constexpr unsigned int no_direction = 3;

    /// Legendre's polynomials up to `degree`, orthonormal on [0, 1], or their slopes.
    std::vector<double> legendre(const unsigned int degree, const double x, const bool slopes)
    {
      const double s = 2 * x - 1;
      std::vector<double> p{1, s}, slope{0, 2};
      for (unsigned int i = 1; i < degree; ++i)
      {
        p.push_back(((2 * i + 1) * s * p[i] - i * p[i - 1]) / (i + 1));
        slope.push_back(slope[i - 1] + 2 * (2 * i + 1) * p[i]);
      }
      std::vector<double> &result = slopes ? slope : p;
      for (unsigned int i = 0; i < result.size(); ++i)
        result[i] *= std::sqrt(2. * i + 1);
      return result;
    }

    /// Gram-Schmidt on the columns of `values`, run twice to reach round-off.
    Matrix orthonormal_combination(Matrix values, const std::vector<double> &weights)
    {
      Matrix combination = Matrix::identity(values.columns());
      const auto product = [&](const unsigned int a, const unsigned int b)
      {
        double sum = 0;
        for (unsigned int q = 0; q < values.rows(); ++q)
          sum += weights[q] * values(q, a) * values(q, b);
        return sum;
      };
      const auto add = [&](const unsigned int to, const double factor, const unsigned int from)
      {
        for (Matrix *matrix : {&values, &combination})
          for (unsigned int i = 0; i < matrix->rows(); ++i)
            (*matrix)(i, to) += factor * (*matrix)(i, from);
      };
      for (unsigned int m = 1; m < values.columns(); ++m)
        for (unsigned int pass = 0; pass < 2; ++pass)
        {
          for (unsigned int lower = 0; lower < m; ++lower)
            add(m, -product(m, lower), lower);
          add(m, 1 / std::sqrt(product(m, m)) - 1, m);
        }
      return combination;
    }

    /// Entries that vanish or are one by orthogonality become exactly so, which keeps constants and totals.
    Matrix cleaned(const Matrix &matrix)
    {
      return {matrix.rows(), matrix.columns(),
              [&](const unsigned int i, const unsigned int j)
              {
                const double entry = matrix(i, j);
                return std::abs(entry - std::round(entry)) < 1e-12 ? std::round(entry) : entry;
              }};
    }

    unsigned int checked_degree(const ReferenceCell &shape, const unsigned int degree)
    {
      const unsigned int highest =
        shape.is_triangle ? Basis::max_degree_on_triangles : Basis::max_degree(shape.dim);
      AssertThrow(degree <= highest,
                  ExcBadInput(concat("The degree is ", degree, ", but ",
                                     shape.is_triangle ? "on triangles" : concat("in ", shape.dim, "D"),
                                     " it can be at most ", highest, ".")));
      return degree;
    }
  } // namespace

  Modes::Modes(const ReferenceCell &shape, const unsigned int degree) : shape(shape), degree(degree)
  {
    for (unsigned int l = 0; l <= (shape.dim > 2 ? degree : 0); ++l)
      for (unsigned int j = 0; j <= (shape.dim > 1 ? degree - l : 0); ++j)
        for (unsigned int i = 0; i <= (shape.dim > 0 ? degree - l - j : 0); ++i)
          powers.push_back({{i, j, l}});
    if (shape.is_triangle)
    {
      std::stable_sort(powers.begin(), powers.end(),
                       [](const auto &a, const auto &b) { return a[0] + a[1] < b[0] + b[1]; });
      const Rule rule = shape.gauss(degree + 1);
      combination = orthonormal_combination(values(rule.points), rule.weights);
    }
  }

  Matrix Modes::tabulate(const std::vector<Position> &points, const unsigned int direction) const
  {
    Matrix table(points.size(), size(), [](unsigned int, unsigned int) { return 1.; });
    for (unsigned int q = 0; q < points.size(); ++q)
      for (unsigned int d = 0; d < shape.dim; ++d)
      {
        const std::vector<double> factors = legendre(degree, points[q][d], d == direction);
        for (unsigned int m = 0; m < size(); ++m)
          table(q, m) *= factors[powers[m][d]];
      }
    return combination.rows() > 0 ? table * combination : table;
  }

  Matrix Modes::values(const std::vector<Position> &points) const
  {
    return tabulate(points, no_direction);
  }

  Matrix Modes::slopes(const std::vector<Position> &points, const unsigned int direction) const
  {
    AssertIndexRange(direction, shape.dim);
    return tabulate(points, direction);
  }

  Matrix Modes::projection(const Rule &rule) const
  {
    const Matrix table = values(rule.points);
    return {size(), rule.size(),
            [&](const unsigned int m, const unsigned int q) { return table(q, m) * rule.weights[q]; }};
  }

  Basis::Basis(const ReferenceCell &shape, const unsigned int degree, const unsigned int n_points)
    : shape(shape), degree(checked_degree(shape, degree)), n_points_1d(std::max(n_points, degree + 1)),
      modes(shape, degree), face_modes(ReferenceCell{shape.dim - 1}, degree), rule(shape.gauss(n_points_1d)),
      face_rule(shape.face_gauss(n_points_1d)), values(modes.values(rule.points)),
      projection(modes.projection(rule)), face_values(face_modes.values(face_rule.points)),
      face_projection(face_modes.projection(face_rule))
  {
    AssertIndexRange(modes.size() - 1, max_modes);
    for (unsigned int d = 0; d < shape.dim; ++d)
      derivatives.push_back(cleaned(projection * modes.slopes(rule.points, d)));

    for (unsigned int f = 0; f < shape.n_faces(); ++f)
    {
      traces.push_back(cleaned(face_projection * modes.values(shape.on_face(f, face_rule.points))));
      normal_means.emplace_back(face_modes.size(), modes.size(),
                                [&](const unsigned int i, const unsigned int m)
                                {
                                  const bool stays =
                                    shape.is_triangle ? m == 0 : modes.exponents(m)[f / 2] == 0;
                                  return stays ? traces[f](i, m) : 0.;
                                });
    }

    for (unsigned int code = 0; code < FaceMatch::n_codes; ++code)
    {
      std::vector<Position> points = face_rule.points;
      std::transform(points.begin(), points.end(), points.begin(), FaceMatch::from_code(code));
      from_neighbor.push_back(cleaned(face_projection * face_modes.values(points)));
      to_neighbor.push_back(from_neighbor.back().transposed());
    }

    const Matrix samples = modes.values(check_points(true));
    peaks.resize(modes.size());
    for (unsigned int p = 0; p < samples.rows(); ++p)
      for (unsigned int m = 0; m < modes.size(); ++m)
        peaks[m] = std::max(peaks[m], std::abs(samples(p, m)));
  }

  std::vector<Position> Basis::check_points(const bool with_hanging_faces) const
  {
    std::vector<Position> points = shape.lattice(std::max(2 * degree, 1U));
    points.insert(points.end(), rule.points.begin(), rule.points.end());

    // Zhang and Shu (J. Comput. Phys. 229, 2010) write the mean as a convex sum of the values at N Lobatto
    // points along each normal, with 2N - 3 ≥ degree.
    const std::vector<double> depths = lobatto_points((degree + 4) / 2);
    const unsigned int n_parts = with_hanging_faces && shape.dim > 1 ? 1U << (shape.dim - 1) : 0;
    for (unsigned int f = 0; f < shape.n_faces(); ++f)
      for (const Position &s : face_rule.points)
      {
        for (unsigned int part = 0; part <= n_parts; ++part)
          points.push_back(shape.on_face(f, FaceMatch{0, part}(s)));
        if (!shape.is_triangle && f % 2 == 0)
          for (unsigned int i = 1; i + 1 < depths.size(); ++i)
          {
            points.push_back(shape.on_face(f, s));
            points.back()[f / 2] = depths[i];
          }
      }
    return points;
  }
} // namespace fvsdg::internal
