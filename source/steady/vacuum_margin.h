#pragma once

#include "limiters/bounds.h"
#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  /// Finds the cells that come near a vacuum: those that would hold one if their variation were larger by a
  /// factor.
  class VacuumMargin
  {
  public:
    /// The physics must outlive the object.
    VacuumMargin(const GridPhysics &physics, double factor);

    /// The share of their variation with which the cells of a pack keep the margin.
    Pack theta(const Grid::CellPack &pack, const double *solution);

    /// Scales all cells to that share.
    void enforce(double *solution);

  private:
    const Grid &grid;
    const unsigned int n_components;
    const double factor;
    const InvariantSet set;
    Bounds bounds;

    /// Of one pack.
    std::vector<Pack> modes, means;
  };
} // namespace fvsdg::internal
