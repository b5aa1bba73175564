#pragma once

#include "grid/grid.h"

namespace fvsdg::internal
{
  /// One conserved variable or characteristic field in a pack of troubled cells.
  struct TroubledField
  {
    Pack *modes;

    /// By face and side; see Neighborhood.
    const Pack *estimates;

    /// By axis: the deviations that minmod leaves alone.
    const Pack *thresholds;

    /// What Reconstruction::load_neighbors() gave, in the same variables.
    const Pack *neighbors;

    /// A typical size of the field.
    Pack scale;
  };

  /// What a type of limiter does to troubled fields. It need not keep the mean of a curved cell.
  class Reconstruction
  {
  public:
    virtual ~Reconstruction() = default;

    /// Sees the whole solution before any cell changes. Collective.
    virtual void prepare(const double * /*solution*/) {}

    /// How many numbers a component load_neighbors() gives.
    virtual unsigned int n_neighbor_values() const { return 0; }

    /// Turns to a pack. Writes what it needs of the neighbours, which must be linear in the solution, with
    /// the components `stride` apart.
    virtual void load_neighbors(const Grid::CellPack &pack, Pack *values, unsigned int stride) = 0;

    /// Limits a field of that pack.
    virtual void limit(const TroubledField &field) = 0;
  };

  /// Makes limited deviations those of a linear function, without raising any. They are for one axis of a
  /// box, or for all faces of a triangle.
  void balance_deviations(unsigned int n_faces, Pack *deviations);
} // namespace fvsdg::internal
