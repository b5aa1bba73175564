#pragma once

#include <fvsdg/base/field.h>

#include <deal.II/base/types.h>

#include <vector>

namespace fvsdg
{
  /// What lies beyond a boundary face.
  enum class BoundaryType
  {
    outflow,         ///< The cell's own mean along the normal. A source or a slope there can make it drift.
    wall,            ///< The mirror image. No scalar passes, and a system must have a `wall_state`.
    prescribed,      ///< The given state.
    far_field,       ///< The given state for the waves that enter, and the cell's for those that leave.
    pressure_outlet, ///< The given state's pressure or depth, where that can hold. Backflow is of that state.
    inlet, ///< The given state's momentum and entropy, or its discharge. All of it if it is supersonic.
    custom ///< What BoundaryCondition::outer_state says.
  };

  /// Writes the conserved variables beyond a boundary point, from those within and the outward unit normal.
  /// The two meet in the numerical flux. On entry `outside` is a copy of `inside`.
  using OuterState = std::function<void(const Position &x, double t, const Position &normal,
                                        const double *inside, double *outside)>;

  /// The condition on a part of the boundary.
  struct BoundaryCondition
  {
    /// The faces that it is for.
    dealii::types::boundary_id id = 0;

    /// The kind of condition.
    BoundaryType type = BoundaryType::outflow;

    /// The conserved variables, for the types that have a given state.
    Field state = {};

    /// If set, narrows the condition to the faces whose centre meets it, and gives it precedence there.
    std::function<bool(const Position &centre)> where = {};

    /// For the type `custom`.
    OuterState outer_state = {};
  };

  /// The conditions on the whole boundary. Periodic faces are those that the triangulation has joined.
  struct BoundaryConditions
  {
    /// Of several that hold for a face with the same precedence, the last counts.
    std::vector<BoundaryCondition> parts = {};

    /// For the other faces: outflow or wall.
    BoundaryType elsewhere = BoundaryType::outflow;
  };
} // namespace fvsdg
