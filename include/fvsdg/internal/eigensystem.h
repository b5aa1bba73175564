#pragma once

// Eigenvalues and eigenvectors of the Jacobian of a hyperbolic flux. Matrices are stored row by row, one in
// each lane, and no lane's result depends on the others.

#include <fvsdg/internal/pack.h>

namespace fvsdg::internal
{
  constexpr int max_eigensystem_size = 32;

  /// The eigenvalues in rising order; those that differ only by rounding are made equal. All are NaN if the
  /// matrix is not finite or has complex eigenvalues.
  void real_eigenvalues(int n, const Pack *matrix, Pack *values);

  /// For the result of real_eigenvalues(): the eigenvectors as rows of `left` and rows of `right`, with
  /// left[j] · right[k] = δ_jk. A change of the components' units changes no vector but for its length.
  void real_eigenvectors(int n, const Pack *matrix, const Pack *values, Pack *left, Pack *right);

  /// Gives each field that moves the first component the unit of that component, and writes the fields'
  /// typical sizes at the state `u`.
  void scale_fields(int n, const Pack *u, Pack *left, Pack *right, Pack *scales);
} // namespace fvsdg::internal
