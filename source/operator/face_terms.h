#pragma once

#include "grid/sampled_field.h"
#include "operator/schedule.h"
#include "operator/stage_input.h"
#include <fvsdg/internal/problem.h>

namespace fvsdg::internal
{
  /// The numerical fluxes of packs of faces, as face modes along each cell's axis.
  class FaceTerms
  {
  public:
    /// All arguments must outlive the object. `bottom` may be null.
    FaceTerms(const Grid &grid, const Problem &problem, const Schedule &schedule, const Bottom *bottom);

    /// Fills the slots of one pack. A side whose cells are `at_hand` is not loaded again.
    void compute(unsigned int pack, const StageInput &input, const LoadedCells &at_hand, double *slots);

  private:
    void evaluate_neighbor(const Schedule::FacePack &pack, const Pack *modes);
    void evaluate_boundary(unsigned int number, const Pack *modes, const Directions &normals, double time);
    void lower_to_common_bottom(Pack *states, const Pack *other) const;
    void subtract_pressure(const Pack *states, const Directions &normals, double sign, Pack *result) const;
    void store(const Lanes<unsigned int> &targets, const Pack *values, double *slots) const;

    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;
    const Bottom *const bottom;

    /// The fields are the components and the bottom.
    const unsigned int n_components, n_fields, n_points, n_face_modes;

    /// By face of the reference cell.
    std::vector<Geometry> points;

    /// For each pack, or each of its points: the outward unit normal, and the area with the sign of the axis.
    std::vector<Pack> geometry;
    std::vector<std::size_t> geometry_starts;

    SampledField coefficients;
    std::vector<SampledField> given_states;

    LoadedCells side;
    std::vector<Pack> inside, outside, fluxes, moments, turned;
  };
} // namespace fvsdg::internal
