#pragma once

#include "matrix_free/face_batches.h"
#include "operator/stage_input.h"

namespace fvsdg::internal
{
  /// The integrals of the numerical flux over inner faces and the boundary.
  class FaceOperation
  {
  public:
    /// All arguments must outlive the object. Collective.
    template <int dim>
    FaceOperation(const MatrixFreeSpace<dim> &space, const GridPhysics &physics, const Problem &problem);

    /// Adds the integrals of a range of batches to the cells on both sides.
    void operator()(const BatchRange &range, const StageInput &input, const DistributedVector &source,
                    DistributedVector &destination);

    /// The same for the faces that are in no range.
    void add_omitted(const StageInput &input, const DistributedVector &source,
                     DistributedVector &destination);

    /// The faces with subcells on a side are left out until the next call. The argument must live as long.
    void take(const GivenFluxes &of_subcells) { kinds = &of_subcells.kinds; }

    /// Adds the given fluxes to the integrals of their cells. `rows` says where those are.
    void add_given(const GivenFluxes &of_subcells, const std::vector<unsigned int> &rows,
                   DistributedVector &destination) const;

  private:
    void add_pack(unsigned int pack, const StageInput &input, const DistributedVector &source,
                  DistributedVector &destination);
    void leave_out_subcells(const FaceBatches::FacePack &pack);
    void read(PackAccess &access, const FaceBatches::Side &side, const DistributedVector &source);
    void evaluate_neighbor(const FaceBatches::FacePack &pack);
    void evaluate_boundary(unsigned int pack, const Directions &normals, const StageInput &input);

    /// From the moments on a face, times a sign, to the integrals with the modes of its cell.
    const Pack *lift(unsigned int face, double sign, const Pack *face_moments);

    const GridPhysics &physics;
    const Grid &grid;
    const Problem &problem;
    const FaceBatches faces;

    /// The fields are the components and the offset.
    const unsigned int n_components, n_fields, n_modes, n_face_modes, n_points;

    /// By Via. A pack uses one of each.
    std::vector<std::unique_ptr<PackAccess>> inside_access, outside_access;

    /// By face and mode: a mode's trace is a multiple of one face mode.
    struct Trace
    {
      unsigned int face_mode;
      double factor;
    };
    std::vector<Trace> traces;

    /// By face of the reference cell.
    std::vector<Geometry> points;
    SampledField given;
    const std::vector<GivenFluxes::Kind> *kinds = nullptr;

    /// By condition.
    const std::vector<std::unique_ptr<BoundaryModel>> boundaries;
    std::vector<SampledField> given_states;

    std::vector<Pack> modes, inside, outside, fluxes, outer_fluxes, moments, turned;
  };
} // namespace fvsdg::internal
