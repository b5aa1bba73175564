#pragma once

// The state on an open face, from the waves that a condition sends into the domain: the half Riemann problems
// of Dubois and LeFloch, J. Differential Equations 71 (1988). The normal points outwards.

#include "physics/wave_curve.h"

namespace fvsdg::internal
{
  /// A type of condition for a gas or for water. Either state may be empty.
  using GasCondition = GasPoint (*)(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                                    const Position &normal);

  /// The solution of the Riemann problem with the given state.
  GasPoint prescribed_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                            const Position &normal);

  /// The same, but a weak compression leaves as a simple wave, which keeps the given Riemann invariant.
  GasPoint far_field_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                           const Position &normal);

  /// The given pressure, unless the outflow is choked or sweeps the shock out. What flows back is the given
  /// gas, at no more than its speed of sound.
  GasPoint outlet_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                        const Position &normal);

  /// The given mass flux, with the given entropy if it enters. If it leaves, as much of it as can.
  GasPoint inlet_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                       const Position &normal);

  /// The given gas is at rest, and flows in along the normal with its entropy and enthalpy, at most at the
  /// speed of sound. What flows back meets its pressure.
  GasPoint reservoir_state(const GasLaw &law, const GasPoint &inside, const GasPoint &given,
                           const Position &normal);

  /// The value on the face in a scalar's Riemann problem, for any continuous flux along the normal. It is the
  /// given value unless another has a strictly better claim.
  double scalar_state(const std::function<double(double)> &flux, double inside, double given);
} // namespace fvsdg::internal
