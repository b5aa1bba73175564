#pragma once

// How far a cell's polynomial may stray from its mean: the functions behind those of EquationModel.

#include <fvsdg/equations/equation.h>

namespace fvsdg::internal
{
  /// Positive quantities stay above this share of their value at the mean. Points that are barely positive
  /// would carry sound speeds far beyond those that set the time step.
  constexpr double positivity_floor = 0.01;

  template <typename E>
  constexpr bool is_water()
  {
    return has<BottomField, E>;
  }

  template <typename E, typename State>
  FVSDG_INLINE Pack admissibility(const E &equation, const State &u)
  {
    const Pack yes = 1., no = 0.;
    Pack result = yes;
    for (int c = 0; c < E::n_components; ++c)
      result = math::if_less(math::abs(u[c]), Pack(std::numeric_limits<double>::max()), result, no);
    if constexpr (E::n_positive > 0)
    {
      const auto quantities = equation.positive_quantities(u);
      for (int i = 0; i < E::n_positive; ++i)
        result = math::if_less(Pack(is_water<E>() ? -math::tiny : 0.), quantities[i], result, no);
    }
    return result;
  }

  /// Limits the velocity in thin water: the function is concave, and positive while each component of the
  /// velocity is within `spread` of the mean's.
  template <typename E>
  struct VelocityMargin
  {
    template <typename State>
    VelocityMargin(const E &equation, const State &mean)
      : velocity(equation.gas(mean).velocity),
        spread(math::sqrt(math::dot<E::dimension>(velocity, velocity)) + 2. * equation.gas(mean).sound_speed)
    {
    }

    template <typename State>
    FVSDG_INLINE Pack operator()(const State &u) const
    {
      Pack excess = 0.;
      for (int d = 0; d < E::dimension; ++d)
        excess = math::max(excess, math::abs(u[1 + d] - u[0] * velocity[d]));
      return u[0] * spread - excess;
    }

    Values<Pack, E::dimension> velocity;
    Pack spread;
  };

  template <typename E, typename State>
  FVSDG_INLINE Pack well_inside(const E &equation, const State &mean, const State &centre, const State &radii)
  {
    Pack result = 0.;
    if constexpr (has<WorstState, E>)
    {
      const auto at_mean = equation.positive_quantities(mean);
      const auto at_worst = equation.positive_quantities(equation.worst_state(centre, radii));
      result = 1.;
      for (int i = 0; i < E::n_positive; ++i)
        result = math::if_less(positivity_floor * at_mean[i], at_worst[i], result, Pack(0.));
    }
    if constexpr (is_water<E>())
    {
      const VelocityMargin<E> margin(equation, mean);
      Pack loss = 2. * margin.spread * radii[0];
      for (int d = 0; d < E::dimension; ++d)
        loss += radii[1 + d];
      result = math::if_less(loss, margin(centre), result, Pack(0.));
    }
    return result;
  }

  /// Zhang and Shu's scaling, for one concave function after the other. `point(p)` is the state at a point.
  template <typename E, typename State, typename Points>
  Pack share_within_bounds(const E &equation, const State &mean, const unsigned int n_points,
                           const Points &point)
  {
    Pack share = 1.;
    const auto enforce = [&](const auto &concave, const double floor)
    {
      const Pack at_mean = concave(mean);
      Pack lowest = at_mean;
      for (unsigned int p = 0; p < n_points; ++p)
        lowest = math::min(lowest, concave(mean + share * (point(p) - mean)));
      const Pack room = math::max((1 - floor) * at_mean, Pack(0.)), fall = at_mean - lowest;
      share *=
        math::if_less(room, fall, room / math::max(fall, Pack(std::numeric_limits<double>::min())), Pack(1.));
    };

    if constexpr (E::n_positive > 0)
      for (int i = 0; i < E::n_positive; ++i)
        enforce([&](const State &u) { return equation.positive_quantities(u)[i]; }, positivity_floor);
    if constexpr (is_water<E>())
    {
      enforce(VelocityMargin<E>(equation, mean), 0);
      share = math::if_less(mean[0], Pack(math::tiny), Pack(0.), share);
    }
    return share;
  }
} // namespace fvsdg::internal
