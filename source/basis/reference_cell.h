#pragma once

#include <fvsdg/base/field.h>

#include <vector>

namespace fvsdg::internal
{
  /// Points with weights that sum to one.
  struct Rule
  {
    std::vector<Position> points;
    std::vector<double> weights;

    unsigned int size() const { return points.size(); }
  };

  /// How the coordinates on a face become those of the cell beyond it.
  struct FaceMatch
  {
    static constexpr unsigned int n_codes = 40;

    /// Bits 0 and 1 reverse a coordinate, and bit 2 then swaps the two.
    unsigned int orientation = 0;

    /// 0 if the faces are of one size. Otherwise one more than the number of the half or quarter that the
    /// face covers, counted along its own coordinates.
    unsigned int part = 0;

    /// A number below n_codes, which is 0 if the coordinates are the same.
    unsigned int code() const { return orientation + 8 * part; }

    static FaceMatch from_code(const unsigned int code) { return {code % 8, code / 8}; }

    Position operator()(Position s) const;
  };

  /// The unit line, square, cube or triangle.
  ///
  /// A box has the faces ξ_d = 0 and ξ_d = 1 as 2d and 2d + 1, with the other coordinates in rising order on
  /// them. A triangle has the faces ξ = 0, η = 0 and ξ + η = 1. An axis is the normal that a face lies
  /// across.
  struct ReferenceCell
  {
    unsigned int dim;
    bool is_triangle = false;

    unsigned int n_faces() const { return is_triangle ? 3 : 2 * dim; }
    unsigned int n_axes() const { return is_triangle ? 3 : dim; }
    unsigned int axis_of(const unsigned int face) const { return is_triangle ? face : face / 2; }

    /// 1 if the face's axis points outwards, and -1 if inwards.
    double sign_of(const unsigned int face) const
    {
      return (is_triangle ? face == 2 : face % 2 == 1) ? 1 : -1;
    }

    Position centre() const;
    std::vector<Position> face_centres() const;

    /// The point with the coordinates `s` on a face.
    Position on_face(unsigned int face, const Position &s) const;
    std::vector<Position> on_face(unsigned int face, std::vector<Position> points) const;

    /// Gauss points, `n` a direction with x running fastest. A triangle's rule is as exact, and symmetric up
    /// to n = 7.
    Rule gauss(unsigned int n) const;

    /// Gauss points in the coordinates of a face.
    Rule face_gauss(const unsigned int n) const { return ReferenceCell{dim - 1}.gauss(n); }

    /// The corners of a division into `n` equal pieces a direction.
    std::vector<Position> lattice(unsigned int n) const;

    /// All combinations of the `coordinates`, with x running fastest.
    std::vector<Position> tensor_product(const std::vector<double> &coordinates) const;
  };

  /// The `n` Gauss-Lobatto points in [0, 1].
  std::vector<double> lobatto_points(unsigned int n);
} // namespace fvsdg::internal
