#pragma once

#include "operator/face_terms.h"

namespace fvsdg::internal
{
  /// The time derivative in packs of cells, once the fluxes through their faces are known.
  class CellTerms
  {
  public:
    /// All arguments must outlive the object.
    CellTerms(const GridPhysics &physics, const Problem &problem, const Schedule &schedule);

    /// The derivative of the pack's modes, which are as in LoadedCells. It is the caller's until the next
    /// call.
    Pack *compute(unsigned int pack, const StageInput &input, const Pack *modes, FaceSlots &slots);

    /// The states at the quadrature points in the last call, or null if they were not kept.
    const Pack *point_states() const { return keeps_states ? states.data() : nullptr; }

  private:
    void add_geometry(const Grid::CellPack &pack, const CellIntegrals &integrals);

    const GridPhysics &physics;
    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;

    const unsigned int dim, n_faces, n_components, n_modes, n_points;
    const Geometry points;

    /// An affine pack has the gradients of the reference coordinates and the inverse volume. A curved one has
    /// Metric::rows and Metric::volume at each point, and then the inverse mass matrix.
    PackTable geometry;

    SampledField given;
    SourceTerm source;

    /// Unless the states are needed again, they and then the rates share the memory of the fluxes, which
    /// spares the cache.
    const bool keeps_states;
    std::vector<Pack> states, fluxes, sources, work;
  };
} // namespace fvsdg::internal
