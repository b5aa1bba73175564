#pragma once

#include <fvsdg/internal/pack.h>

#include <functional>
#include <vector>

namespace fvsdg::internal
{
  /// How fast a source S acts at the points of a pack: about the largest size of an eigenvalue of J = ∂S/∂u.
  /// Arrays run by component and point.
  class SourceRate
  {
  public:
    SourceRate(unsigned int n_components, unsigned int n_points);

    /// By point, max_k |trace J^k|^(1/k), which is within a small factor of that size, and the same in all
    /// units. `sizes` has each variable's largest size in the cell. Where `counts` is given, only the points
    /// at which it is positive do. Returns the largest.
    double operator()(const std::function<void(const Pack *states, Pack *sources)> &source,
                      const Pack *states, const Pack *sizes, const Pack *counts = nullptr);

  private:
    void differentiate(const std::function<void(const Pack *, Pack *)> &source, const Pack *sizes);

    const unsigned int n, n_points;
    std::vector<Pack> state, saved, values, shifted;

    /// By point, row and column; and two matrices of one point.
    std::vector<Pack> jacobians, power, product;

    /// The sum of the sizes of the entries in each row, over all points.
    std::vector<Pack> row_sizes;
  };
} // namespace fvsdg::internal
