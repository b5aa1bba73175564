#pragma once

#include "base/pack_table.h"
#include "grid/sampled_field.h"
#include "operator/face_slots.h"
#include "operator/schedule.h"
#include "operator/stage_input.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// The numerical fluxes of packs of faces, as face modes along each cell's axis.
  class FaceTerms
  {
  public:
    /// Collective. All arguments must outlive the object.
    FaceTerms(const GridPhysics &physics, const Problem &problem, const Schedule &schedule);

    /// Fills the slots of one pack. The modes of the pack of cells that it precedes may be `at_hand`.
    void compute(unsigned int pack, const StageInput &input, const Pack *at_hand, FaceSlots &slots);

  private:
    void evaluate_side(const Schedule::FacePack &pack, bool is_inside, const Pack *modes,
                       const StageInput &input);
    void evaluate_turned(const Schedule::FacePack &pack, const Pack *modes);
    void evaluate_boundary(unsigned int number, const Pack *modes, const Directions &normals,
                           const StageInput &input);

    const GridPhysics &physics;
    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;

    /// The fields are the components and the offset.
    const unsigned int n_components, n_fields, n_points, n_face_modes;

    /// By face of the reference cell.
    std::vector<Geometry> points;

    /// By face and point.
    std::vector<double> outward_weights;

    /// For each pack, or each of its points: the outward unit normal, and the area with the sign of the axis.
    PackTable geometry;

    SampledField given;

    /// By condition.
    const std::vector<std::unique_ptr<BoundaryModel>> boundaries;
    std::vector<SampledField> given_states;

    LoadedCells side;
    std::vector<Pack> inside, outside, fluxes, outer_fluxes, moments, turned;
  };
} // namespace fvsdg::internal
