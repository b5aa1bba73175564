#include "base/reduction.h"
#include "grid/sampled_field.h"
#include "host/host_space.h"
#include "host/whole_bounds.h"
#include "limiters/grid_limiter.h"
#include <fvsdg/host/limiter.h>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// The step at the CFL number 1 / (2k + 1) of Cockburn and Shu (J. Sci. Comput. 16, 2001), by the waves
    /// of the cell means; 0 if nothing moves. Collective.
    double usual_step(const HostSpace &space, const double *solution, const double time)
    {
      const Grid &grid = *space.grid;
      const EquationModel &equation = *space.physics->equation;
      const unsigned int n_axes = grid.shape().n_axes(), dim = grid.dim();
      const Geometry centres(grid, {grid.shape().centre()});
      SampledField given(equation.given);
      std::exception_ptr fault;
      std::vector<Pack> state(equation.state_size()), speeds(n_axes);
      double rate = 0;
      for (unsigned int p = 0; p < grid.packs.size(); ++p)
      {
        const Pack *axes = grid.axes_of_pack(p);
        grid.load_means(grid.packs[p], equation.n_components, solution, state.data());
        if (given)
          given.evaluate(p, centres, grid.packs[p].cells, time, &state[equation.n_components], fault);
        equation.axis_speeds(state.data(), state.data(), n_axes, axes, speeds.data());
        Pack sum = 0.;
        for (unsigned int a = 0; a < n_axes; ++a)
          sum += speeds[a] * axes[a * (dim + 1) + dim];
        for (unsigned int l = 0; l < n_lanes; ++l)
          if (const double own = sum[l]; std::isfinite(own))
            rate = std::max(rate, own);
      }
      Reduction().max(rate).all_reduce(grid.communicator);
      return rate > 0 ? 1 / ((2 * grid.basis->degree + 1) * rate) : 0;
    }
  } // namespace

  template <int dim>
  struct Limiter<dim>::Implementation
  {
    std::shared_ptr<const EquationModel> equation;
    LimiterType type;
    LimiterSettings settings;
    unsigned int n_points_1d;
    dealii::ComponentMask components;
    std::unique_ptr<HostSpace> space = {};
    std::unique_ptr<GridLimiter> limiter = {};
    std::optional<WholeBounds> bounds = {};
    std::vector<double> before = {}, after = {};

    /// Limits the modes of another element or numbering, and writes back the cells that change.
    void limit_copy(double *entries, const Stage &stage)
    {
      const Grid &grid = *space->grid;
      const unsigned int length = space->row_length;
      const InvariantSet set(*equation, settings, {});

      // That a part of a polynomial leaves the bounds says nothing of the whole. But with an offset, scaling
      // is what levels a front.
      const bool is_part = space->n_shapes > grid.n_modes(),
                 takes_bounds = !is_part || space->physics->offset != nullptr;
      after.resize(std::size_t(grid.n_owned) * length);
      before.resize(takes_bounds ? after.size() : 0);
      std::vector<bool> may_leave_bounds(grid.packs.size());

      // A calm pack is read once, and judged while it is in the cache.
      const auto read = [&](const StageObserver &observer)
      {
        std::vector<Pack> coefficients(std::size_t(space->n_components) * space->n_shapes), modes(length);
        for (unsigned int p = 0; p < grid.packs.size(); ++p)
        {
          space->load(grid.packs[p], entries, coefficients.data());
          // Half of the next rows at a time, since a processor waits if it is asked for too many.
          const auto prefetch_next = [&](const unsigned int first, const unsigned int end)
          {
            for (unsigned int l = first; l < end && p + 1 < grid.packs.size(); ++l)
              prefetch(entries + *space->places(grid.packs[p + 1].cells[l]), coefficients.size());
          };
          prefetch_next(0, n_lanes / 2);
          space->find_modes(grid.packs[p], coefficients.data(), modes.data());

          prefetch_next(n_lanes / 2, n_lanes);
          if (observer)
            observer(p, modes.data());
          if (takes_bounds || limiter->needs_last_pack())
            store_rows(modes.data(), length, grid.packs[p].cells, after.data());
          if (bounds)
            may_leave_bounds[p] =
              any_positive(bounds->may_leave(set, grid.packs[p], coefficients.data(), modes.data()));
        }
        std::copy_n(after.begin(), before.size(), before.begin());
      };
      limiter->apply_to_result(read, after.data(), stage, internal::GridLimiter::Packs::are_not_final);

      for (unsigned int p = 0; p < grid.packs.size(); ++p)
      {
        for (unsigned int l = 0; l < grid.packs[p].count; ++l)
        {
          const std::size_t cell = grid.packs[p].cells[l];
          const double *modes = &after[cell * length];
          if ((is_part && limiter->is_troubled(cell)) ||
              (takes_bounds && !std::equal(modes, modes + length, &before[cell * length])))
          {
            space->write_cell(cell, modes, entries);
            may_leave_bounds[p] = true;
          }
        }
        if (bounds && may_leave_bounds[p])
          bounds->enforce(set, grid.packs[p], entries);
      }
    }
  };

  template <int dim>
  Limiter<dim>::Limiter(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                        const LimiterType &type, const LimiterSettings &settings)
    : self(new Implementation{std::move(equation), type, settings, mesh.n_points_1d, mesh.components})
  {

    reinit(mesh.mapping, mesh.dof_handler);
  }

  template <int dim>
  void Limiter<dim>::reinit(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler)
  {
    auto space = std::make_unique<HostSpace>(
      HostMesh<dim>{mapping, dof_handler, self->n_points_1d, {}, nullptr, self->components}, self->equation);
    self->limiter = std::make_unique<GridLimiter>(space->physics, self->type, self->settings);
    self->bounds.reset();
    if (space->n_shapes > space->grid->n_modes() && self->settings.preserve_bounds &&
        InvariantSet(*self->equation, self->settings, {}).is_bounded())
      self->bounds.emplace(*space);
    self->space = std::move(space);
  }

  template <int dim>
  void Limiter<dim>::apply(const OwnedEntries<double> &u, const Stage &stage)
  {
    const HostSpace &space = *self->space;
    double *entries = space.checked(u);

    // Oedg damps at a rate, and would do nothing in no time.
    Stage timed = stage;
    if (stage.step == 0 && std::holds_alternative<Oedg>(self->type))
      timed.step = usual_step(space, space.read(entries, self->after), stage.time);
    if (space.is_in_place)
      self->limiter->apply(entries, timed);
    else
      self->limit_copy(entries, timed);
  }

  template <int dim>
  std::vector<bool> Limiter<dim>::troubled_cells() const
  {
    return self->space->by_active_index([&](const unsigned int cell)
                                        { return self->limiter->is_troubled(cell); });
  }

  template class Limiter<1>;
  template class Limiter<2>;
  template class Limiter<3>;
} // namespace fvsdg
