#pragma once

#include "grid/grid.h"
#include "limiters/invariant_set.h"

namespace fvsdg::internal
{
  /// Keeps packs of cells in an InvariantSet at Basis::check_points(), by scaling them towards their means.
  class Bounds
  {
  public:
    /// The arguments must outlive the object.
    Bounds(const Grid &grid, const EquationModel &equation);

    /// The share of their variation that the cells may keep. The modes are those of the conserved variables.
    Pack theta(const InvariantSet &set, const Pack *means, const Pack *modes);

    /// Scales the cells to that share.
    void enforce(const InvariantSet &set, const Pack *means, Pack *modes);

    /// Positive in the lanes where theta() may be below 1. It is much quicker.
    Pack doubt(const InvariantSet &set, const Pack *means, const Pack *modes);

  private:
    /// Writes states, with their components `count` apart, as an observer sees them who moves with the gas.
    void move_with(const Pack *means, unsigned int count, const Pack *states, Pack *result) const;

    const Grid &grid;
    const EquationModel &equation;
    const unsigned int n_components;
    const Matrix at_points;
    std::vector<Pack> centres, radii, values, moved_means, moved_modes;
  };
} // namespace fvsdg::internal
