#pragma once

#include "grid/geometry.h"
#include "physics/open_boundaries.h"

#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{
  /// Some points on a pack of boundary faces. Each set of `normals` starts with the outward unit normal.
  struct BoundaryPoints
  {
    const Geometry &points;
    const Lanes<unsigned int> &cells;
    Directions normals;
    double time;

    /// GridPhysics::offset at the points, if there is one and the caller knows it.
    const Pack *offset = nullptr;
  };

  /// What lies beyond a boundary face, for one equation. Arrays are as for EquationModel.
  class BoundaryModel
  {
  public:
    virtual ~BoundaryModel() = default;

    /// Whether the outer state is the cell's own mean along the normal, in place of outer_states().
    bool extrapolates = false;

    /// Whether the outer state is a mirror image.
    bool mirrors = false;

    /// Whether nothing passes, whatever the states.
    bool is_closed = false;

    /// If set, it takes the place of the problem's flux.
    std::unique_ptr<const FluxModel> flux;

    /// The conserved variables beyond the face. On entry `outside` holds the condition's given state, or else
    /// the inner one.
    virtual void outer_states(const BoundaryPoints & /*where*/, const Pack * /*inside*/,
                              Pack * /*outside*/) const
    {
    }
  };

  /// Whether a type of condition has a given state, and whether it serves gases only.
  bool has_given_state(BoundaryType type);
  bool needs_gas(BoundaryType type);

  /// Whether this is a wall for a system that does not say how it is mirrored. Its flux does not tell: sound
  /// may keep either its pressure or its velocity. To let nothing pass would take the wall's pressure away.
  bool lacks_wall_state(BoundaryType type, const EquationModel &equation);

  /// Finds the state on the face from the inner and the given one. The equation must outlive the model.
  std::unique_ptr<BoundaryModel> make_open_gas_boundary(GasCondition condition,
                                                        const EquationModel &equation);

  /// The equation must outlive the model.
  std::unique_ptr<BoundaryModel> make_boundary_model(const BoundaryCondition &condition,
                                                     const EquationModel &equation);
} // namespace fvsdg::internal
