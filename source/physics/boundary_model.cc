#include "physics/boundary_model.h"
#include "physics/open_boundaries.h"

namespace fvsdg::internal
{
  namespace
  {
    class Wall final : public BoundaryModel
    {
    public:
      explicit Wall(const EquationModel &equation) : equation(equation)
      {
        is_closed = !equation.has_wall_state;
      }

      void outer_states(const unsigned int n_points, const Pack *inside, const Directions normals,
                        Pack *outside) const override
      {
        equation.wall_states(n_points, inside, normals, outside);
      }

    private:
      const EquationModel &equation;
    };

    /// Applies open_boundary_state() point by point.
    class OpenGasBoundary final : public BoundaryModel
    {
    public:
      OpenGasBoundary(const BoundaryType type, const EquationModel &equation) : type(type), equation(equation)
      {
      }

      void outer_states(const unsigned int n_points, const Pack *inside, const Directions normals,
                        Pack *outside) const override
      {
        std::vector<double> state(equation.n_components);
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int l = 0; l < n_lanes; ++l)
          {
            const auto gas_in = [&](const Pack *states)
            {
              for (unsigned int c = 0; c < state.size(); ++c)
                state[c] = states[c * n_points + q][l];
              return equation.gas_point(state.data());
            };
            Position normal{};
            for (unsigned int d = 0; d < equation.dim; ++d)
              normal[d] = normals.at(q)[d][l];

            const GasPoint gas =
              open_boundary_state(type, equation.gamma, gas_in(inside), gas_in(outside), normal);
            std::fill(state.begin(), state.end(), gas.pressure);
            state[equation.density] = gas.density;
            std::copy_n(gas.velocity.begin(), equation.dim, &state[equation.momentum]);
            equation.to_conserved(state.data(), state.data());
            for (unsigned int c = 0; c < state.size(); ++c)
              outside[c * n_points + q][l] = state[c];
          }
      }

    private:
      const BoundaryType type;
      const EquationModel &equation;
    };
  } // namespace

  bool has_given_state(const BoundaryType type)
  {
    return type != BoundaryType::outflow && type != BoundaryType::wall;
  }

  bool needs_gas(const BoundaryType type)
  {
    return type == BoundaryType::pressure_outlet || type == BoundaryType::inlet;
  }

  std::unique_ptr<BoundaryModel> make_boundary_model(const BoundaryType type, const EquationModel &equation)
  {
    if (type == BoundaryType::wall)
      return std::make_unique<Wall>(equation);
    if (equation.is_gas() && (needs_gas(type) || type == BoundaryType::far_field))
      return std::make_unique<OpenGasBoundary>(type, equation);
    auto model = std::make_unique<BoundaryModel>();
    model->extrapolates = type == BoundaryType::outflow;
    return model;
  }
} // namespace fvsdg::internal
