#pragma once

#include "grid/sampled_field.h"
#include "physics/problem.h"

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
  };

  /// A problem's Source at the quadrature points of packs of cells.
  class SourceTerm
  {
  public:
    /// The arguments must outlive the object.
    SourceTerm(const Grid &grid, const Problem &problem);

    /// The arrays run by component and point.
    void evaluate(unsigned int pack, double time, const Pack *states, Pack *sources, DataFaults &faults);

  private:
    std::string describe_fault(const Position &x, double time) const;

    const Grid &grid;
    const EquationModel &equation;
    const Source &source;
    const Geometry points;

    /// By pack, if the source is constant and finite there.
    std::vector<std::vector<Pack>> kept;

    /// At one point.
    std::vector<double> state, values;
  };
} // namespace fvsdg::internal
