#pragma once

#include "subcells/law.h"

namespace fvsdg::internal
{
  /// The arrays from lines of subcell means to the fluxes through their subfaces; see SubcellLines.
  class SubfaceFluxes
  {
  public:
    /// The arguments must outlive the object.
    SubfaceFluxes(const SubcellSpace &space, SubcellLaw &law, unsigned int n_places);

    /// Sets the states and the means beside the subfaces from the `means` of the lines. The `given` fields,
    /// by field and subface, may be null if there are none.
    void reconstruct(const Lanes<unsigned int> &cells, const Pack *means, Directions line_normals,
                     const Pack *given);

    /// Sets the fluxes. One that might empty a subcell gives way to the first-order flux of the means. The
    /// ratio is as for SubcellLaw::find_unsafe(). A `special` flux takes the place of the law's.
    void solve(Directions normals, const Pack &ratio, const FluxModel *special = nullptr);

    /// The fluxes times the area, as the left side sees them and as the right does, by component and subface.
    const Pack *inner() const { return high.data(); }
    const Pack *outer() const { return inner() + (space.physics.is_conservative ? 0 : length); }

    const unsigned int n_places, n_points, length;
    std::vector<Pack> left, right, left_means, right_means;

  private:
    const SubcellSpace &space;
    SubcellLaw &law;
    std::vector<Pack> high, low, is_unsafe;
  };
} // namespace fvsdg::internal
