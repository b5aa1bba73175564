#pragma once

#include "physics/term.h"

namespace fvsdg::internal
{
  // The library's terms. Expressions are in x, y, z and t, unless more is said.

  /// A Source, one point after the other.
  Recipe<Term> pointwise_source(const Source &source);

  /// An expression whose further variables are conserved or primitive ones, by their names.
  Recipe<Term> typed_source(const Expression &expression,
                            const std::shared_ptr<const EquationModel> &equation);

  /// A force on each unit of a gas's mass.
  Recipe<Term> body_force(const Expression &acceleration, const std::shared_ptr<const EquationModel> &gas);

  /// With a Symmetry, the push of the pressure on the flanks of a sector.
  Recipe<Term> hoop_force();

  /// The friction of water on its bottom, by Manning's coefficient.
  Recipe<LateTerm> manning_friction(const Expression &roughness, double gravity);

  /// The depth that water gains a unit of time. A loss ends when the ground is dry.
  Recipe<LateTerm> rainfall(const Expression &rate, unsigned int n_components);

  /// A volume a unit of time that wells up in the places that meet a condition in x, y and z. `refuse` is
  /// called on all ranks if there are none.
  Recipe<LateTerm> spring(const Expression &condition, const Field &discharge,
                          const std::function<void()> &refuse);

  /// An expression in x, y, z and t at a point.
  inline void evaluate_at(const Expression &expression, const Position &x, const double time, double *values)
  {
    const std::array<double, 4> variables{{x[0], x[1], x[2], time}};
    expression.evaluate(variables.data(), values);
  }
} // namespace fvsdg::internal
