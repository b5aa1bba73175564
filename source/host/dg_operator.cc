#include "host/host_space.h"
#include "limiters/bounds.h"
#include "operator/grid_operator.h"
#include "time/step_control.h"
#include <fvsdg/host/dg_operator.h>

#include <deal.II/lac/vector.h>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// The ends of the search for a step where nothing moves yet, beyond any unit of time.
    constexpr double instant = 1e-20, endless = 1e30;

    /// About the longest step that is within `allowed(step)`, the step that the speeds during it allow.
    double step_within_itself(const double at_start, const std::function<double(double)> &allowed)
    {
      double sure = at_start < endless ? allowed(at_start) : instant;
      while (sure > 0 && 2 * sure < at_start)
      {
        const double trial = 2 * sure, limit = allowed(trial);
        if (limit < trial)
          return std::max(sure, limit);
        sure = trial;
      }
      return sure;
    }
  } // namespace

  template <int dim>
  struct DGOperator<dim>::Implementation
  {
    AdditionalData data;
    Problem problem;
    std::unique_ptr<HostSpace> space = {};
    std::unique_ptr<GridOperator> dg = {};
    std::array<std::vector<double>, 2> buffers = {};

    const double *read(const Input &u) { return space->read(space->checked(u), buffers[0]); }
  };

  template <int dim>
  DGOperator<dim>::DGOperator(const HostMesh<dim> &mesh, std::shared_ptr<const EquationModel> equation,
                              std::shared_ptr<const FluxModel> flux, const AdditionalData &data)
    : self(new Implementation{data, {std::move(equation), std::move(flux), data.boundaries, data.source}})
  {
    AssertThrow(data.max_step > 0, ExcBadInput("The largest step must be positive."));
    self->problem.check();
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
    auto space = std::make_unique<HostSpace>(mesh, *self->problem.equation);
    space->require_total_degree("DGOperator");
    self->dg = std::make_unique<GridOperator>(space->grid, self->problem, space->bottom);
    self->space = std::move(space);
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
    self->dg->stage(time, from, start, share, step, to);
    space.write(to, result.data);
  }

  template <int dim>
  double DGOperator<dim>::find_step(const Input &u, const double time, const Scheme scheme) const
  {
    const double *solution = self->read(u);
    const Basis &basis = *self->space->grid->basis;
    StepControl control;
    control.scheme = scheme;
    control.degree = basis.degree;
    control.max_step = std::min(self->data.max_step, endless);
    if (self->space->n_components == 1)
      control.bound_preserving_cfl = bound_preserving_cfl(basis);

    const auto allowed = [&](const double look_ahead)
    {
      const Survey survey = self->dg->survey(solution, time, look_ahead);
      AssertThrow(survey.is_admissible,
                  ExcRunFailed(concat("At t = ", time,
                                      " the mean of a cell is not admissible. Limit the initial data "
                                      "and every stage, or repeat the last step with a smaller one.")));
      return control.step(survey);
    };
    return self->problem.depends_on_time() ? step_within_itself(allowed(0), allowed) : allowed(0);
  }

  template <int dim>
  void DGOperator<dim>::project_to(const Field &state, const Output &u, const double time) const
  {
    AssertThrow(state.evaluate, ExcBadInput("The field to project has no function."));
    const HostSpace &space = *self->space;
    const Field now{[&](const Position &x, double, double *values) { state.evaluate(x, time, values); }};
    double *solution = space.room(space.checked(u), self->buffers[0]);
    Projector projector(*space.grid);
    for (unsigned int cell = 0; cell < space.grid->n_owned; ++cell)
      if (double *modes = solution + std::size_t(cell) * space.row_length; space.bottom)
        space.bottom->project_water(projector, cell, space.n_components, now, modes);
      else
        projector.project(cell, space.n_components, now, modes);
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
    return self->dg->survey(self->read(u), 0).totals;
  }

  template class DGOperator<1>;
  template class DGOperator<2>;
  template class DGOperator<3>;
} // namespace fvsdg
