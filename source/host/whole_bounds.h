#pragma once

#include "host/host_space.h"
#include "limiters/invariant_set.h"

namespace fvsdg::internal
{
  /// As Bounds, for the whole of a host's Q_k polynomial.
  class WholeBounds
  {
  public:
    /// The space must outlive the object.
    explicit WholeBounds(const HostSpace &space);

    /// Positive in the lanes that enforce() may change, for the results of HostSpace::load() and
    /// find_modes().
    Pack may_leave(const InvariantSet &set, const Grid::CellPack &pack, const Pack *coefficients,
                   const Pack *of_part);

    void enforce(const InvariantSet &set, const Grid::CellPack &pack, double *entries);

  private:
    const HostSpace &space;
    const unsigned int n, n_shapes;
    double lebesgue_constant = 0;

    /// The coefficients of the constant 1.
    std::vector<Pack> one;

    std::vector<Pack> means, radii, modes, deviations, values;
  };
} // namespace fvsdg::internal
