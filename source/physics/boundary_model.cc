#include "physics/boundary_model.h"

#include <fvsdg/base/numbers.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    class Wall final : public BoundaryModel
    {
    public:
      explicit Wall(const EquationModel &equation) : equation(equation)
      {
        mirrors = true;
        is_closed = !equation.has_wall_state;
      }

      void outer_states(const BoundaryPoints &where, const Pack *inside, Pack *outside) const override
      {
        equation.wall_states(where.points.size(), inside, where.normals, outside);
      }

    private:
      const EquationModel &equation;
    };

    class CustomBoundary final : public BoundaryModel
    {
    public:
      CustomBoundary(OuterState function, const EquationModel &equation)
        : function(std::move(function)), equation(equation)
      {
      }

      void outer_states(const BoundaryPoints &where, const Pack *inside, Pack *outside) const override
      {
        const unsigned int n = equation.n_components, n_points = where.points.size();
        std::vector<double> within(n), beyond(n);
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int l = 0; l < n_lanes; ++l)
          {
            Position normal{};
            for (unsigned int d = 0; d < equation.dim; ++d)
              normal[d] = where.normals.at(q)[d][l];
            for (unsigned int c = 0; c < n; ++c)
              beyond[c] = within[c] = inside[c * n_points + q][l];
            function(where.points.position(where.cells[l], q), where.time, normal, within.data(),
                     beyond.data());
            for (unsigned int c = 0; c < n; ++c)
              outside[c * n_points + q][l] = beyond[c];
          }
      }

    private:
      const OuterState function;
      const EquationModel &equation;
    };

    /// The equation's own flux of the outer state.
    class OuterFlux final : public FluxModel
    {
    public:
      explicit OuterFlux(const EquationModel &equation) : equation(equation) {}

      void face_flux(const unsigned int n_points, const Pack *, const Pack *outside, const Directions normals,
                     double, Pack *fluxes) const override
      {
        const unsigned int dim = equation.dim;
        std::vector<Pack> state(equation.state_size()), along(std::size_t(equation.n_components) * dim);
        std::array<Pack, 9> directions{};
        for (unsigned int q = 0; q < n_points; ++q)
        {
          for (unsigned int c = 0; c < state.size(); ++c)
            state[c] = outside[c * n_points + q];
          std::copy_n(normals.at(q), dim, directions.begin());
          equation.cell_flux(1, state.data(), 1, {directions.data(), 0}, along.data());
          for (unsigned int c = 0; c < equation.n_components; ++c)
            fluxes[c * n_points + q] = normals.at(q)[dim] * along[c * dim];
        }
      }

    private:
      const EquationModel &equation;
    };

    /// Finds the state on the face itself, point by point. A numerical flux between states that are far apart
    /// would let a layer form that hides another condition, or an expansion shock.
    class HalfRiemannBoundary : public BoundaryModel
    {
    public:
      explicit HalfRiemannBoundary(const EquationModel &equation) : equation(equation)
      {
        flux = std::make_unique<OuterFlux>(equation);
      }

      void outer_states(const BoundaryPoints &where, const Pack *inside, Pack *outside) const final
      {
        // The inner state, the given one and the normal. Spare lanes and uniform streams repeat them.
        const unsigned int n = equation.state_size(), n_points = where.points.size();
        std::vector<double> point(2 * n + equation.dim), last, state(n);
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int l = 0; l < n_lanes; ++l)
          {
            Position normal{};
            for (unsigned int d = 0; d < equation.dim; ++d)
              point[2 * n + d] = normal[d] = where.normals.at(q)[d][l];
            for (unsigned int c = 0; c < n; ++c)
            {
              point[c] = inside[c * n_points + q][l];
              point[n + c] = outside[c * n_points + q][l];
            }
            if (point != last)
            {
              last = point;
              std::copy_n(&point[n], n, state.begin());
              if (std::all_of(point.begin(), point.end(), [](const double x) { return std::isfinite(x); }))
                solve(point.data(), normal, state.data());
              else
                spoil(state.data());
            }
            for (unsigned int c = 0; c < equation.n_components; ++c)
              outside[c * n_points + q][l] = state[c];
          }
      }

    protected:
      /// Turns the given state into that on the face.
      virtual void solve(const double *inside, const Position &normal, double *state) const = 0;

      /// A state that is not admissible must fail the stage, as it does in a numerical flux.
      void spoil(double *state) const
      {
        std::fill_n(state, equation.n_components, std::numeric_limits<double>::quiet_NaN());
      }

      const EquationModel &equation;
    };

    class OpenGasBoundary final : public HalfRiemannBoundary
    {
    public:
      OpenGasBoundary(const GasCondition condition, const EquationModel &equation)
        : HalfRiemannBoundary(equation), condition(condition), law{equation.gamma, equation.energy != none}
      {
      }

    private:
      void solve(const double *inside, const Position &normal, double *state) const override
      {
        const GasPoint inner = equation.gas_point(inside), given = equation.gas_point(state);
        if (!equation.may_vanish && !(std::min({inner.density, inner.pressure, given.pressure}) >= 0))
          return spoil(state);
        const GasPoint gas = condition(law, inner, given, normal);
        std::fill_n(state, equation.n_components, gas.pressure);
        state[equation.density] = gas.density;
        std::copy_n(gas.velocity.begin(), equation.dim, state + equation.momentum);
        equation.to_conserved(state, state);

        // A vacuum has no velocity by which to find its flux.
        if (!equation.may_vanish)
          state[equation.density] = std::max(state[equation.density], math::tiny);
      }

      const GasCondition condition;
      const GasLaw law;
    };

    class OpenScalarBoundary final : public HalfRiemannBoundary
    {
    public:
      using HalfRiemannBoundary::HalfRiemannBoundary;

    private:
      void solve(const double *inside, const Position &normal, double *state) const override
      {
        const double given = state[0];
        const auto flux_of = [&](const double u)
        {
          double result = 0;
          state[0] = u;
          equation.point_flux(state, normal.data(), &result);
          return result;
        };
        if (equation.is_advection) // It is linear, so the upwind value holds.
          state[0] = flux_of(1) > 0 ? inside[0] : given;
        else
          state[0] = scalar_state(std::cref(flux_of), inside[0], given);
      }
    };

    GasCondition gas_condition(const BoundaryType type)
    {
      switch (type)
      {
      case BoundaryType::far_field:
        return far_field_state;
      case BoundaryType::pressure_outlet:
        return outlet_state;
      case BoundaryType::inlet:
        return inlet_state;
      default:
        return prescribed_state;
      }
    }
  } // namespace

  std::unique_ptr<BoundaryModel> make_open_gas_boundary(const GasCondition condition,
                                                        const EquationModel &equation)
  {
    return std::make_unique<OpenGasBoundary>(condition, equation);
  }

  bool has_given_state(const BoundaryType type)
  {
    return type != BoundaryType::outflow && type != BoundaryType::wall && type != BoundaryType::custom;
  }

  bool needs_gas(const BoundaryType type)
  {
    return type == BoundaryType::pressure_outlet || type == BoundaryType::inlet;
  }

  bool lacks_wall_state(const BoundaryType type, const EquationModel &equation)
  {
    return type == BoundaryType::wall && equation.n_components > 1 && !equation.has_wall_state;
  }

  std::unique_ptr<BoundaryModel> make_boundary_model(const BoundaryCondition &condition,
                                                     const EquationModel &equation)
  {
    const BoundaryType type = condition.type;
    if (type == BoundaryType::custom)
      return std::make_unique<CustomBoundary>(condition.outer_state, equation);
    if (type == BoundaryType::wall)
      return std::make_unique<Wall>(equation);
    if (has_given_state(type) && equation.is_gas())
      return make_open_gas_boundary(gas_condition(type), equation);
    if (has_given_state(type) && equation.n_components == 1)
      return std::make_unique<OpenScalarBoundary>(equation);
    auto model = std::make_unique<BoundaryModel>();
    model->extrapolates = type == BoundaryType::outflow;
    return model;
  }
} // namespace fvsdg::internal
