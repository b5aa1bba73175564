#pragma once

#include "time/data_signals.h"

namespace fvsdg::internal
{
  /**
   * How the given data of a problem go over a whole run, so that no step passes over a change in them.
   *
   * Its DataSignals are sampled at even times, and more closely where they bend or jump. A step may span the
   * samples that lie on one parabola. So it is long while nothing happens, and ends at a jump.
   */
  class DataHistory
  {
  public:
    /// Anything that lasts this share of the run is found.
    static constexpr double shortest_feature = 1. / 5000;

    /// See DataSignals. Collective.
    DataHistory(const Grid &grid, const Problem &problem, const Field &initial, double end_time);

    /// The time up to which a step from `start` resolves the data: `end`, or one between the two.
    double resolved_until(double start, double end) const;

    /// Whether the equation's given fields change between two times.
    bool given_fields_change(double start, double end) const;

    /// Times from 0 to the end between which the data are resolved, at most 1 / `n` of the run apart.
    std::vector<double> resolving_times(unsigned int n) const;

  private:
    double signal(const std::size_t sample, const unsigned int s) const
    {
      return signals[sample * n_signals + s];
    }

    /// The samples that enclose two times.
    std::pair<std::size_t, std::size_t> around(double start, double end) const;

    /// Whether the samples from `first` to `last` are near a parabola, or if they are few, a line.
    bool is_smooth(std::size_t first, std::size_t last) const;

    void set_tolerances();

    /// Halves the gaps beside the samples that bend. Returns whether there were any, and not too many.
    bool refine(const DataSignals &source);

    unsigned int n_signals = 0, n_given = 0;
    std::vector<double> times, signals;

    /// By signal: the tolerance, and the span beyond which that shrinks, so that the tail of a brief pulse
    /// does not count for a long step.
    std::vector<double> tolerances, durations;
  };
} // namespace fvsdg::internal
