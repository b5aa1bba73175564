#include "case/case.h"
#include "exact/exact_riemann.h"
#include "exact/exact_solution.h"
#include "physics/shallow_water.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    using Model = std::shared_ptr<const EquationModel>;

    /// The primitive variables at x / t.
    using Fan = std::function<void(double speed, double *primitive)>;

    Position flux_vector(const Model &model, const double *state)
    {
      Position flux{};
      for (unsigned int d = 0; d < model->dim; ++d)
      {
        Position direction{};
        direction[d] = 1;
        model->point_flux(state, direction.data(), &flux[d]);
      }
      return flux;
    }

    Fan gas_fan(const Model &model, const PlanarJump &jump, const double gamma)
    {
      const unsigned int dim = model->dim, axis = jump.axis;
      const auto velocity = [&](const std::vector<double> &state)
      {
        Position v{};
        for (unsigned int d = 0; d < dim; ++d)
          v[d] = state[1 + (axis + d) % dim];
        return v;
      };
      const auto put = [=](const double first, const Position &v, double *w)
      {
        w[0] = first;
        for (unsigned int d = 0; d < dim; ++d)
          w[1 + (axis + d) % dim] = v[d];
      };

      const std::vector<double> &left = jump.left, &right = jump.right;
      if (model->energy == none)
        return [put, solution = ExactShallowWaterRiemann(gravity_of(*model), {left[0], velocity(left)},
                                                         {right[0], velocity(right)})](const double speed,
                                                                                       double *w)
        {
          const auto state = solution.sample(speed);
          put(state.depth, state.velocity, w);
        };
      return [put, dim,
              solution = ExactEulerRiemann(gamma, {left[0], velocity(left), left.back()},
                                           {right[0], velocity(right), right.back()})](const double speed,
                                                                                       double *w)
      {
        const auto state = solution.sample(speed);
        put(state.density, state.velocity, w);
        w[dim + 1] = state.pressure;
      };
    }

    PlanarJump jump_of(const Model &model, const Field &initial, const DomainBox &box)
    {
      return find_planar_jump(
        [&](const Position &x)
        {
          std::vector<double> state(model->n_components);
          initial.evaluate(x, 0, state.data());
          model->to_primitive(state.data(), state.data());
          return state;
        },
        box);
    }

    Field riemann_solution(const Model &model, const Field &initial, const PlanarJump &jump,
                           const double gamma)
    {
      Fan fan;
      if (model->is_gas())
        fan = gas_fan(model, jump, gamma);
      else
        fan = [solution = ExactScalarRiemann([model, axis = jump.axis](const double u)
                                             { return flux_vector(model, &u)[axis]; },
                                             jump.left[0], jump.right[0])](const double speed, double *w)
        { *w = solution.sample(speed); };
      return {[=](const Position &x, const double t, double *u)
              {
                if (t == 0)
                  return initial.evaluate(x, 0, u);
                fan((x[jump.axis] - jump.position) / t, u);
                model->to_conserved(u, u);
              },
              true};
    }

    template <typename Solution>
    Field as_field(const Solution &solution)
    {
      return {[solution](const Position &x, const double t, double *u) { *u = solution.value(x, t); }, true};
    }

    Field solution_by_characteristics(const Model &model, const Field &initial, const DomainBox &box,
                                      const double end_time)
    {
      const auto initial_value = [initial](const Position &x)
      {
        double u = 0;
        initial.evaluate(x, 0, &u);
        return u;
      };
      if (model->given.n_components > 0)
        return as_field(Transport(
          box, initial_value,
          [model](const Position &x, const double t)
          {
            // The flux is linear, and that of u = 1 carries it.
            std::array<double, 4> state{{1, 0, 0, 0}};
            model->given.field.evaluate(x, t, &state[1]);
            return moved({}, model->given.factor(t), flux_vector(model, state.data()));
          },
          end_time));

      const Characteristics solution(
        box, initial_value, [model](const double u) { return flux_vector(model, &u); },
        [model](const double u)
        {
          Position speeds{};
          for (unsigned int d = 0; d < model->dim; ++d)
          {
            Position direction{};
            direction[d] = 1;
            speeds[d] = model->slowest_speed(&u, direction.data());
          }
          return speeds;
        });
      solution.check_time(end_time);
      return as_field(solution);
    }
  } // namespace

  void Case::read_exact_solution()
  {
    const std::string path = "Exact solution/Type", type = file.text(path);
    if (type == "expression")
    {
      exact = read_state("Exact solution", false);
      return;
    }

    const Model &model = problem.equation;
    const bool is_scalar = model->n_components == 1;
    if (grid->symmetry)
      file.refuse(path, concat(type, " does not hold with a Mesh/Symmetry. Give an expression."));
    if (problem.whole_source().evaluate || !problem.late_terms.empty() || model->make_physics)
      file.refuse(path, concat(type, " does not hold with a source or a bottom. Give an expression."));
    if (model->has_coefficients())
      file.refuse(path, concat(type, " does not hold with a flux that depends on x. Give an expression."));
    if (type == "characteristics" && !is_scalar)
      file.refuse(path, "characteristics serves scalar laws only. Choose riemann, or give an expression.");
    // A plugin's gas need not be ideal, nor take its gamma from Physics/Gamma.
    if (!is_scalar && !(model->is_gas() && model->energy == none) && file.text("Equation") != "euler")
      file.refuse(path, "riemann serves the built-in equations only. Give an expression.");

    const DomainBox box{dim, grid->lower, grid->upper, periodic};
    if (type == "characteristics" || model->given.n_components > 0)
    {
      exact = file.blaming(path, [&] { return solution_by_characteristics(model, initial, box, end_time); });
      return;
    }
    const PlanarJump jump = file.blaming(path, [&] { return jump_of(model, initial, box); });
    if (periodic[jump.axis])
      warnings.emplace_back(
        "The exact solution riemann lacks the second jump at the periodic sides, so the errors are wrong.");
    const double gamma = file.real("Physics/Gamma");
    exact = file.blaming(path, [&] { return riemann_solution(model, initial, jump, gamma); });
  }
} // namespace fvsdg::internal
