#pragma once

#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{
  /// What defines the operator on any grid.
  struct Problem
  {
    std::shared_ptr<const EquationModel> equation;
    std::shared_ptr<const FluxModel> flux;
    BoundaryConditions boundaries;
    Source source;

    /// The type for a Schedule::FacePack::condition.
    BoundaryType boundary_type(const unsigned int condition) const
    {
      return condition < boundaries.parts.size() ? boundaries.parts[condition].type : boundaries.elsewhere;
    }

    static bool has_given_state(const BoundaryType type)
    {
      return type != BoundaryType::outflow && type != BoundaryType::wall;
    }

    static bool needs_gas(const BoundaryType type)
    {
      return type == BoundaryType::pressure_outlet || type == BoundaryType::inlet;
    }

    /// Whether any given data may change in time.
    bool depends_on_time() const;

    /// Throws ExcBadInput if the parts do not fit together.
    void check() const;
  };
} // namespace fvsdg::internal
