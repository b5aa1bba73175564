#pragma once

#include "operator/face_terms.h"

namespace fvsdg::internal
{
  /// The time derivative in packs of cells, once the fluxes through their faces are known.
  class CellTerms
  {
  public:
    /// All arguments must outlive the object.
    CellTerms(const GridPhysics &physics, const Problem &problem, const Schedule &schedule,
              const LoadedCells &cells);

    /// The derivative of the modes of a pack that the `cells` have loaded. It is the caller's until the next
    /// call.
    Pack *compute(unsigned int pack, const StageInput &input, FaceSlots &slots);

    /// The states at the quadrature points in the last call, or null if they were not kept.
    const Pack *point_states() const { return keeps_states ? states.data() : nullptr; }

  private:
    bool takes_axis_fluxes(const Grid::CellPack &pack) const { return has_axis_fluxes && !pack.is_curved; }
    void add_geometry(const Grid::CellPack &pack, const CellIntegrals &integrals);

    const GridPhysics &physics;
    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;
    const Pack *const modes;

    const unsigned int dim, n_faces, n_components, n_modes, n_points;
    const Geometry points;

    /// Whether affine cells take EquationModel::axis_fluxes(), which leave fewer fields to project.
    const bool has_axis_fluxes;

    /// Each pack has the scale and the factors of Kernels::divergence(), which is all if it takes axis
    /// fluxes. Another affine one goes on with the gradients of the reference coordinates and the inverse
    /// volume. A curved one has Metric::rows and Metric::volume at each point, and then the inverse mass
    /// matrix.
    PackTable geometry;

    SampledField given;
    SourceTerm source;

    /// Unless the states are needed again, they share the memory of the fluxes, as do the fluxes' modes and
    /// the rates. That spares the cache.
    const bool keeps_states;
    std::vector<Pack> states, fluxes, sources, work;

    /// As Kernels::Fluxes::modes, for either kind of pack.
    std::vector<const Pack *> flux_modes, axis_flux_modes;
    std::array<MixedPacks, 6> face_fluxes{};
  };
} // namespace fvsdg::internal
