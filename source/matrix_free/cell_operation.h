#pragma once

#include "matrix_free/space.h"
#include "operator/stage_input.h"

namespace fvsdg::internal
{
  /// The volume integrals of the weak form, and the inverse mass matrix.
  class CellOperation
  {
  public:
    /// All arguments must outlive the object.
    template <int dim>
    CellOperation(const MatrixFreeSpace<dim> &space, const GridPhysics &physics, const Problem &problem);

    /// Adds the integrals of the grid's packs that start in the range. Cells need no ghosts, so the other
    /// lanes may belong to any range.
    void operator()(const BatchRange &range, const StageInput &input, const DistributedVector &source,
                    DistributedVector &destination);

    /// From the integrals of a pack to the time derivative of its modes.
    void apply_inverse_mass(unsigned int pack, const Pack *integrals, Pack *rates) const;

  private:
    void integrate(unsigned int pack, const StageInput &input);

    const GridPhysics &physics;
    const Grid &grid;
    const Problem &problem;
    const std::vector<unsigned int> &batches;
    const unsigned int n_components, n_modes, n_points;
    const std::unique_ptr<PackAccess> access;

    /// By batch: the pack whose first cell it is, or none.
    std::vector<unsigned int> pack_at;

    /// An affine pack has Metric::rows and Metric::volume. A curved one has them at each point, and then the
    /// inverse mass matrix.
    std::vector<Pack> geometry;
    std::vector<std::size_t> geometry_starts;

    const Geometry points;
    SampledField given;
    SourceTerm source_term;
    std::vector<Pack> modes, states, fluxes;
    std::vector<const Pack *> flux_modes;
    std::vector<Pack> no_face_fluxes;
    std::vector<Pack> sources, tested, work;
  };
} // namespace fvsdg::internal
