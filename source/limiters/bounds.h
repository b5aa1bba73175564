#pragma once

#include "grid/grid.h"
#include "limiters/invariant_set.h"

namespace fvsdg::internal
{
  /// Keeps packs of cells in an InvariantSet at Basis::check_points(), by scaling them towards their means.
  class Bounds
  {
  public:
    /// The grid must outlive the object.
    Bounds(const Grid &grid, unsigned int n_components);

    /// The share of their variation that the cells may keep. The modes are those of the conserved variables.
    Pack theta(const InvariantSet &set, const Pack *means, const Pack *modes);

    /// Scales the cells to that share.
    void enforce(const InvariantSet &set, const Pack *means, Pack *modes);

    /// The same, after a quick test that spares most packs.
    void enforce_if_needed(const InvariantSet &set, const Pack *means, Pack *modes);

  private:
    const Grid &grid;
    const unsigned int n_components;
    const Matrix at_points;
    std::vector<Pack> centres, radii, values;
  };
} // namespace fvsdg::internal
