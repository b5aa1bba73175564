#pragma once

#include "basis/matrix.h"
#include "basis/reference_cell.h"

#include <fvsdg/base/numbers.h>

#include <deal.II/base/utilities.h>

namespace fvsdg::internal
{
  /// The polynomials of total degree up to `degree`, orthonormal for the mean over the reference cell.
  ///
  /// Mode 0 is the constant 1. On a box the modes are those of FE_DGP, in its order. On a triangle they are
  /// sorted by degree.
  class Modes
  {
  public:
    Modes(const ReferenceCell &shape, unsigned int degree);

    const ReferenceCell shape;
    const unsigned int degree;

    unsigned int size() const { return powers.size(); }

    /// The exponents of a mode's leading term.
    const std::array<unsigned int, 3> &exponents(const unsigned int mode) const { return powers[mode]; }

    unsigned int degree_of(const unsigned int mode) const
    {
      return powers[mode][0] + powers[mode][1] + powers[mode][2];
    }

    /// Maps coefficients to values at the points.
    Matrix values(const std::vector<Position> &points) const;

    /// Maps coefficients to the derivative along a reference coordinate at the points.
    Matrix slopes(const std::vector<Position> &points, unsigned int direction) const;

    /// Maps values at the rule's points to the means of their products with the modes.
    Matrix projection(const Rule &rule) const;

  private:
    Matrix tabulate(const std::vector<Position> &points, unsigned int direction) const;

    std::vector<std::array<unsigned int, 3>> powers;

    /// On a triangle: the modes as columns of coefficients of Legendre products.
    Matrix combination;
  };

  /// The modes of a cell and of its faces, with their tables at the quadrature points.
  struct Basis
  {
    /// Throws ExcBadInput beyond the supported degrees. `n_points_1d` = 0 stands for degree + 1.
    Basis(const ReferenceCell &shape, unsigned int degree, unsigned int n_points_1d = 0);

    static constexpr unsigned int max_degree(const unsigned int dim) { return dim == 3 ? 4 : 8; }
    static constexpr unsigned int max_degree_on_triangles = 6, max_modes = 45;

    /// The highest degree of a mapping under which the quadrature keeps a uniform flow uniform.
    static constexpr unsigned int highest_mapping_degree(const unsigned int dim, const unsigned int degree)
    {
      return dim == 3 ? degree / 2 + 1 : degree + 1;
    }

    const ReferenceCell shape;
    const unsigned int degree, n_points_1d;
    const Modes modes, face_modes;
    const Rule rule, face_rule;

    /// From modes to quadrature points, and back.
    const Matrix values, projection, face_values, face_projection;

    /// By direction: from modes to the modes of the derivative.
    std::vector<Matrix> derivatives;

    /// By face: from modes to the face modes of the trace, and of the mean along the face's normal.
    std::vector<Matrix> traces, normal_means;

    /// By FaceMatch::code(): from the face modes of the cell beyond a face to the face's own, and the
    /// transposes.
    std::vector<Matrix> from_neighbor, to_neighbor;

    /// The largest size that each mode takes in the cell.
    std::vector<double> peaks;

    /// A box on subcells is cut into so many equal parts along each reference direction (Dumbser, Zanotti,
    /// Loubère and Diot, J. Comput. Phys. 278, 2014).
    unsigned int n_subcells_1d() const { return 2 * degree + 1; }

    unsigned int n_subcells() const
    {
      return dealii::Utilities::pow(n_subcells_1d(), static_cast<int>(shape.dim));
    }

    /// Where bounds are enforced: all points that the operator uses on a mesh with or without hanging faces,
    /// those that the proof of positivity needs, and those that output samples.
    std::vector<Position> check_points(bool with_hanging_faces) const;
  };

  /// Turns the modes of p into those of mean + θ (p - mean).
  template <typename Number>
  void scale_towards_mean(const Number &theta, const Number &mean, const unsigned int n_modes, Number *modes)
  {
    modes[0] = math::if_less(theta, Number(1.), Number(mean + theta * (modes[0] - mean)), modes[0]);
    for (unsigned int m = 1; m < n_modes; ++m)
      modes[m] *= theta;
  }
} // namespace fvsdg::internal
