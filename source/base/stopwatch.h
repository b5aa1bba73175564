#pragma once

#include <chrono>

namespace fvsdg::internal
{
  /// Wall time on one rank. deal.II's TimerOutput communicates, and so hangs when one rank throws.
  class Stopwatch
  {
  public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start = Clock::now();
  };

  template <typename Work>
  double seconds_of(const Work &work)
  {
    const Stopwatch watch;
    work();
    return watch.seconds();
  }

  /// Adds the wall time of its scope to a sum.
  class TimedScope
  {
  public:
    explicit TimedScope(double &sum) : sum(sum) {}
    TimedScope(const TimedScope &) = delete;
    TimedScope &operator=(const TimedScope &) = delete;
    ~TimedScope() { sum += watch.seconds(); }

  private:
    double &sum;
    const Stopwatch watch;
  };
} // namespace fvsdg::internal
