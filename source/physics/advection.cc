#include <fvsdg/equations/scalar.h>
#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{
  void describe_advection(EquationModel &model, GivenField velocity)
  {
    model.given = std::move(velocity);
    model.is_advection = true;
  }
} // namespace fvsdg::internal
