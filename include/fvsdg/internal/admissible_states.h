#pragma once

// How far a cell's polynomial may stray from its mean: the functions behind those of EquationModel.

#include <fvsdg/equations/equation.h>

namespace fvsdg::internal
{
  /// Positive quantities stay above this fraction of their value at the mean. Points that are barely positive
  /// would carry sound speeds far beyond those that set the time step.
  constexpr double positivity_floor = 0.01;

  /// An equation whose density may vanish has one more concave function, which bounds the velocity.
  template <typename E>
  using VelocityMargin = decltype(std::declval<const E &>().velocity_margin(SampleState<E>()));

  template <typename E, typename State>
  FVSDG_INLINE Pack admissibility(const E &equation, const State &u)
  {
    const Pack yes = 1., no = 0.;
    Pack result = yes;
    FVSDG_UNROLL
    for (int c = 0; c < E::n_components; ++c)
      result = math::if_less(math::abs(u[c]), Pack(std::numeric_limits<double>::max()), result, no);
    if constexpr (E::n_positive > 0)
    {
      const auto quantities = equation.positive_quantities(u);
      for (int i = 0; i < E::n_positive; ++i)
        result = math::if_less(Pack(has<VelocityMargin, E> ? -math::tiny : 0.), quantities[i], result, no);
    }
    return result;
  }

  template <typename E, typename State>
  FVSDG_INLINE Pack well_inside(const E &equation, const State &mean, const State &centre, const State &radii)
  {
    Pack result = 0.;
    if constexpr (has<WorstState, E>)
    {
      auto at_mean = equation.positive_quantities(mean);
      auto at_worst = equation.positive_quantities(equation.worst_state(centre, radii));
      result = 1.;
      for (int i = 0; i < E::n_positive; ++i)
        result = math::if_less(positivity_floor * at_mean[i], at_worst[i], result, Pack(0.));
    }
    if constexpr (has<VelocityMargin, E>)
    {
      const auto margin = equation.velocity_margin(mean);
      result = math::if_less(margin.largest_fall(radii), margin(centre), result, Pack(0.));
    }
    return result;
  }

  /// The θ of Zhang and Shu, J. Comput. Phys. 229 (2010) 8918, for one concave function after the other.
  /// `point(p)` is the state at a point.
  template <typename E, typename State, typename Points>
  Pack theta_within_bounds(const E &equation, const State &mean, const unsigned int n_points,
                           const Points &point)
  {
    Pack theta = 1.;
    const auto enforce = [&](const auto &concave, const double floor)
    {
      const Pack at_mean = concave(mean);
      Pack lowest = at_mean;
      for (unsigned int p = 0; p < n_points; ++p)
        lowest = math::min(lowest, concave(mean + theta * (point(p) - mean)));
      const Pack room = math::max((1 - floor) * at_mean, Pack(0.)), fall = at_mean - lowest;
      theta *=
        math::if_less(room, fall, room / math::max(fall, Pack(std::numeric_limits<double>::min())), Pack(1.));
    };

    if constexpr (E::n_positive > 0)
      for (int i = 0; i < E::n_positive; ++i)
        enforce([&](const State &u) { return equation.positive_quantities(u)[i]; }, positivity_floor);
    if constexpr (has<VelocityMargin, E>)
    {
      enforce(equation.velocity_margin(mean), 0);
      theta = math::if_less(mean[0], Pack(math::tiny), Pack(0.), theta);
    }
    return theta;
  }
} // namespace fvsdg::internal
