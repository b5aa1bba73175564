#pragma once

#include "grid/grid.h"

namespace fvsdg::internal
{
  inline double dot(const Position &a, const Position &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Position cross(const Position &a, const Position &b)
  {
    return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
  }

  inline double norm(const Position &a)
  {
    return std::sqrt(dot(a, a));
  }

  /// a + factor · b.
  inline Position moved(const Position &a, const double factor, const Position &b)
  {
    return {{a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]}};
  }

  /// The coordinates in parentheses, for messages.
  std::string to_text(const Position &x, unsigned int dim);

  /// The derivative of a cell's mapping at a point.
  struct Metric
  {
    /// From the derivatives of the position along the reference coordinates.
    Metric(const ReferenceCell &shape, std::array<Position, 3> tangents);

    /// det J times the reference cell's volume, where J = ∂x/∂ξ.
    double volume;

    /// For each axis of the reference cell, `volume` · ∇ξ_d; on a triangle the third is for ξ + η.
    std::array<Position, 3> rows;

    /// The factor of the grid's Symmetry, which neither of the two has in it.
    double weight = 1;

    /// At a point of a face: the area that the face would have if it were the same everywhere, with that
    /// factor.
    double face_area(const ReferenceCell &shape, const unsigned int face) const
    {
      return (shape.is_triangle ? 2 : 1) * weight * norm(rows[shape.axis_of(face)]);
    }
  };

  /// Evaluates the mapping of a grid's cells at fixed reference points.
  class Geometry
  {
  public:
    Geometry(const Grid &grid, std::vector<Position> points);

    unsigned int size() const { return points.size(); }

    Position position(unsigned int cell, unsigned int point) const;

    /// position() less the cell's first node, without the round-off of large coordinates.
    Position offset(unsigned int cell, unsigned int point) const;

    Metric metric(unsigned int cell, unsigned int point) const;

  private:
    void tabulate_box();

    const Grid &grid;
    const std::vector<Position> points;

    /// Lagrange's polynomials of the nodes of curved cells, and their derivatives.
    Matrix shapes;
    std::array<Matrix, 3> slopes;
  };

  /// The reference coordinates of a position in or near a cell; not finite if there are none.
  Position reference_point(const Grid &grid, unsigned int cell, const Position &x);

  /// Integrals over cells by one rule.
  class CellIntegrals
  {
  public:
    /// With a rule that gives the exact mass matrix, and has at least `n_points_1d` points a direction.
    explicit CellIntegrals(const Grid &grid, unsigned int n_points_1d = 0);

    CellIntegrals(const Grid &grid, Rule rule);

    const Grid &grid;
    const Rule rule;
    const Geometry geometry;

    /// From modes to the points of the rule.
    const Matrix values;

    /// The weights of the points, which sum to the cell's volume.
    std::vector<double> weights(unsigned int cell) const;

    /// The inverse of the mass matrix.
    Matrix inverse_mass(unsigned int cell) const;

    /// The L2 projection of `n` fields that are given at the points, one field after the other.
    void project(unsigned int cell, unsigned int n, const double *point_values, double *modes) const;

  private:
    const Matrix affine_projection;
  };
} // namespace fvsdg::internal
