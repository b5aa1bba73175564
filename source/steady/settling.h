#pragma once

#include "physics/state.h"

#include <functional>

namespace fvsdg::internal
{
  /// Measures the residual of a steady run, and tells when the run has settled.
  class Settling
  {
  public:
    explicit Settling(const double tolerance) : tolerance(tolerance) {}

    /// The root mean square over the cells of a change of the modes times the cell's width. Collective.
    double norm(const State &state, const double *change) const;

    /// Takes the first speed above zero as the one by which the components of a gas are compared.
    void note_speed(const double speed) { first_speed = first_speed > 0 ? first_speed : speed; }

    /// Whether such a norm of du/dt is round-off, for a state and its fastest wave. Collective.
    bool is_round_off(const State &state, double norm, double speed) const;

    /// Takes the norm() of du/dt of a state, and its fastest wave. Collective.
    void note_residual(const State &state, double norm, double speed);

    /// Takes the forces after a step in which the waves have crossed the mesh so many times.
    void note_forces(const std::vector<double> &forces, double crossings);

    /// For a change of the mesh or of the method.
    void forget_forces()
    {
      lowest.clear();
      quiet_steps = quiet_crossings = 0;
    }

    /// As a share of its largest.
    double residual() const { return share; }

    bool has_settled() const;

    /// Calls `visit(name, number)` for each number that a checkpoint keeps.
    template <typename Self, typename Visit>
    static void for_each_number(Self &self, const Visit &visit)
    {
      visit("first speed", self.first_speed);
      visit("largest residual", self.largest);
      visit("residual", self.share);
    }

    const double tolerance;

  private:
    double first_speed = 0, largest = 0, share = 1;

    /// The range of the forces since they last left the tolerance, and how long ago that is.
    std::vector<double> lowest, highest;
    double quiet_steps = 0, quiet_crossings = 0;
  };
} // namespace fvsdg::internal
