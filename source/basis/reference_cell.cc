#include "basis/reference_cell.h"

#include <deal.II/base/quadrature_lib.h>

namespace fvsdg::internal
{
  namespace
  {
    std::vector<double> abscissae_of(const dealii::Quadrature<1> &quadrature)
    {
      std::vector<double> coordinates;
      for (const auto &point : quadrature.get_points())
        coordinates.push_back(point[0]);
      return coordinates;
    }

    /// Witherden and Vincent's rules (Comput. Math. Appl. 69, 2015); beyond those, the square's rule
    /// collapsed by (ξ, η) → (ξ (1 - η), η).
    Rule triangle_rule(const unsigned int n)
    {
      Rule rule;
      if (n <= 7)
      {
        const dealii::QWitherdenVincentSimplex<2> symmetric(n);
        for (unsigned int q = 0; q < symmetric.size(); ++q)
        {
          rule.points.push_back({{symmetric.point(q)[0], symmetric.point(q)[1], 0}});
          rule.weights.push_back(2 * symmetric.weight(q));
        }
        return rule;
      }
      rule = ReferenceCell{2}.gauss(n + 1);
      for (unsigned int q = 0; q < rule.size(); ++q)
      {
        rule.points[q][0] *= 1 - rule.points[q][1];
        rule.weights[q] *= 2 * (1 - rule.points[q][1]);
      }
      return rule;
    }
  } // namespace

  Position FaceMatch::operator()(Position s) const
  {
    for (unsigned int d = 0; d < 2; ++d)
    {
      if (part > 0)
        s[d] = (s[d] + ((part - 1) >> d & 1)) / 2;
      if ((orientation >> d & 1) != 0)
        s[d] = 1 - s[d];
    }
    if ((orientation & 4) != 0)
      std::swap(s[0], s[1]);
    return s;
  }

  Position ReferenceCell::centre() const
  {
    Position x{};
    std::fill_n(x.begin(), dim, is_triangle ? 1. / 3 : 0.5);
    return x;
  }

  std::vector<Position> ReferenceCell::face_centres() const
  {
    std::vector<Position> centres;
    for (unsigned int f = 0; f < n_faces(); ++f)
      centres.push_back(on_face(f, ReferenceCell{dim - 1}.centre()));
    return centres;
  }

  Position ReferenceCell::on_face(const unsigned int face, const Position &s) const
  {
    AssertIndexRange(face, n_faces());
    if (is_triangle)
      return {{face == 0 ? 0 : face == 1 ? s[0] : 1 - s[0], face == 1 ? 0 : s[0], 0}};
    Position x{};
    for (unsigned int d = 0, next = 0; d < dim; ++d)
      x[d] = d == face / 2 ? face % 2 : s[next++];
    return x;
  }

  std::vector<Position> ReferenceCell::on_face(const unsigned int face, std::vector<Position> points) const
  {
    for (Position &point : points)
      point = on_face(face, point);
    return points;
  }

  Rule ReferenceCell::gauss(const unsigned int n) const
  {
    if (is_triangle)
      return triangle_rule(n);
    const dealii::QGauss<1> line(n);
    Rule rule{tensor_product(abscissae_of(line)), {}};
    for (const Position &factors : tensor_product(line.get_weights()))
    {
      rule.weights.push_back(1);
      for (unsigned int d = 0; d < dim; ++d)
        rule.weights.back() *= factors[d];
    }
    return rule;
  }

  std::vector<Position> ReferenceCell::lattice(const unsigned int n) const
  {
    std::vector<double> coordinates;
    for (unsigned int i = 0; i <= n; ++i)
      coordinates.push_back(1. * i / n);
    std::vector<Position> points;
    for (const Position &x : tensor_product(coordinates))
      if (!is_triangle || x[0] + x[1] < 1 + 0.5 / n)
        points.push_back(x);
    return points;
  }

  std::vector<Position> ReferenceCell::tensor_product(const std::vector<double> &coordinates) const
  {
    std::vector<Position> points(1, Position{});
    for (unsigned int d = 0; d < dim; ++d)
    {
      std::vector<Position> layers;
      for (const double coordinate : coordinates)
        for (Position point : points)
        {
          point[d] = coordinate;
          layers.push_back(point);
        }
      points = std::move(layers);
    }
    return points;
  }

  std::vector<double> lobatto_points(const unsigned int n)
  {
    return abscissae_of(dealii::QGaussLobatto<1>(n));
  }
} // namespace fvsdg::internal
