#pragma once

#include "basis/basis.h"

namespace fvsdg::internal
{
  /// The mean of each Legendre mode up to `degree` over each of `n` equal parts of the unit interval.
  Matrix interval_means(unsigned int degree, unsigned int n);

  /// The tables between the modes of a box and its subcells. Subcells and subfaces are equal in reference
  /// coordinates, and are numbered with the first coordinate running fastest.
  class SubcellBasis
  {
  public:
    explicit SubcellBasis(const Basis &basis);

    static constexpr unsigned int max_n = 2 * Basis::max_degree(1) + 1;

    /// The subcells a direction, on a face, and in all.
    const unsigned int dim, n, n_subfaces, n_subcells;

    /// P, from modes to subcell means, and the least-squares fit (PᵀP)⁻¹ Pᵀ.
    Matrix means, fit;

    /// The same for face modes and subfaces. The fit keeps the face's mean.
    Matrix subface_means, face_fit;

    std::vector<Position> centres, subface_centres;

    /// By subface of a face: the subcell that lies `depth` others behind it, or else the deepest.
    const unsigned int *layer(const unsigned int face, const unsigned int depth) const
    {
      return &layers[(face * n + std::min(depth, n - 1)) * n_subfaces];
    }

    /// By subface of a face's inside: the subface of the outside that it lies in, for a FaceMatch::code().
    const unsigned int *beyond(const unsigned int match) const { return &matches[match * n_subfaces]; }

  private:
    std::vector<unsigned int> layers, matches;
  };
} // namespace fvsdg::internal
