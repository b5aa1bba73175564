#include "physics/source_rate.h"

#include <fvsdg/base/numbers.h>

namespace fvsdg::internal
{
  namespace
  {
    /// The length of the secants, as a share of a variable's size in the cell. A shorter one would take a
    /// switch in the source for an enormous rate.
    constexpr double secant_length = 1e-3;
  } // namespace

  SourceRate::SourceRate(const unsigned int n_components, const unsigned int n_points)
    : n(n_components), n_points(n_points), state(std::size_t(n) * n_points), saved(n_points), values(state),
      shifted(state), jacobians(n * state.size()), power(std::size_t(n) * n), product(power)
  {
  }

  double SourceRate::operator()(const std::function<void(const Pack *, Pack *)> &source, const Pack *states,
                                const Pack *sizes, const Pack *counts)
  {
    for (unsigned int c = 0, i = 0; c < n; ++c)
      for (unsigned int q = 0; q < n_points; ++q, ++i)
        state[i] = math::if_less(Pack(0.), math::abs(states[i]), states[i], secant_length * sizes[c]);
    differentiate(source, sizes);

    // A component whose source does not change adds only the eigenvalue 0.
    std::vector<unsigned int> active;
    for (unsigned int i = 0; i < n; ++i)
      if (any_positive(row_sizes[i]))
        active.push_back(i);
    std::vector<Pack> traces(n, 0.);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack *jacobian = &jacobians[q * power.size()];
      const Pack *last = jacobian;
      for (unsigned int k = 0; k < n; ++k)
      {
        Pack trace = 0.;
        for (const unsigned int i : active)
          trace += last[i * n + i];
        traces[k] = math::max(traces[k], math::if_less(Pack(0.), counts != nullptr ? counts[q] : Pack(1.),
                                                       math::abs(trace), Pack(0.)));
        if (k + 1 == n)
          break;
        for (const unsigned int i : active)
          for (const unsigned int j : active)
          {
            Pack sum = 0.;
            for (const unsigned int m : active)
              sum += last[i * n + m] * jacobian[m * n + j];
            product[i * n + j] = sum;
          }
        power.swap(product);
        last = power.data();
      }
    }
    double largest = 0;
    for (unsigned int k = 0; k < n; ++k)
      if (const double trace = largest_lane(traces[k]); trace > 0)
        largest = std::max(largest, std::pow(trace, 1. / (k + 1)));
    return largest;
  }

  // The secants lead away from zero, where dry friction and the like have a jump.
  void SourceRate::differentiate(const std::function<void(const Pack *, Pack *)> &source, const Pack *sizes)
  {
    source(state.data(), values.data());
    row_sizes.assign(n, 0.);
    for (unsigned int c = 0; c < n; ++c)
    {
      Pack *const own = &state[c * n_points];
      const Pack length = secant_length * sizes[c],
                 inverse = math::if_less(length, Pack(std::numeric_limits<double>::min()), Pack(0.),
                                         1. / math::max(length, Pack(std::numeric_limits<double>::min())));
      std::copy_n(own, n_points, saved.begin());
      for (unsigned int q = 0; q < n_points; ++q)
        own[q] += math::if_less(own[q], Pack(0.), -length, length);
      source(state.data(), shifted.data());
      std::copy(saved.begin(), saved.end(), own);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const Pack value = values[i * n_points + q], change = shifted[i * n_points + q] - value,
                     slope = change * math::if_less(own[q], Pack(0.), -inverse, inverse);
          const Pack finite =
            math::if_less(math::abs(slope), Pack(std::numeric_limits<double>::max()), slope, Pack(0.));
          row_sizes[i] += math::abs(jacobians[(q * n + i) * n + c] = math::if_less(
                                      1e-12 * math::abs(value), math::abs(change), finite, Pack(0.)));
        }
    }
  }
} // namespace fvsdg::internal
