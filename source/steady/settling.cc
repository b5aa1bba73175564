#include "steady/settling.h"

namespace fvsdg::internal
{
  namespace
  {
    /// A residual below this share of the fluxes is round-off.
    constexpr double residual_round_off = 1e-12;

    /// Forces have settled if they stay within the tolerance for so many steps and crossings of the mesh.
    constexpr double least_quiet_steps = 10, least_quiet_crossings = 10;

    double weighted_norm(const State &state, const double *modes, const double speed, const bool times_width)
    {
      const Grid &grid = state.grid();
      const EquationModel &equation = *state.physics->equation;
      const double slowness = speed > 0 ? 1 / speed : 0;
      double sum = 0;
      for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
      {
        const double width = times_width ? 1 / grid.inverse_width_sum(cell) : 1;
        for (unsigned int c = 0; c < equation.n_components; ++c)
        {
          const double weight = width * (c == equation.energy      ? slowness * slowness
                                         : equation.is_momentum(c) ? slowness
                                                                   : 1);
          for (unsigned int m = 0; m < grid.n_modes(); ++m, ++modes)
            sum += weight * *modes * weight * *modes;
        }
      }
      Reduction().sum(sum).all_reduce(grid.communicator);
      return std::sqrt(sum / static_cast<double>(grid.n_global_cells));
    }
  } // namespace

  double Settling::norm(const State &state, const double *change) const
  {
    return weighted_norm(state, change, first_speed, true);
  }

  bool Settling::is_round_off(const State &state, const double norm, const double speed) const
  {
    return norm <=
           residual_round_off * speed * weighted_norm(state, state.modes().begin(), first_speed, false);
  }

  void Settling::note_residual(const State &state, const double norm, const double speed)
  {
    if (!std::isfinite(norm))
    {
      share = 1;
      return;
    }
    const EquationModel &equation = *state.physics->equation;
    const double fluxes = speed * weighted_norm(state, state.modes().begin(), first_speed, false);
    largest = std::max(largest, norm);

    // A violent start says nothing of a gas that has calmed down. Other states may tend to zero.
    const double reference = equation.is_gas() && !equation.may_vanish ? std::min(largest, fluxes) : largest;
    share = norm > 0 ? std::min(norm / reference, 1.) : 0;
    if (norm <= residual_round_off * fluxes)
      share = std::min({share, tolerance, norm / std::max(fluxes, math::tiny)});
  }

  void Settling::note_forces(const std::vector<double> &forces, const double crossings)
  {
    double size = 0, range = 0;
    for (std::size_t i = 0; i < lowest.size(); ++i)
    {
      lowest[i] = std::min(lowest[i], forces[i]);
      highest[i] = std::max(highest[i], forces[i]);
      size = std::max(size, std::abs(forces[i]));
      range = std::max(range, highest[i] - lowest[i]);
    }
    ++quiet_steps;
    quiet_crossings += crossings;
    if (range < tolerance * size)
      return;
    forget_forces();
    lowest = highest = forces;
  }

  // Forces can also stand still because the flow has yet to reach the sides, or never does.
  bool Settling::has_settled() const
  {
    return share <= tolerance ||
           (quiet_steps >= least_quiet_steps && quiet_crossings >= least_quiet_crossings &&
            share <= std::min(100 * tolerance, std::sqrt(tolerance)));
  }
} // namespace fvsdg::internal
