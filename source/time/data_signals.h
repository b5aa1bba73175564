#pragma once

#include "grid/geometry.h"
#include "physics/problem.h"

namespace fvsdg::internal
{
  /// A state near `initial`, which may be empty, in which no variable is zero and so hides a term of a
  /// source.
  std::vector<double> generic_state(const EquationModel &equation, const Field &initial, const Position &x);

  /// Boils the data of a problem that change in time down to a few numbers a time: for each component of each
  /// boundary state, of the source and of the given fields, a sum over sample points. The weights are
  /// irregular, so that neither symmetry nor motion cancels a change.
  class DataSignals
  {
  public:
    /// The points are those of the quadrature, or one a cell or face if `n_times` samples would take seconds.
    /// The problem must outlive the object.
    DataSignals(const Grid &grid, const Problem &problem, const Field &initial, unsigned int n_times);

    /// The signals by time and number. Throws ExcBadInput on all ranks if the data do. Collective.
    std::vector<double> sample(const std::vector<double> &times) const;

    /// The first `n_given` signals are those of the equation's given fields.
    unsigned int size = 0, n_given = 0;

  private:
    struct Point
    {
      Position x;
      double weight;
      std::vector<double> state;
      Position normal = {};
    };

    struct Datum
    {
      std::function<void(const Point &, double time, double *values)> evaluate;
      unsigned int n_components;
      std::vector<Point> points = {};
    };

    void add_points(Datum &datum, const Geometry &geometry, unsigned int cell) const;
    void set_states(Datum &datum, const EquationModel &equation, const Field &initial) const;
    void add_boundaries(const Grid &grid, const Problem &problem, const Field &initial, double most_points);

    MPI_Comm communicator;

    /// The weights follow a wave that is far shorter than any cell.
    const Position lower, wave_numbers;
    std::vector<Datum> data;
  };
} // namespace fvsdg::internal
