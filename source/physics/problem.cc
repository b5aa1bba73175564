#include <fvsdg/base/exceptions.h>
#include <fvsdg/internal/problem.h>

#include <algorithm>

namespace fvsdg::internal
{
  bool Problem::depends_on_time() const
  {
    return is_unsteady(equation->coefficients) || equation->coefficient_factor ||
           std::any_of(boundaries.parts.begin(), boundaries.parts.end(),
                       [](const BoundaryCondition &part) { return is_unsteady(part.state); });
  }

  void Problem::check() const
  {
    AssertThrow(!has_given_state(boundaries.elsewhere),
                ExcBadInput("The default boundary condition must be outflow or wall."));
    for (const BoundaryCondition &part : boundaries.parts)
    {
      AssertThrow(part.state.evaluate || !has_given_state(part.type),
                  ExcBadInput(concat("The condition on boundary ", part.id, " needs a state.")));
      AssertThrow(!needs_gas(part.type) || equation->is_gas,
                  ExcBadInput("An inlet or a pressure outlet needs Euler's equations or shallow water."));
    }
  }
} // namespace fvsdg::internal
