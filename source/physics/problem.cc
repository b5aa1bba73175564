#include "physics/problem.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  Source sum_of(const Source &a, const Source &b, const unsigned int n_components)
  {
    if (!a.evaluate || !b.evaluate)
      return a.evaluate ? a : b;
    const auto evaluate = [a, b, more = std::vector<double>(n_components)](
                            const Position &x, const double t, const double *u, double *values) mutable
    {
      a.evaluate(x, t, u, values);
      b.evaluate(x, t, u, more.data());
      std::transform(more.begin(), more.end(), values, values, std::plus<>());
    };
    return {evaluate, a.depends_on_time || b.depends_on_time, a.depends_on_state || b.depends_on_state};
  }

  Source Problem::whole_source() const
  {
    Source sum = source;
    for (const Recipe<Term> &recipe : terms)
      sum = sum_of(sum, recipe.at_point, equation->n_components);
    for (const Recipe<LateTerm> &recipe : late_terms)
      sum = sum_of(sum, recipe.at_point, equation->n_components);
    return sum;
  }

  std::vector<std::unique_ptr<BoundaryModel>> Problem::boundary_models() const
  {
    std::vector<std::unique_ptr<BoundaryModel>> models;
    models.reserve(boundaries.parts.size() + 1);
    for (const BoundaryCondition &part : boundaries.parts)
      models.push_back(side_rules.count(models.size()) > 0 ? side_rules.at(models.size())->make(*equation)
                                                           : make_boundary_model(part, *equation));
    models.push_back(make_boundary_model({0, boundaries.elsewhere}, *equation));
    return models;
  }

  GivenField Problem::boundary_state(const unsigned int condition) const
  {
    return {has_given_state(boundary_type(condition)) ? boundaries.parts[condition].state : Field(),
            equation->n_components};
  }

  bool Problem::depends_on_time() const
  {
    return equation->given.depends_on_time() ||
           std::any_of(boundaries.parts.begin(), boundaries.parts.end(),
                       [](const BoundaryCondition &part)
                       { return is_unsteady(part.state) || part.outer_state; });
  }

  void Problem::check() const
  {
    AssertThrow(boundaries.elsewhere == BoundaryType::outflow || boundaries.elsewhere == BoundaryType::wall,
                ExcBadInput("The default boundary condition must be outflow or wall."));
    for (const BoundaryCondition &part : boundaries.parts)
    {
      AssertThrow(part.state.evaluate || !has_given_state(part.type),
                  ExcBadInput(concat("The condition on boundary ", part.id, " needs a state.")));
      AssertThrow(static_cast<bool>(part.outer_state) == (part.type == BoundaryType::custom),
                  ExcBadInput(concat("The condition on boundary ", part.id,
                                     " needs both the type custom and an outer_state, or neither.")));
      AssertThrow(!needs_gas(part.type) || equation->is_gas(),
                  ExcBadInput("An inlet or a pressure outlet needs Euler's equations or shallow water."));
    }
  }
} // namespace fvsdg::internal
