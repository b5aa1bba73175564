#include "base/reduction.h"
#include "grid/sampled_field.h"
#include "host/host_space.h"
#include "limiters/grid_limiter.h"
#include <fvsdg/host/limiter.h>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// As Bounds, for the whole of a host's Q_k polynomial.
    class WholeBounds
    {
    public:
      WholeBounds(const HostSpace &space, const InvariantSet &set)
        : space(space), set(set), n(space.n_components), means(n), radii(n), deviations(n * space.n_shapes),
          values(n * space.at_check_points.rows()), own(space.n_shapes)
      {
        for (unsigned int p = 0; p < space.at_check_points.rows(); ++p)
        {
          double sum = 0;
          for (unsigned int i = 0; i < space.n_shapes; ++i)
            sum += std::abs(space.at_check_points(p, i));
          lebesgue_constant = std::max(lebesgue_constant, sum);
        }
      }

      void enforce(const Grid::CellPack &pack, double *entries)
      {
        load(pack, entries);
        const Pack theta = find_theta(), is_admissible = space.physics->equation->is_admissible(means.data());
        for (unsigned int l = 0; l < pack.count; ++l)
          for (unsigned int c = 0; theta[l] < 1 && is_admissible[l] > 0 && c < n; ++c)
            for (unsigned int i = 0, j = c * space.n_shapes; i < space.n_shapes; ++i, ++j)
              entries[space.places(pack.cells[l])[j]] = means[c][l] * one(i) + theta[l] * deviations[j][l];
      }

    private:
      /// A coefficient of the constant 1.
      double one(const unsigned int i) const { return space.from_modes(i, 0); }

      void load(const Grid::CellPack &pack, const double *entries)
      {
        for (unsigned int l = 0; l < n_lanes; ++l)
          for (unsigned int c = 0; c < n; ++c)
          {
            const unsigned int *place = space.places(pack.cells[l]) + std::size_t(c) * space.n_shapes;
            std::generate(own.begin(), own.end(), [&] { return entries[*place++]; });
            const double mean = space.mean(pack.cells[l], own.data());
            double largest = 0;
            for (unsigned int i = 0; i < own.size(); ++i)
            {
              deviations[c * own.size() + i][l] = own[i] - mean * one(i);
              largest = std::max(largest, std::abs(own[i] - mean * one(i)));
            }
            means[c][l] = mean;
            // A constant has nothing to scale, whatever round-off makes of its mean.
            radii[c][l] = largest > 1e-14 * std::abs(mean) ? lebesgue_constant * largest : 0;
          }
      }

      Pack find_theta()
      {
        const Pack may_leave = set.may_be_left(means.data(), means.data(), radii.data());
        if (!any_positive(may_leave))
          return 1.;
        const unsigned int n_points = space.at_check_points.rows();
        space.at_check_points.apply(deviations.data(), values.data(), n);
        for (unsigned int i = 0; i < values.size(); ++i)
          values[i] += means[i / n_points];
        return math::if_less(Pack(0.), may_leave, set.theta(means.data(), n_points, values.data()), Pack(1.));
      }

      const HostSpace &space;
      const InvariantSet &set;
      const unsigned int n;
      double lebesgue_constant = 0;
      std::vector<Pack> means, radii, deviations, values;
      std::vector<double> own;
    };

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
    std::vector<double> before = {}, after = {};

    /// Oedg damps at a rate, and would do nothing in no time.
    void limit(double *solution, Stage stage) const
    {
      if (stage.step == 0 && std::holds_alternative<Oedg>(type))
        stage.step = usual_step(*space, solution, stage.time);
      limiter->apply(solution, stage);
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
    self->space = std::move(space);
  }

  template <int dim>
  void Limiter<dim>::apply(const OwnedEntries<double> &u, const Stage &stage)
  {
    const HostSpace &space = *self->space;
    double *entries = space.checked(u);
    if (space.is_in_place)
      return self->limit(entries, stage);

    space.read(entries, self->before);
    self->after = self->before;
    self->limit(self->after.data(), stage);

    // That a part of a polynomial leaves the bounds says nothing of the whole. But with an offset, scaling is
    // what levels a front.
    const bool is_part = space.n_shapes > space.grid->n_modes(),
               takes_bounds = !is_part || space.physics->offset != nullptr;
    for (unsigned int cell = 0; cell < space.grid->n_owned; ++cell)
    {
      const std::size_t row = std::size_t(cell) * space.row_length;
      const double *modes = &self->after[row];
      if ((is_part && self->limiter->is_troubled(cell)) ||
          (takes_bounds && !std::equal(modes, modes + space.row_length, &self->before[row])))
        space.write_cell(cell, modes, entries);
    }

    if (const InvariantSet set(*self->equation, self->settings, {});
        is_part && self->settings.preserve_bounds && set.is_bounded())
    {
      WholeBounds bounds(space, set);
      for (const Grid::CellPack &pack : space.grid->packs)
        bounds.enforce(pack, entries);
    }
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
