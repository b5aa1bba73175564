#pragma once

#include "grid/sampled_field.h"
#include "operator/schedule.h"
#include <fvsdg/internal/problem.h>

#include <optional>

namespace fvsdg::internal
{
  /// What one pass over the cell means and one reduction tell of a solution.
  struct Survey
  {
    /// The largest sum over a cell's axes of wave speed over width, and the fastest wave.
    double rate = 0, speed = 0;

    /// The steps that transport, and the flux's damping, allow the third-order TVD scheme.
    double transport_step = 0, damping_step = 0;

    std::vector<double> totals;

    /// The least means of the positive quantities, or of a scalar.
    std::vector<double> minima;

    bool is_admissible = true;

    /// The sums over the ranks of the numbers that were sent along.
    std::vector<double> riders;
  };

  /// Takes surveys on one grid.
  class Surveyor
  {
  public:
    /// All arguments must outlive the object.
    Surveyor(const Grid &grid, const Problem &problem, const Schedule &schedule);

    /// Collective. The speeds hold for the data that are given from `time` to `time + look_ahead`.
    Survey operator()(const double *solution, double time, double look_ahead = 0,
                      const std::vector<double> &riders = {});

    /// The owned cell in which the last survey found an inadmissible mean, or none.
    unsigned int bad_cell() const { return first_bad_cell; }

  private:
    /// The maxima of Survey::rate, of the rate that limits stability, and of the speed.
    using Rates = std::array<Pack, 3>;

    void add_rates(const Pack *state, const Pack *other, const Pack *axes, Rates &rates) const;
    void add_boundary_rates(double time, Rates &rates);
    Rates coefficient_rates(double time);
    std::array<double, 2> range_of_means(const double *solution, double time);

    template <typename Visit>
    void for_each_given_state(double time, const Visit &visit);

    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;
    const EquationModel &equation;
    const Geometry points;
    std::vector<Geometry> face_centres;
    std::vector<SampledField> given_states;
    std::vector<unsigned int> given_packs;
    std::optional<Rates> steady_rates;
    unsigned int first_bad_cell = none;
  };
} // namespace fvsdg::internal
