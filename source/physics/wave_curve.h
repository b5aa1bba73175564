#pragma once

#include <fvsdg/internal/model.h>

#include <cmath>

namespace fvsdg::internal
{
  /// An ideal gas, or shallow water, which stays on its isentrope even in a shock.
  struct GasLaw
  {
    double gamma;
    bool has_energy;

    double sound_speed(const GasPoint &gas) const
    {
      return gas.density > 0 ? std::sqrt(gamma * gas.pressure / gas.density) : 0;
    }
  };

  /**
   * The states into which one sound wave, a rarefaction or a shock, turns the gas on one side of a face, by
   * their pressure. See Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, 3rd edition, 2009,
   * chapter 4. Velocities count from the gas towards the face.
   */
  class WaveCurve
  {
  public:
    /// A compression is a simple wave while the pressure rises by less than the share `simple_rise`, and a
    /// shock from twice that on. The two differ in the third order, so by 1e-8 at the default.
    WaveCurve(const GasLaw &law, const GasPoint &gas, const Position &towards_face,
              double simple_rise = 0.01);

    const GasLaw law;
    const GasPoint gas;
    const Position direction;

    /// The gas's own velocity and speed of sound.
    const double q, a;

    /// Whether this is a vacuum or dry land. Of the functions below, only on_face() then has a meaning.
    bool is_empty() const;

    bool is_simple(const double pressure) const { return shock_share(pressure) == 0; }

    /// Behind the wave.
    double density(double pressure) const;
    double velocity(double pressure) const;
    GasPoint behind(double pressure) const;

    /// The pressure at which the wave stands on the face: the tail of a rarefaction, or a shock in a
    /// supersonic stream. The face feels no lower one.
    double choking_pressure() const;

    /// The state on the face, if the gas behind the wave does not recede from it.
    GasPoint on_face(double pressure) const;

  private:
    double shock_share(double pressure) const;

    const double simple_rise;
  };

  /// As std::pow(), but far faster near 1, where the ratios of a smooth flow lie.
  inline double power(const double base, const double exponent)
  {
    const double x = base - 1;
    if (!(std::abs(x) * (1 + std::abs(exponent)) < 5e-3))
      return std::pow(base, exponent);

    // The binomial series, whose next term is below round-off.
    double sum = 1;
    for (int k = 6; k > 0; --k)
      sum = 1 + (exponent - (k - 1)) * x * (1. / k) * sum;
    return sum;
  }

  /// The gas with another velocity along a unit vector.
  GasPoint with_velocity(GasPoint gas, const Position &direction, double velocity);
} // namespace fvsdg::internal
