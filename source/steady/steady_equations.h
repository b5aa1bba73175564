#pragma once

#include "steady/shock_damping.h"

#include <optional>

namespace fvsdg::internal
{
  /// The equations F(u) = 0 of a steady state on one grid: the DG operator and the ShockDamping, divided by
  /// the CellScales. Only the modes up to some degree are unknowns, and a vector of those has a block a cell.
  class SteadyEquations
  {
  public:
    /// The stepper must stay on its grid as long as the object lives. Its tally counts the evaluations.
    explicit SteadyEquations(GridStepper &stepper);

    void set_degree(unsigned int degree);
    unsigned int block_size() const { return unknowns.size(); }

    /// Sets the other modes to zero, and keeps the means.
    void truncate(double *solution) const;

    /// Writes F, which is not finite on a rank where the data are at fault. Collective.
    void evaluate(const double *solution, std::vector<double> &values);

    /// The place of a cell's unknown in a solution, and its size.
    std::size_t index_of(const std::size_t cell, const std::size_t unknown) const
    {
      return cell * n_components * n_modes + unknowns[unknown].index;
    }
    double size_of(const std::size_t cell, const std::size_t unknown) const
    {
      return scales.sizes[cell * n_components + unknowns[unknown].component];
    }

    bool is_damped(const unsigned int cell) const { return shocks && shocks->is_strong(cell); }

    CellScales scales;

    /// du/dt of all modes, from the last evaluation.
    std::vector<double> rates;

  private:
    struct Unknown
    {
      unsigned int component, index;
    };

    GridStepper &stepper;
    const Grid &grid;
    const std::size_t n_components, n_modes;
    std::optional<ShockDamping> shocks;
    unsigned int degree = 0;
    std::vector<Unknown> unknowns;
  };
} // namespace fvsdg::internal
