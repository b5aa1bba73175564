#pragma once

#include <fvsdg/base/field.h>

#include <array>
#include <vector>

namespace fvsdg::internal
{
  /// The reference cell of an element of a mesh file: a simplex in the first directions, times an interval in
  /// each of the others. The corners of the simplex run fastest, which for a box is deal.II's order.
  struct ElementShape
  {
    /// The reference coordinates of a node, times the element's degree.
    using Node = std::array<int, 3>;

    static constexpr unsigned int max_degree = 4;

    unsigned int dim = 0, n_corners = 1;

    bool is_box() const { return n_corners == 1U << dim; }

    /// 3 for a tetrahedron, 2 for a triangle or a prism, and 1 for a box.
    unsigned int simplex_dim() const { return is_box() ? 1 : n_corners == 4 ? 3 : 2; }

    Node corner(unsigned int number) const;

    /// The corners of each face, as bits.
    std::vector<unsigned int> faces() const;

    /// The evenly spaced nodes of a degree.
    std::vector<Node> lattice(unsigned int degree) const;
  };

  /// The reference coordinates of a node.
  Position coordinates_of(const ElementShape::Node &node, unsigned int degree);

  /// The values at one point of Lagrange's polynomials on ElementShape::lattice(). Each is a product of one
  /// factor R_i(λ) = Π_{m < i} (degree λ − m) / (m + 1) for each barycentric coordinate λ (Silvester, Int. J.
  /// Engng Sci. 7, 1969).
  class LatticePolynomials
  {
  public:
    LatticePolynomials(const ElementShape &shape, unsigned int degree, const Position &point);

    double operator()(const ElementShape::Node &node) const;

  private:
    using Factors = std::array<double, ElementShape::max_degree + 1>;

    unsigned int dim, simplex_dim, degree;

    /// Of each coordinate ξ, and of 1 − Σ ξ over the simplex or the interval that ends with that direction.
    std::array<Factors, 3> rising{}, falling{};
  };
} // namespace fvsdg::internal
