#pragma once

#include <array>
#include <functional>
#include <vector>

namespace fvsdg
{
  /// One conserved variable or characteristic field of one troubled cell.
  struct TroubledPolynomial
  {
    /// What is known at one face. Boxes have deal.II's faces; a triangle has ξ = 0, η = 0 and ξ + η = 1.
    struct Face
    {
      /// The mean over the face less that over the cell, on the reference cell.
      double deviation = 0;

      /// What the neighbours' means allow it to be. On a uniform mesh these are the mean beyond this face
      /// less the cell's, and the cell's less that beyond the opposite face.
      std::array<double, 2> estimates = {};

      /// The size up to which the indicator takes a deviation for smooth.
      double threshold = 0;
    };

    /// The coefficients to change, in a basis that is orthonormal for the mean over the reference cell. On
    /// boxes it is that of FE_DGP. The first belongs to the constant 1; a change to it is ignored.
    std::vector<double> modes;

    /// For each mode, the powers of the reference coordinates in its leading term.
    std::vector<std::array<unsigned int, 3>> exponents;

    /// See Face.
    std::vector<Face> faces;
  };

  /// A limiter of your own. The indicator, the characteristic fields, the means and the bounds are seen to.
  struct CustomLimiter
  {
    /// Limits one field. In a system it is called for each field in the frame of each axis or face, and the
    /// results are averaged.
    std::function<void(TroubledPolynomial &)> limit;
  };
} // namespace fvsdg
