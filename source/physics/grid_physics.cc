#include "physics/grid_physics.h"

namespace fvsdg::internal
{
  std::shared_ptr<const GridPhysics> GridPhysics::create(const GridPhysicsSetup &setup)
  {
    AssertDimension(setup.equation->dim, setup.grid->dim());
    return setup.equation->make_physics ? setup.equation->make_physics(setup)
                                        : std::make_shared<GridPhysics>(setup);
  }

  void GridPhysics::project(const Field &state, const double time, const int sampling_level,
                            const bool balanced, double *solution) const
  {
    const unsigned int n = equation->n_components;
    Projector projector(*grid, sampling_level, offset_field);
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell, solution += std::size_t(n) * grid->n_modes())
    {
      const std::vector<double> samples = projector.sample(cell, n, state, time);
      projector.integrals(cell).project(cell, n, samples.data(), solution);
      if (balanced)
        balance_projection(projector, cell, samples, solution);
    }
  }
} // namespace fvsdg::internal
