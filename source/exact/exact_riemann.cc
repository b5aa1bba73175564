#include "exact/exact_riemann.h"
#include "base/root_finding.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace fvsdg::internal
{
  namespace
  {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();

    /// The intervals in the table of a scalar flux.
    constexpr int n_intervals = 4096;

    /// The state as seen with x reversed, which turns the right wave into a left one.
    template <typename State>
    State mirrored(State state)
    {
      state.velocity[0] = -state.velocity[0];
      return state;
    }

    /// The root of an increasing function on the positive numbers, of about the given size; 0 if it has none.
    double positive_root(const std::function<double(double)> &f, double size)
    {
      if (f(0) >= 0)
        return 0;
      while (f(size) < 0)
        size *= 4;
      while (f(size / 4) > 0)
        size /= 4;
      return find_root(f, size / 4, size, f(size / 4), f(size));
    }

    /// The weighted mean of the speeds u* that the two sides give. A side without weight is empty.
    double contact_speed_of(const double from_left, const double left_weight, const double from_right,
                            const double right_weight)
    {
      const double sum = left_weight + right_weight;
      return sum > 0 ? left_weight / sum * from_left + right_weight / sum * from_right
                     : (from_left + from_right) / 2;
    }

    bool is_nonnegative(const double value)
    {
      return value >= 0 && std::isfinite(value);
    }
  } // namespace

  ExactEulerRiemann::ExactEulerRiemann(const double gamma, const State &left, const State &right)
    : gamma(gamma), left(left), right(right)
  {
    AssertThrow(gamma > 1, ExcBadInput(concat("Gamma must be larger than 1, but is ", gamma, '.')));
    for (const State &state : {left, right})
      AssertThrow(is_nonnegative(state.density) && is_nonnegative(state.pressure) &&
                    std::isfinite(state.velocity[0]),
                  ExcBadInput("A Riemann problem needs finite states without negative density or pressure."));

    const double u_left = left.velocity[0], u_right = right.velocity[0], opening = u_right - u_left;
    if (left.density > 0 && right.density > 0)
      p_star = positive_root(
        [&](const double p) { return velocity_drop(left, p) + velocity_drop(right, p) + opening; },
        left.pressure + right.pressure + std::min(left.density, right.density) * opening * opening);

    // Weighting by impedance cancels the error of the star pressure, which a light gas would magnify.
    const auto weight = [this](const State &state)
    { return std::sqrt(state.density) * (p_star > 0 ? std::sqrt(state.pressure + p_star) : 1.); };
    u_star = contact_speed_of(u_left - velocity_drop(left, p_star), weight(left),
                              u_right + velocity_drop(right, p_star), weight(right));
  }

  double ExactEulerRiemann::sound_speed(const State &state) const
  {
    return state.density > 0 ? std::sqrt(gamma * state.pressure / state.density) : 0;
  }

  // u - u* across a left wave that brings `state` to `pressure`: Toro's f_L, his (4.6).
  double ExactEulerRiemann::velocity_drop(const State &state, const double pressure) const
  {
    if (state.density == 0 || pressure == state.pressure)
      return 0;
    if (pressure < state.pressure)
      return 2 * sound_speed(state) / (gamma - 1) *
             std::expm1((gamma - 1) / (2 * gamma) * std::log(pressure / state.pressure));
    const double mass_flux =
      std::sqrt(state.density) * std::sqrt(((gamma + 1) * pressure + (gamma - 1) * state.pressure) / 2);
    return (pressure - state.pressure) / mass_flux;
  }

  ExactEulerRiemann::State ExactEulerRiemann::sample_left_wave(const State &state, const double contact_speed,
                                                               const double speed) const
  {
    if (state.density == 0)
      return {};
    const auto [u, v, w] = state.velocity;
    if (p_star > state.pressure)
    {
      const double behind = (gamma + 1) * p_star + (gamma - 1) * state.pressure;
      const double ahead = (gamma - 1) * p_star + (gamma + 1) * state.pressure;
      const double shock_speed = u - std::sqrt(behind / (2 * state.density));
      return speed < shock_speed ? state
                                 : State{state.density * (behind / ahead), {{contact_speed, v, w}}, p_star};
    }

    const double c = sound_speed(state);
    if (speed <= u - c)
      return state;
    const double c_fan = (2 * c + (gamma - 1) * (u - speed)) / (gamma + 1);
    if (c_fan <= 0 && p_star == 0)
      return {};
    const double p_fan = state.pressure * std::pow(std::max(c_fan, 0.) / c, 2 * gamma / (gamma - 1));
    const double p = std::max(p_fan, p_star);
    return {state.density * std::pow(p / state.pressure, 1 / gamma),
            {{p_fan > p_star ? speed + c_fan : contact_speed, v, w}},
            p};
  }

  ExactEulerRiemann::State ExactEulerRiemann::sample(const double speed) const
  {
    return speed <= u_star ? sample_left_wave(left, u_star, speed)
                           : mirrored(sample_left_wave(mirrored(right), -u_star, -speed));
  }

  ExactShallowWaterRiemann::ExactShallowWaterRiemann(const double gravity, const State &left,
                                                     const State &right)
    : gravity(gravity), left(left), right(right)
  {
    AssertThrow(gravity > 0, ExcBadInput(concat("Gravity must be positive, but is ", gravity, '.')));
    for (const State &state : {left, right})
      AssertThrow(is_nonnegative(state.depth) && std::isfinite(state.velocity[0]),
                  ExcBadInput("A Riemann problem needs finite states without negative depth."));

    const double u_left = left.velocity[0], u_right = right.velocity[0];
    if (left.depth > 0 && right.depth > 0)
      h_star = positive_root(
        [&](const double h) { return velocity_drop(left, h) + velocity_drop(right, h) + (u_right - u_left); },
        left.depth + right.depth);
    u_star = contact_speed_of(u_left - velocity_drop(left, h_star), left.depth,
                              u_right + velocity_drop(right, h_star), right.depth);
  }

  double ExactShallowWaterRiemann::celerity(const double depth) const
  {
    return std::sqrt(gravity * depth);
  }

  // u - u* across a left wave that brings `state` to `depth`: a rarefaction, or else a bore.
  double ExactShallowWaterRiemann::velocity_drop(const State &state, const double depth) const
  {
    if (depth <= state.depth)
      return 2 * (celerity(depth) - celerity(state.depth));
    return (depth - state.depth) * std::sqrt(gravity / 2 * (1 / depth + 1 / state.depth));
  }

  ExactShallowWaterRiemann::State ExactShallowWaterRiemann::sample_left_wave(const State &state,
                                                                             const double contact_speed,
                                                                             const double speed) const
  {
    if (state.depth == 0)
      return {};
    const auto [u, v, w] = state.velocity;
    const State star = h_star > 0 ? State{h_star, {{contact_speed, v, w}}} : State{};
    if (h_star > state.depth)
      return speed < u - celerity((h_star + state.depth) / 2 * (h_star / state.depth)) ? state : star;

    const double c = celerity(state.depth), c_fan = (u + 2 * c - speed) / 3;
    if (c_fan >= c)
      return state;
    return c_fan > celerity(h_star) ? State{c_fan * c_fan / gravity, {{speed + c_fan, v, w}}} : star;
  }

  ExactShallowWaterRiemann::State ExactShallowWaterRiemann::sample(const double speed) const
  {
    return speed <= u_star ? sample_left_wave(left, u_star, speed)
                           : mirrored(sample_left_wave(mirrored(right), -u_star, -speed));
  }

  ExactScalarRiemann::ExactScalarRiemann(std::function<double(double)> flux_function, const double left,
                                         const double right)
    : flux(std::move(flux_function)), lower(std::min(left, right)), upper(std::max(left, right)),
      sign(left < right ? 1 : -1)
  {
    // The step balances truncation against round-off, also where the jump is small beside the states.
    const double range = upper - lower, size = std::max(std::abs(lower), std::abs(upper));
    difference_step = range > 0 ? std::min(size * std::cbrt(epsilon * range / size), range / 8) : 0;

    for (int node = 0; node <= n_intervals; ++node)
    {
      const double u = node_value(node), f = sign * flux(u);
      AssertThrow(std::isfinite(f), ExcBadInput(concat("The flux is not finite at u = ", u, '.')));
      flux_size = std::max(flux_size, std::abs(f));
      if (!hull.empty() && u == node_value(hull.back().node))
        continue;

      const auto slope = [&] { return (f - hull.back().flux) / (u - node_value(hull.back().node)); };
      while (hull.size() > 1 && slope() <= hull.back().slope)
        hull.pop_back();
      hull.push_back({node, f, hull.empty() ? -std::numeric_limits<double>::infinity() : slope()});
    }
  }

  double ExactScalarRiemann::node_value(const int node) const
  {
    return node >= n_intervals ? upper : lower + (upper - lower) * std::max(node, 0) / n_intervals;
  }

  double ExactScalarRiemann::objective(const double u, const double speed) const
  {
    return sign * (flux(std::clamp(u, lower, upper)) - speed * (u - lower));
  }

  // The slope of a parabola through three points, which are shifted to stay between the states.
  double ExactScalarRiemann::objective_slope(const double u, const double speed) const
  {
    const double h = difference_step, centre = std::clamp(u, lower + h, upper - h);
    const double below = objective(centre - h, speed), above = objective(centre + h, speed);
    const double shift = centre == u ? 0 : (u - centre) / h * (above - 2 * objective(centre, speed) + below);
    return ((above - below) / 2 + shift) / h;
  }

  double ExactScalarRiemann::minimum_near(const int node, const double speed) const
  {
    const auto slope = [&](const double u) { return objective_slope(u, speed); };
    const double a = node_value(node - 1), b = node_value(node + 1), slope_a = slope(a);
    if (slope_a >= 0)
      return a;
    const double slope_b = slope(b);
    return slope_b <= 0
             ? b
             : move_to_kink(find_root(slope, a, b, slope_a, slope_b, 1e-5 * difference_step), speed);
  }

  // Differences smear a kink of the flux over their step. Comparing values finds it to round-off.
  double ExactScalarRiemann::move_to_kink(double u, const double speed) const
  {
    const double noise =
      8 * epsilon * (flux_size + std::abs(speed) * std::max(std::abs(lower), std::abs(upper)));
    double best = objective(u, speed);
    const auto bend = [&](const double h)
    { return objective(u - h, speed) - 2 * best + objective(u + h, speed); };
    if (std::abs(bend(2 * difference_step) - 4 * bend(difference_step)) < 100 * noise)
      return u;

    for (double step = difference_step; step > 1e-10 * difference_step; step /= 2)
      for (const double trial : {std::max(u - step, lower), std::min(u + step, upper)})
        if (const double value = objective(trial, speed); value < best - noise)
        {
          best = value;
          u = trial;
        }
    return u;
  }

  double ExactScalarRiemann::sample(const double speed) const
  {
    const auto corner = std::partition_point(hull.begin() + 1, hull.end(),
                                             [&](const Corner &next) { return next.slope < sign * speed; }) -
                        1;
    if (hull.size() == 1 || std::isinf(speed))
      return node_value(corner->node);

    // The table has a shock's speed only roughly, so the minimum beyond an adjacent shock competes.
    double u = minimum_near(corner->node, speed);
    for (const auto adjacent :
         {corner == hull.begin() ? corner : corner - 1, std::min(corner + 1, hull.end() - 1)})
      if (std::abs(adjacent->node - corner->node) > 1)
        if (const double other = minimum_near(adjacent->node, speed);
            objective(other, speed) < objective(u, speed))
          u = other;
    return u;
  }
} // namespace fvsdg::internal
