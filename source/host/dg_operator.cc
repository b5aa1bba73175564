#include "host/host_checks.h"
#include "host/host_space.h"
#include "matrix_free/back_end.h"
#include "subcells/subcell_space.h"
#include "time/grid_stepper.h"
#include <fvsdg/host/stepper.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/vector.h>

#include <iostream>
#include <set>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    Method method_of(Problem problem, const LimiterType &limiter,
                     const std::optional<LimiterSettings> &settings, const Scheme scheme,
                     const double max_step, const double end_time)
    {
      AssertThrow(end_time >= 0, ExcBadInput("The end time must not be negative."));
      AssertThrow(max_step > 0, ExcBadInput("The largest step must be positive."));
      AssertThrow(
        problem.flux->fixed_speed >= 0,
        ExcBadInput("The speed of GlobalLaxFriedrichs must be positive, or 0 for the fastest wave."));
      Method method{std::move(problem), limiter, settings.value_or(LimiterSettings())};
      method.limiter.preserve_bounds = settings && settings->preserve_bounds;
      method.control.scheme = scheme;
      method.control.max_step = max_step;
      method.end_time = end_time;
      return method;
    }

    void require_admissible(const SolutionStatistics &statistics, const double time)
    {
      AssertThrow(statistics.is_admissible,
                  ExcRunFailed(concat("At t = ", time,
                                      " the mean of a cell is not admissible. Limit the initial data "
                                      "and every stage, or repeat the last step with a smaller one.")));
    }
  } // namespace

  template <int dim>
  struct DGOperator<dim>::Implementation
  {
    AdditionalData data;
    GridStepper stepper;
    std::unique_ptr<HostSpace> space = {};
    std::array<std::vector<double>, 2> buffers = {};
    std::set<std::string> given_warnings = {};

    /// A Stepper's cells on subcells, and the modes that it left the host for each.
    SparseBlock subcells{}, fits{};

    /// The host's vector, with the subcells of those cells that it has not changed.
    State state_of(const double *entries) const
    {
      State state = space->state_of(entries);
      for (const unsigned int cell : fits.cells())
        if (std::equal(fits.row(cell), fits.row(cell) + fits.row_length, state.evolving.front().row(cell)))
          std::copy_n(subcells.row(cell), subcells.row_length, state.subcells.add(cell));
      return state;
    }

    /// The reverse.
    void write(State &state, double *entries)
    {
      space->write(state.modes().begin(), entries);
      subcells = std::move(state.subcells);
      fits = SparseBlock(space->row_length);
      const double *seen = subcells.cells().empty() ? nullptr : space->read(entries, buffers[0]);
      for (const std::size_t cell : subcells.cells())
        std::copy_n(seen + cell * fits.row_length, fits.row_length, fits.add(cell));
    }

    /// Gives each warning once, however often the mesh changes.
    void warn(const std::vector<std::string> &warnings, const MPI_Comm communicator)
    {
      for (const std::string &warning : warnings)
        if (given_warnings.insert(warning).second &&
            dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
          std::cerr << "Warning from fvsdg: " << warning << '\n';
    }

    const double *read(const Input &u) { return space->read(space->checked(u), buffers[0]); }
  };

  template <int dim>
  DGOperator<dim>::DGOperator(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                              std::shared_ptr<const FluxModel> flux, const AdditionalData &data,
                              const LimiterType &limiter, const std::optional<LimiterSettings> &settings,
                              const Scheme scheme)
    : self(new Implementation{
        data, GridStepper(method_of({std::move(equation), std::move(flux), data.boundaries, data.source},
                                    limiter, settings, scheme, data.max_step, data.end_time))})
  {
    move_to(mesh);
  }

  template <int dim>
  auto DGOperator<dim>::data() const -> const AdditionalData &
  {
    return self->data;
  }

  template <int dim>
  void DGOperator<dim>::move_to(const HostMesh<dim> &mesh)
  {
    auto space = std::make_unique<HostSpace>(mesh, self->stepper.method.problem.equation);
    space->require_total_degree("DGOperator");
    const Grid &grid = *space->grid;
    self->warn(check_conditions(self->data.boundaries, grid), grid.communicator);
    self->warn(check_quadrature(mesh, grid), grid.communicator);
    if (self->data.matrix_free_loop)
      self->stepper.method.make_operator =
        matrix_free_back_end(mesh.mapping, mesh.dof_handler.get_triangulation());
    self->stepper.move_to(space->physics);
    self->space = std::move(space);
    self->subcells.clear();
    self->fits.clear();
  }

  template <int dim>
  Field DGOperator<dim>::field_of(const dealii::Function<dim> &function) const
  {
    const unsigned int n = self->space->n_components;
    AssertThrow(function.n_components == n,
                ExcBadInput(concat("The equation has ", n, " components, but the function has ",
                                   function.n_components, ".")));
    return {[&function, state = dealii::Vector<double>(n)](const Position &x, double, double *values) mutable
            {
              dealii::Point<dim> point;
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = x[d];
              function.vector_value(point, state);
              std::copy(state.begin(), state.end(), values);
            }};
  }

  template <int dim>
  void DGOperator<dim>::apply(const double time, const Input &u, const Input *base, const double share,
                              const double step, const Output &result) const
  {
    const HostSpace &space = *self->space;
    const double *from = self->read(u), *start = nullptr;
    if (base != nullptr)
      start = space.checked(*base) == u.data ? from : space.read(base->data, self->buffers[1]);
    double *to = space.room(space.checked(result), self->buffers[0]);
    if (const DataFaults faults = self->stepper.dg().stage(time, from, start, share, step, to);
        faults.refusal)
      std::rethrow_exception(faults.refusal);
    space.write(to, result.data);
  }

  template <int dim>
  double DGOperator<dim>::find_step(const Input &u, const double time, const Scheme scheme) const
  {
    StepControl control = self->stepper.control;
    control.scheme = scheme;
    control.step_factor = 1;
    if (self->space->n_components == 1)
      control.bound_preserving_cfl = bound_preserving_cfl(*self->space->grid->basis);
    const SolutionStatistics statistics = self->stepper.statistics_for_step(self->read(u), time, control);
    require_admissible(statistics, time);
    return std::min(control.step(statistics, time), statistics.data_horizon - time);
  }

  template <int dim>
  void DGOperator<dim>::project_to(const Field &state, const Output &u, const double time) const
  {
    AssertThrow(state.evaluate, ExcBadInput("The field to project has no function."));
    const HostSpace &space = *self->space;

    double *solution = space.room(space.checked(u), self->buffers[0]);
    space.physics->project(state, time, 0, true, solution);
    space.write(solution, u.data);
  }

  template <int dim>
  std::vector<ErrorNorms> DGOperator<dim>::find_errors(const Field &exact, const Input &u,
                                                       const double time) const
  {
    AssertThrow(exact.evaluate, ExcBadInput("The exact field has no function."));
    std::vector<ErrorNorms> errors;
    for (const Norms &norms :
         internal::error_norms(*self->space->grid, self->space->n_components, self->read(u), exact, time))
      errors.push_back({norms.L1, norms.L2, norms.Linf});
    return errors;
  }

  template <int dim>
  std::vector<double> DGOperator<dim>::find_totals(const Input &u) const
  {
    return self->stepper.dg().statistics(self->read(u), 0).totals;
  }

  template <int dim>
  void Stepper<dim>::limit_entries(const OwnedEntries<double> &u, const double time, const Field &data)
  {
    const HostSpace &space = *this->self->space;
    State state = space.state_of(space.checked(u));
    this->self->stepper.tally.time = time;
    this->self->stepper.limit(state, data);
    this->self->write(state, u.data);
  }

  template <int dim>
  double Stepper<dim>::advance(const OwnedEntries<double> &u, const double time, const double until)
  {
    AssertThrow(until > time,
                ExcBadInput(concat("A step from t = ", time, " cannot end by t = ", until, ".")));
    const HostSpace &space = *this->self->space;
    GridStepper &stepper = this->self->stepper;
    State state = this->self->state_of(space.checked(u));
    stepper.tally.time = time;
    stepper.inspect(state);
    require_admissible(stepper.statistics, time);
    stepper.step(state, until);
    this->self->write(state, u.data);
    return stepper.tally.time;
  }

  template <int dim>
  std::vector<bool> Stepper<dim>::troubled_cells() const
  {
    return this->self->space->by_active_index([&](const unsigned int cell)
                                              { return this->self->stepper.is_troubled(cell); });
  }

  template <int dim>
  std::vector<SubcellMean> Stepper<dim>::subcell_means() const
  {
    const HostSpace &host = *this->self->space;
    const SparseBlock &block = this->self->subcells;
    host.check_current();
    std::vector<SubcellMean> result;
    if (block.cells().empty())
      return result;

    SubcellSpace space(*host.physics);
    const Geometry centres(space.grid, space.basis.centres);
    for (unsigned int cell = 0; cell < space.grid.n_owned; ++cell)
      for (unsigned int s = 0; block.has(cell) && s < centres.size(); ++s)
      {
        result.push_back({host.active_index(cell),
                          centres.position(cell, s),
                          space.grid.cells[cell].volume * space.geometry.shares(cell)[s],
                          {}});
        for (unsigned int c = 0; c < space.n_components; ++c)
          result.back().state.push_back(block.row(cell)[c * centres.size() + s]);
      }
    return result;
  }

  template class Stepper<1>;
  template class Stepper<2>;
  template class Stepper<3>;
  template class DGOperator<1>;
  template class DGOperator<2>;
  template class DGOperator<3>;
} // namespace fvsdg
