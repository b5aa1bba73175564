#pragma once

#include "grid/geometry.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// How fast a Source S acts: about the largest size of an eigenvalue of J = ∂S/∂u.
  class SourceRate
  {
  public:
    /// The source must outlive the object.
    SourceRate(const Source &source, unsigned int n_components);

    /// max_k |trace J^k|^(1/k), which is within a small factor of that size, and the same in all units.
    /// `sizes` has each variable's largest size in the cell.
    double operator()(const Position &x, double time, const std::vector<double> &u,
                      const std::vector<double> &sizes);

  private:
    void differentiate(const Position &x, double time, const std::vector<double> &sizes);

    const Source &source;
    const unsigned int n;
    std::vector<double> state, values, shifted, jacobian, power, product;
  };

  /// The largest SourceRate at this rank's quadrature points.
  double source_rate(const Grid &grid, const Problem &problem, const double *solution, double time);
} // namespace fvsdg::internal
