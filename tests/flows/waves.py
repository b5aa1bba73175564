"""Exact waves of a gas and of shallow water in 1D, written apart from the program, to check its boundaries.

A state is (density, velocity, pressure). Water is a gas whose pressure is g h² / 2. See Toro, Riemann Solvers
and Numerical Methods for Fluid Dynamics, 2009, chapter 4.
"""

import numpy as np

EMPTY = (0.0, 0.0, 0.0)


def mirrored(state):
    return state[0], -state[1], state[2]


def bisect(is_above, low, high):
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return low


class Fluid:
    """A gas with this gamma, or else water with this gravity."""

    def __init__(self, gamma=2.0, gravity=None):
        self.gamma, self.gravity = gamma, gravity

    def water(self, depth, velocity):
        return depth, velocity, self.gravity * depth**2 / 2

    def sound(self, state):
        return np.sqrt(self.gamma * state[2] / state[0]) if state[0] > 0 else 0.0

    def flux(self, state):
        rho, u, p = state
        enthalpy = self.gamma / (self.gamma - 1) * p + rho * u * u / 2
        return np.array([rho * u, rho * u * u + p, enthalpy * u][: 2 if self.gravity else 3])

    def behind(self, left, pressure):
        """The state behind the wave that runs into the left state."""
        (rho, u, p), g = left, self.gamma
        density = rho * (pressure / p) ** (1 / g)
        if pressure <= p * (1 + 1e-9):
            fall = self.sound(left) - self.sound((density, 0, pressure))
            return density, u + 2 * fall / (g - 1), pressure
        if not self.gravity:
            density = rho * ((g + 1) * pressure + (g - 1) * p) / ((g - 1) * pressure + (g + 1) * p)
        return density, u - np.sqrt((pressure - p) * (1 / rho - 1 / density)), pressure

    def at_origin(self, left, pressure):
        """The state at x = 0, if that lies left of the contact."""
        if left[0] == 0:
            return EMPTY
        star = self.behind(left, pressure)
        if pressure > left[2]:
            return left if star[0] * star[1] > left[0] * left[1] else star
        if left[1] >= self.sound(left):
            return left

        def is_subsonic(p):
            return self.behind(left, p)[1] < self.sound(self.behind(left, p))

        return self.behind(left, bisect(is_subsonic, pressure, left[2]))

    def riemann(self, left, right):
        """The state at x = 0."""
        if left[0] == 0 or right[0] == 0:
            return self.at_origin(left, 0) if right[0] == 0 else mirrored(self.at_origin(mirrored(right), 0))
        pressure = bisect(
            lambda p: self.behind(left, p)[1] + self.behind(mirrored(right), p)[1] < 0,
            0,
            1e6 * max(left[2], right[2]),
        )
        if self.behind(left, pressure)[1] > 0:
            return self.at_origin(left, pressure)
        return mirrored(self.at_origin(mirrored(right), pressure))
