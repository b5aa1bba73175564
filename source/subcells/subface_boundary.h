#pragma once

#include "grid/sampled_field.h"
#include "operator/schedule.h"
#include "physics/problem.h"
#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// The boundary conditions at the subfaces of packs of boundary faces.
  class SubfaceBoundary
  {
  public:
    /// The arguments must outlive the object.
    SubfaceBoundary(SubcellSpace &space, const Problem &problem);

    /// Faces with one condition and one number in their cells. Lanes from `count` on repeat the last.
    struct FacePack
    {
      Lanes<unsigned int> faces, cells;
      unsigned int count, face, condition;
    };

    /// Sorts faces of the grid into packs.
    std::vector<FacePack> pack(const std::vector<unsigned int> &faces) const;

    /// Chooses the faces for the calls below. Faults are noted as by SampledField.
    void load(const FacePack &pack, double time, std::exception_ptr &fault);

    const BoundaryModel &model() const { return *models[loaded->condition]; }

    const Geometry &centres() const { return points[loaded->face]; }

    /// By subface: the outward unit normal and the area.
    Directions normals() const { return {geometry.data(), space.basis.dim + 1}; }

    /// The equation's given fields, by field and subface.
    const Pack *given() const { return given_fields.data(); }

    /// The fields beyond the subfaces from those within, each by field and subface. Both need room for the
    /// given fields, which are filled in.
    void outer_states(Pack *inside, Pack *outside) const;

  private:
    SubcellSpace &space;
    const ConditionFinder condition_of;
    const std::vector<std::unique_ptr<BoundaryModel>> models;

    std::vector<SampledField> given_states;

    /// By face of the reference cell.
    std::vector<Geometry> points;

    const FacePack *loaded = nullptr;
    double loaded_time = 0;
    std::vector<double> rows;
    std::vector<Pack> geometry, given_fields, given_state;
  };
} // namespace fvsdg::internal
