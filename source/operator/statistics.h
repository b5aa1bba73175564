#pragma once

#include "grid/sampled_field.h"
#include "grid/sparse_block.h"
#include "operator/schedule.h"
#include "physics/problem.h"

#include <optional>

namespace fvsdg::internal
{
  /// What one pass over the cell means and one reduction tell of a solution.
  struct SolutionStatistics
  {
    /// The largest sum over a cell's axes of wave speed over width, and the fastest wave.
    double rate = 0, speed = 0;

    /// The steps that transport, and the flux's damping, allow the third-order TVD scheme.
    double transport_step = 0, damping_step = 0;

    /// As `rate`, for the speed by which the flux damps; and the fastest rate of the source.
    double damping_rate = 0, source_rate = 0;

    /// The step that the changes of the given data allow, and the time that it must not pass.
    double data_step = std::numeric_limits<double>::infinity(), data_horizon = data_step;

    /// The Euler step that subcells allow, if there are any.
    double subcell_step = data_step;

    std::vector<double> totals;

    /// The least means of the positive quantities, or of a scalar, over cells and subcells.
    std::vector<double> minima;

    bool is_admissible = true;
  };

  /// Collects the statistics of solutions on one grid.
  class StatisticsCollector
  {
  public:
    /// All arguments must outlive the object.
    StatisticsCollector(const Grid &grid, const Problem &problem, const Schedule &schedule);

    /// Collective. The speeds hold for the data that are given from `time` to `time + look_ahead`, as far as
    /// those are valid. The `reduction` is done along with its own.
    SolutionStatistics operator()(const double *solution, double time, double look_ahead = 0,
                                  Reduction reduction = {}, const SparseBlock &subcells = SparseBlock());

    /// The owned cell in which the last call found an inadmissible mean, or none.
    unsigned int bad_cell() const { return first_bad_cell; }

  private:
    /// The maxima of SolutionStatistics::rate, of the rate that limits stability, and of the speed.
    struct Rates
    {
      Pack sum = 0., limiting = 0., speed = 0.;
    };

    void add_rates(const Pack *state, const Pack *other, const Pack *axes, Rates &rates) const;
    void add_rates_with_coefficients(unsigned int pack, const Pack &other, std::vector<Pack> &state,
                                     Rates &rates);
    /// Calls `visit(state, axes)` for the state of each subcell in turn, with the coefficients at its cell's
    /// centre.
    template <typename Visit>
    void for_each_subcell(const SparseBlock &subcells, double time, const Visit &visit) const;

    void add_boundary_rates(const double *solution, double time, Rates &rates);
    void add_linear_rates(double time, Rates &rates);
    std::array<double, 2> extreme_means(const double *solution, const SparseBlock &subcells, double time);

    /// Visits the cells and means at faces with a given state, and the state that the condition makes of
    /// them.
    template <typename Visit>
    void for_each_boundary_state(const double *solution, double time, const Visit &visit);

    const Grid &grid;
    const Problem &problem;
    const Schedule &schedule;
    const EquationModel &equation;
    const Geometry points;
    std::vector<Geometry> face_centres;
    const std::vector<std::unique_ptr<BoundaryModel>> boundaries;
    std::vector<SampledField> given_states;

    /// The equation's coefficients at `points` and at `face_centres`, and room for those of a pack.
    SampledField cell_coefficients, face_coefficients;
    std::vector<Pack> coefficients;

    /// The packs of faces that have a given state, and the outward unit normals at their centres.
    std::vector<unsigned int> given_packs;
    std::vector<Pack> given_normals;

    std::optional<Rates> steady_rates;
    unsigned int first_bad_cell = none;
  };
} // namespace fvsdg::internal
