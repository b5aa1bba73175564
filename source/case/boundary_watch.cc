#include "case/boundary_watch.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  void BoundaryWatch::attach(Problem &problem)
  {
    const unsigned int n = problem.equation->n_components;
    for (BoundaryCondition &part : problem.boundaries.parts)
      if (part.state.evaluate)
        part.state.evaluate =
          [this, n, evaluate = part.state.evaluate, last_valid = std::make_shared<std::vector<double>>(n)](
            const Position &x, const double t, double *u)
        {
          try
          {
            evaluate(x, t, u);
            std::copy_n(u, n, last_valid->begin());
          }
          catch (const ExcBadInput &refusal)
          {
            if (!has_started)
              throw;
            if (first_fault.empty())
              first_fault = message_of(refusal);
            std::copy_n(last_valid->begin(), n, u);
          }
        };
  }
} // namespace fvsdg::internal
