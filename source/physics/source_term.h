#pragma once

#include "grid/sampled_field.h"
#include "physics/source_rate.h"

namespace fvsdg::internal
{
  /// What was wrong with the user's data on this rank. A stage is collective, so it notes this and goes on.
  struct DataFaults
  {
    /// Thrown by a given field.
    std::exception_ptr refusal;

    /// Where the source turned a finite state into a value that is not finite. A shorter step may avoid that
    /// state.
    std::string source;

    /// The largest SourceRate at the points where the stage has let the source overshoot.
    double source_rate = 0;
  };

  /// A problem's Source at some points of packs of cells.
  class SourceTerm
  {
  public:
    /// The grid and the problem must outlive the object.
    SourceTerm(const Grid &grid, const Problem &problem, std::vector<Position> reference_points);

    /// The arrays run by component and point. `step` is that of the stage, or 0. `pack` is the number that
    /// the cells have among the grid's packs, or none.
    void evaluate(unsigned int pack, const Lanes<unsigned int> &cells, double time, double step,
                  const Pack *states, Pack *sources, DataFaults &faults);

  private:
    /// Whether the point's source changes a variable by more than its size within the step.
    bool overshoots(double step) const;

    std::string describe_fault(const Position &x, double time) const;

    const Grid &grid;
    const EquationModel &equation;
    const Source &source;
    const Geometry points;

    /// By pack, if the source is constant and finite there.
    std::vector<std::vector<Pack>> kept;

    /// At one point.
    std::vector<double> state, values;

    /// Each variable's largest size in the cell.
    std::vector<double> sizes;
    SourceRate rate_at;
  };
} // namespace fvsdg::internal
