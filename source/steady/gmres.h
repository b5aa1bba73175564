#pragma once

#include "base/reduction.h"

#include <functional>
#include <vector>

namespace fvsdg::internal
{
  /// One cycle of GMRES with a preconditioner on the right (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7,
  /// 1986).
  ///
  /// Newton's method asks for a digit or two, so unlike deal.II's solver this one keeps its basis in single
  /// precision, and orthogonalises by one classical Gram-Schmidt pass.
  class Gmres
  {
  public:
    using Vector = std::vector<float>;

    /// Works in place.
    using Operator = std::function<void(Vector &)>;

    static constexpr unsigned int most_iterations = 80;

    struct Result
    {
      unsigned int iterations = 0;

      /// The residual's norm as a share of that of the right-hand side. Not finite after a breakdown.
      double reduction = 1;
    };

    /// Replaces the right-hand side, which must not be zero, by the best solution that was found. Collective.
    Result solve(const Operator &matrix, const Operator &preconditioner, double reduction,
                 MPI_Comm communicator, Vector &x);

  private:
    /// Makes a vector of the basis orthonormal to those before it, and returns its column of the Hessenberg
    /// matrix.
    std::vector<double> orthonormalize(unsigned int k, MPI_Comm communicator);

    std::vector<Vector> basis = std::vector<Vector>(most_iterations + 1);
  };
} // namespace fvsdg::internal
