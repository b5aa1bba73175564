#pragma once

#include "physics/boundary_model.h"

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

    /// By condition: its model, and its given state, which may be empty.
    std::vector<std::unique_ptr<BoundaryModel>> boundary_models() const;
    GivenField boundary_state(unsigned int condition) const;

    /// Whether a uniform state can change by itself, and so start waves that are faster than its own.
    bool is_forced() const { return source.evaluate || equation->has_coefficients(); }

    /// Whether any given data may change in time.
    bool depends_on_time() const;

    /// Throws ExcBadInput if the parts do not fit together.
    void check() const;
  };
} // namespace fvsdg::internal
