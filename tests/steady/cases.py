"""Small steady cases, as {"Section/Entry": value}, and what is known of their solutions."""

import numpy as np

import runs

GAMMA = 1.4
STEADY = {"Time stepping/Steady": "true", "Output/Cell means": "true"}


def run(settings, **options):
    return runs.Run(runs.write_case("case.prm", settings), **options)


def side(name, kind, state=None, number=None):
    entries = {"Type": kind, "Expression": state, "Boundary": number}
    return {f"Boundary conditions/{name}/{key}": value for key, value in entries.items() if value is not None}


def root(function, low, high):
    """Bisection."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def mach_at(area, supersonic):
    """The Mach number of an isentropic flow, where the area is this multiple of the throat's."""
    return root(lambda m: ((5 + m * m) / 6) ** 3 / m - area, *((1, 10) if supersonic else (1e-3, 1)))


def isentropic(mach, total_pressure=1.0):
    """Density, speed and pressure of a gas whose total pressure equals its total density."""
    temperature = 1 / (1 + mach**2 / 5)
    speed = mach * np.sqrt(GAMMA * temperature)
    return total_pressure * temperature**2.5, speed, total_pressure * temperature**3.5


def nozzle_area(x):
    return 1 + x * x


def nozzle_state(x, shock):
    """Choked at x = 0, with a normal shock (NACA Report 1135, 1953)."""
    if x < shock:
        return isentropic(mach_at(nozzle_area(x), x > 0))
    square = mach_at(nozzle_area(shock), True) ** 2
    recovery = (6 * square / (square + 5)) ** 3.5 * (6 / (7 * square - 1)) ** 2.5
    return isentropic(mach_at(nozzle_area(x) * recovery, False), recovery)


SHOCK = 0.51
WIDENING = "-2*x/(1 + x^2)*momentum_x"
NOZZLE = {
    **STEADY,
    "Dimension": 1,
    "Mesh/Lower corner": -1,
    "Mesh/Cells": 40,
    "Discretization/Degree": 2,
    "Physics/Source": f"{WIDENING}; {WIDENING}*momentum_x/density; "
    f"{WIDENING}/density*(1.4*energy - 0.2*momentum_x^2/density)",
    "Initial condition/Expression": "1; 0; 1",
    **side("left", "far field", "; ".join(map(str, nozzle_state(-1, SHOCK)))),
    **side("right", "pressure outlet", nozzle_state(1, SHOCK)[2]),
}

# A stream of Mach 2 that meets the lower wall at 10 degrees.
TURN = np.radians(10)
STREAM = f"1; {2 * np.cos(TURN)}; {-2 * np.sin(TURN)}; 1/1.4"
WEDGE = {
    **STEADY,
    "Dimension": 2,
    "Mesh/Cells": 16,
    "Discretization/Degree": 1,
    "Initial condition/Expression": STREAM,
    **side("left", "prescribed", STREAM),
    **side("top", "prescribed", STREAM),
    **side("bottom", "wall"),
}


def oblique_shock():
    """Its angle to the wall, and the density behind it."""

    def compression(angle):
        square = (2 * np.sin(angle)) ** 2
        return 6 * square / (square + 5)

    angle = root(lambda a: np.tan(a) / np.tan(a - TURN) - compression(a), np.radians(30), np.radians(60))
    return angle - TURN, compression(angle)
