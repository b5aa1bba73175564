#pragma once

#include "grid/geometry.h"

#include <map>

namespace fvsdg::internal
{
  /// Samples and projects given functions on the cells of a grid.
  class Projector
  {
  public:
    /// A cell above `finest_level` is sampled as all its descendants on that level would be. Then the means
    /// of children add up to their parent's, whatever the function.
    explicit Projector(const Grid &grid, int finest_level = 0) : grid(grid), finest_level(finest_level) {}

    const CellIntegrals &integrals(unsigned int cell);

    /// The `n` components of a field at the points of integrals(), one component after the other.
    std::vector<double> &sample(unsigned int cell, unsigned int n, const Field &field, double time = 0);

    void project(unsigned int cell, unsigned int n, const Field &field, double *modes, double time = 0);

  private:
    const Grid &grid;
    const int finest_level;
    std::map<int, CellIntegrals> by_depth;
    std::vector<double> samples;
  };

  /// Norms of one component, not divided by the size of the domain.
  struct Norms
  {
    double L1 = 0, L2 = 0, Linf = 0;
  };

  /// The norms of a solution with `n` components less a field, over all ranks.
  std::vector<Norms> error_norms(const Grid &grid, unsigned int n, const double *solution, const Field &exact,
                                 double time);
} // namespace fvsdg::internal
