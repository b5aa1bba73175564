#include "physics/grid_physics.h"
#include "base/collective_errors.h"
#include "grid/geometry.h"
#include "physics/flux_jumps.h"

namespace fvsdg::internal
{
  std::shared_ptr<const GridPhysics> GridPhysics::create(const GridPhysicsSetup &setup)
  {
    AssertDimension(setup.equation->dim, setup.grid->dim());
    return setup.equation->make_physics ? setup.equation->make_physics(setup)
                                        : std::make_shared<GridPhysics>(setup);
  }

  GridPhysics::GridPhysics(const GridPhysicsSetup &setup)
    : grid(setup.grid), equation(setup.equation), finest_level(setup.finest_level),
      data_spacing(setup.data_spacing)
  {
    if (!equation->has_coefficients())
      return;
    const std::size_t n = equation->given.n_components;
    const Geometry centres(*grid, {grid->shape().centre()});
    coefficients.resize(grid->cells.size() * n);
    fail_together(grid->communicator,
                  [&]
                  {
                    require_continuous_flux(*grid, *equation);
                    for (unsigned int cell = 0; cell < grid->cells.size(); ++cell)
                      equation->given.field.evaluate(centres.position(cell, 0), 0, &coefficients[cell * n]);
                  });
  }

  void GridPhysics::load_coefficients(const Lanes<unsigned int> &cells, Pack *state) const
  {
    if (!coefficients.empty())
      load_rows(coefficients.data(), equation->given.n_components, cells, state + equation->n_components);
  }

  void GridPhysics::project(const Field &state, const double time, const int sampling_level,
                            const bool balanced, double *solution) const
  {
    const unsigned int n = equation->n_components;
    Projector projector(*grid, sampling_level, offset_field, data_spacing);
    for (unsigned int cell = 0; cell < grid->n_owned; ++cell, solution += std::size_t(n) * grid->n_modes())
    {
      const std::vector<double> samples = projector.sample(cell, n, state, time);
      projector.integrals(cell).project(cell, n, samples.data(), solution);
      if (balanced)
        balance_projection(projector, cell, samples, solution);
    }
  }
} // namespace fvsdg::internal
