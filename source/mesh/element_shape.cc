#include "mesh/element_shape.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>

namespace fvsdg::internal
{
  ElementShape::Node ElementShape::corner(const unsigned int number) const
  {
    const unsigned int s = simplex_dim();
    Node node{};
    for (unsigned int d = 0; d < dim; ++d)
      node[d] = d < s ? number % (s + 1) == d + 1 : (number / (s + 1) >> (d - s) & 1) == 1;
    return node;
  }

  std::vector<unsigned int> ElementShape::faces() const
  {
    const unsigned int s = simplex_dim();
    std::vector<unsigned int> result(s + 1 + 2 * (dim - s));
    for (unsigned int v = 0; v < n_corners; ++v)
    {
      for (unsigned int opposite = 0; opposite <= s; ++opposite)
        if (v % (s + 1) != opposite)
          result[opposite] |= 1U << v;
      for (unsigned int d = s; d < dim; ++d)
        result[s + 1 + 2 * (d - s) + corner(v)[d]] |= 1U << v;
    }
    return result;
  }

  std::vector<ElementShape::Node> ElementShape::lattice(const unsigned int degree) const
  {
    const auto p = static_cast<int>(degree);
    std::vector<Node> nodes;
    for (Node n{}; n[2] <= (dim > 2 ? p : 0); ++n[2])
      for (n[1] = 0; n[1] <= (dim > 1 ? p : 0); ++n[1])
        for (n[0] = 0; n[0] <= p; ++n[0])
          if (std::accumulate(n.begin(), n.begin() + simplex_dim(), 0) <= p)
            nodes.push_back(n);
    return nodes;
  }

  Position coordinates_of(const ElementShape::Node &node, const unsigned int degree)
  {
    return {{1. * node[0] / degree, 1. * node[1] / degree, 1. * node[2] / degree}};
  }

  LatticePolynomials::LatticePolynomials(const ElementShape &shape, const unsigned int degree,
                                         const Position &point)
    : dim(shape.dim), simplex_dim(shape.simplex_dim()), degree(degree)
  {
    AssertIndexRange(degree, ElementShape::max_degree + 1);
    double rest = 1;
    for (unsigned int d = 0; d < dim; ++d)
    {
      rest = (d < simplex_dim ? rest : 1) - point[d];
      rising[d][0] = falling[d][0] = 1;
      for (unsigned int m = 0; m < degree; ++m)
      {
        rising[d][m + 1] = rising[d][m] * (degree * point[d] - m) / (m + 1);
        falling[d][m + 1] = falling[d][m] * (degree * rest - m) / (m + 1);
      }
    }
  }

  double LatticePolynomials::operator()(const ElementShape::Node &node) const
  {
    double value = 1;
    for (unsigned int d = 0, rest = degree; d < dim; ++d)
    {
      rest = (d < simplex_dim ? rest : degree) - node[d];
      value *= rising[d][node[d]] * (d + 1 < simplex_dim ? 1 : falling[d][rest]);
    }
    return value;
  }
} // namespace fvsdg::internal
