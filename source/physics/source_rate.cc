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

    std::vector<Pack> traces(n, 0.);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const Pack *jacobian = &jacobians[q * power.size()];
      std::copy_n(jacobian, power.size(), power.begin());
      for (unsigned int k = 0; k < n; ++k)
      {
        Pack trace = 0.;
        for (unsigned int i = 0; i < n; ++i)
          trace += power[i * n + i];
        traces[k] = math::max(traces[k], math::if_less(Pack(0.), counts != nullptr ? counts[q] : Pack(1.),
                                                       math::abs(trace), Pack(0.)));
        for (unsigned int i = 0; k + 1 < n && i < n; ++i)
          for (unsigned int j = 0; j < n; ++j)
          {
            Pack sum = 0.;
            for (unsigned int m = 0; m < n; ++m)
              sum += power[i * n + m] * jacobian[m * n + j];
            product[i * n + j] = sum;
          }
        power.swap(product);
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
          jacobians[(q * n + i) * n + c] =
            math::if_less(1e-12 * math::abs(value), math::abs(change), finite, Pack(0.));
        }
    }
  }
} // namespace fvsdg::internal
