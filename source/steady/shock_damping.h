#pragma once

#include "steady/cell_scales.h"
#include "steady/vacuum_margin.h"

namespace fvsdg::internal
{
  /**
   * What stands for the limiter in Newton's method: a term -σ (u - mean) in each cell, whose rate σ grows
   * smoothly with the jumps at the cell's faces.
   *
   * It acts on the modes as a viscosity within the cell would, and keeps the mean. Where the flow is resolved
   * it falls with the fourth power of the jumps. It has no switch and no memory, so the steady state does not
   * depend on the way to it.
   */
  class ShockDamping
  {
  public:
    /// The physics must outlive the object.
    explicit ShockDamping(const GridPhysics &physics);

    /// Adds the term to the time derivative of a solution. Collective.
    void add(const double *solution, const CellScales &scales, double *rates);

    /// Whether the last call has changed a cell about as much as a limiter would.
    bool is_strong(unsigned int cell) const;

  private:
    /// Fills `jumps` from `sensed`.
    void measure_jumps(const CellScales &scales);

    /// The size by which jumps are divided.
    double size_of(unsigned int cell, const CellScales &scales) const;

    const Grid &grid;
    const EquationModel &equation;

    /// The components that are watched: the density of a gas, or else all.
    const unsigned int first_sensed, n_sensed;

    /// By FaceMatch::code() and face: from the modes of an outside cell to the face modes that the inside
    /// sees.
    std::vector<Matrix> outer_traces;

    /// By mode: its σ over that of a slope.
    std::vector<double> weights;

    /// By cell, ghosts included: the modes of the watched components, and the sum of its faces' mean square
    /// jumps.
    std::vector<double> sensed, jumps;

    /// By owned cell: σ of a slope over the cell's rate.
    std::vector<double> strengths;
    Exchange exchange;
    VacuumMargin margin;
  };
} // namespace fvsdg::internal
