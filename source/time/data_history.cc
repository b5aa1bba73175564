#include "time/data_history.h"

#include <algorithm>
#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    /// The shortest feature holds two samples.
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is positive, and std::lround is not constexpr.
    constexpr auto n_gaps = static_cast<unsigned int>(2.048 / DataHistory::shortest_feature + 0.5);

    /// So many halvings of a gap place a jump to 1e-4 of the shortest feature.
    constexpr unsigned int n_halvings = 12;

    /// How far a signal may be from a parabola within a step, as a share of its range.
    constexpr double signal_tolerance = 1e-3;

    /// The same for a signal that never turns back, and so hides no pulse. A front that travels along the
    /// boundary gives one, with a small jump at each point.
    constexpr double monotone_tolerance = 0.05;

    /// Changes below this share of a signal's size are round-off.
    constexpr double signal_noise = 1e-10;
  } // namespace

  DataHistory::DataHistory(const Grid &grid, const Problem &problem, const Field &initial,
                           const double end_time)
  {
    const DataSignals source(grid, problem, initial, n_gaps);
    n_signals = source.size;
    n_given = source.n_given;
    const unsigned int n = n_signals > 0 && end_time > 0 ? n_gaps : 1;
    for (unsigned int i = 0; i <= n; ++i)
      times.push_back(end_time * (1. * i / n));
    signals = source.sample(times);
    set_tolerances();
    for (unsigned int pass = 0; pass < n_halvings && refine(source); ++pass)
      set_tolerances();
  }

  void DataHistory::set_tolerances()
  {
    tolerances.resize(n_signals);
    durations.resize(n_signals);
    for (unsigned int s = 0; s < n_signals; ++s)
    {
      double low = signal(0, s), high = low, rise = 0, fall = 0, mean = 0, area = 0;
      for (std::size_t i = 1; i < times.size(); ++i)
      {
        low = std::min(low, signal(i, s));
        high = std::max(high, signal(i, s));
        rise = std::max(rise, signal(i, s) - low);
        fall = std::max(fall, high - signal(i, s));
        mean += signal(i, s) * (times[i] - times[i - 1]) / times.back();
      }
      for (std::size_t i = 1; i < times.size(); ++i)
        area += std::abs(signal(i, s) - mean) * (times[i] - times[i - 1]);
      const double noise = signal_noise * std::max(high, -low);
      tolerances[s] =
        (std::min(rise, fall) <= noise ? monotone_tolerance : signal_tolerance) * (high - low) + noise;
      durations[s] = (area + noise * times.back()) / (high - low + noise);
    }
  }

  bool DataHistory::refine(const DataSignals &source)
  {
    std::vector<double> middles;
    for (std::size_t i = 0; i + 1 < times.size(); ++i)
      if ((i > 0 && !is_smooth(i - 1, i + 1)) || (i + 2 < times.size() && !is_smooth(i, i + 2)))
        middles.push_back((times[i] + times[i + 1]) / 2);
    if (middles.empty() || times.size() + middles.size() > std::size_t(4) * n_gaps)
      return false;

    std::vector<double> all_times = times, all_signals = source.sample(middles);
    all_times.insert(all_times.begin(), middles.begin(), middles.end());
    all_signals.insert(all_signals.end(), signals.begin(), signals.end());
    std::vector<std::size_t> order(all_times.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const std::size_t a, const std::size_t b) { return all_times[a] < all_times[b]; });
    times.clear();
    signals.clear();
    for (const std::size_t i : order)
    {
      times.push_back(all_times[i]);
      std::copy_n(&all_signals[i * n_signals], n_signals, std::back_inserter(signals));
    }
    return true;
  }

  bool DataHistory::is_smooth(const std::size_t first, const std::size_t last) const
  {
    const double start = times[first], end = times[last];
    const auto centre = std::lower_bound(&times[first], &times[last], (start + end) / 2) - times.data();
    const std::size_t middle = last - first < 4 ? first : std::min<std::size_t>(centre, last - 1);
    for (unsigned int s = 0; s < n_signals; ++s)
    {
      const auto above_chord = [&](const std::size_t i)
      {
        return signal(i, s) - signal(first, s) -
               (signal(last, s) - signal(first, s)) * (times[i] - start) / (end - start);
      };
      const auto bubble = [&](const std::size_t i)
      { return (times[i] - start) / (end - start) * (end - times[i]); };
      const double bend = middle > first ? above_chord(middle) / bubble(middle) : 0;
      const double tolerance =
        tolerances[s] * (durations[s] < end - start ? durations[s] / (end - start) : 1);
      for (std::size_t i = first + 1; i < last; ++i)
        if (std::abs(above_chord(i) - bend * bubble(i)) > tolerance)
          return false;
    }
    return true;
  }

  // A time that round-off has left just short of a sample counts as on it.
  std::pair<std::size_t, std::size_t> DataHistory::around(const double start, const double end) const
  {
    const auto after = std::upper_bound(times.begin() + 1, times.end() - 1, start + 1e-14 * times.back());
    return {after - times.begin() - 1, std::lower_bound(after, times.end() - 1, end) - times.begin()};
  }

  double DataHistory::resolved_until(const double start, const double end) const
  {
    const auto [first, last] = around(start, end);
    if (is_smooth(first, last))
      return end;
    std::size_t good = first + 1;
    for (std::size_t bad = last; bad > good + 1;)
      if (const std::size_t trial = (good + bad) / 2; is_smooth(first, trial))
        good = trial;
      else
        bad = trial;
    return times[good];
  }

  bool DataHistory::given_fields_change(const double start, const double end) const
  {
    const auto [first, last] = around(start, end);
    for (unsigned int s = 0; s < n_given; ++s)
      for (std::size_t i = first + 1; i <= last; ++i)
        if (std::abs(signal(i, s) - signal(first, s)) > signal_tolerance * tolerances[s])
          return true;
    return false;
  }

  std::vector<double> DataHistory::resolving_times(const unsigned int n) const
  {
    std::vector<double> result{0};
    for (unsigned int i = 1; i <= n; ++i)
      for (const double end = times.back() * (1. * i / n); result.back() < end;)
        result.push_back(resolved_until(result.back(), end));
    return result;
  }
} // namespace fvsdg::internal
