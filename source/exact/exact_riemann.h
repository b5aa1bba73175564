#pragma once

#include <array>
#include <functional>
#include <vector>

namespace fvsdg::internal
{
  /// The solution of the Riemann problem for an ideal gas. Either side may be a vacuum (no density) or cold
  /// (no pressure), and a vacuum may open between them. See Toro, Riemann Solvers and Numerical Methods for
  /// Fluid Dynamics, 3rd edition, 2009, chapter 4.
  class ExactEulerRiemann
  {
  public:
    /// Primitive variables. The first velocity is normal to the jump; the gas carries the others along.
    struct State
    {
      double density;
      std::array<double, 3> velocity;
      double pressure;
    };

    ExactEulerRiemann(double gamma, const State &left, const State &right);

    /// The state at x / t = `speed`. In a vacuum all of it is zero.
    State sample(double speed) const;

    /// The pressure between the two outer waves.
    double star_pressure() const { return p_star; }

    /// The speed of the contact.
    double star_velocity() const { return u_star; }

  private:
    double sound_speed(const State &state) const;
    double velocity_drop(const State &state, double pressure) const;
    State sample_left_wave(const State &state, double contact_speed, double speed) const;

    double gamma;
    State left, right;
    double p_star = 0, u_star = 0;
  };

  /// The solution of the Riemann problem for shallow water on a flat bottom. Either side may be dry, and the
  /// middle may fall dry. See Toro, Shock-Capturing Methods for Free-Surface Shallow Flows, 2001.
  class ExactShallowWaterRiemann
  {
  public:
    /// The first velocity is normal to the jump; the water carries the others along.
    struct State
    {
      double depth;
      std::array<double, 3> velocity;
    };

    ExactShallowWaterRiemann(double gravity, const State &left, const State &right);

    /// The state at x / t = `speed`. On dry land all of it is zero.
    State sample(double speed) const;

  private:
    double celerity(double depth) const;
    double velocity_drop(const State &state, double depth) const;
    State sample_left_wave(const State &state, double contact_speed, double speed) const;

    double gravity;
    State left, right;
    double h_star = 0, u_star = 0;
  };

  /// The entropy solution of the Riemann problem for u_t + f(u)_x = 0 with any continuous flux. By Osher's
  /// formula (SIAM J. Numer. Anal. 21, 1984) it is the value between the two states that minimises
  /// f(u) - u x / t, or maximises it if the left state is the larger. The flux is evaluated only there.
  class ExactScalarRiemann
  {
  public:
    ExactScalarRiemann(std::function<double(double)> flux, double left, double right);

    /// The value at x / t = `speed`.
    double sample(double speed) const;

  private:
    /// A corner of the convex hull of the tabulated flux, and the slope of the edge that ends there.
    struct Corner
    {
      int node;
      double flux, slope;
    };

    double node_value(int node) const;
    double objective(double u, double speed) const;
    double objective_slope(double u, double speed) const;
    double minimum_near(int node, double speed) const;
    double move_to_kink(double u, double speed) const;

    std::function<double(double)> flux;
    double lower, upper, sign, difference_step, flux_size = 0;
    std::vector<Corner> hull;
  };
} // namespace fvsdg::internal
