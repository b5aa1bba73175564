"""Measures 1D solutions on equal cells."""

from typing import Callable

import numpy as np

from .study import Array, Run

Function = Callable[[Array], Array]


class Profile:
    """The polynomials of a run's first variable, recovered from their samples."""

    def __init__(self, run: Run):
        table = run.table("profile.csv")
        self.name = list(table)[1]
        self.x, self.values = table["x"], table[self.name]
        self.exact = table.get(f"exact_{self.name}")
        self.cells: int = run.summary["cells"]
        samples = self.values.reshape(self.cells, -1).T
        self.coefficients = np.linalg.solve(np.vander(np.linspace(-1, 1, len(samples))), samples)

    def __call__(self, x: Array) -> Array:
        place = (x - self.x[0]) / (self.x[-1] - self.x[0]) * self.cells
        cell = np.clip(place.astype(int), 0, self.cells - 1)
        return np.asarray(np.polyval(self.coefficients[:, cell], 2 * (place - cell) - 1))

    def distance(self, other: Function) -> float:
        """In the L1 norm, by the midpoint rule."""
        ends = np.linspace(self.x[0], self.x[-1], 100 * self.cells + 1)
        x = (ends[1:] + ends[:-1]) / 2
        return float(np.abs(self(x) - other(x)).mean() * (ends[-1] - ends[0]))


def overshoot(values: Array, low: float, high: float) -> float:
    """How far the values leave a range, as a share of it."""
    return float(max(values.max() - high, low - values.min(), 0) / (high - low))


def variation(values: Array) -> float:
    return float(np.abs(np.diff(values)).sum())


def buckley_leverett(x: Array) -> Array:
    """The exact slug at t = 0.4, by Osher's formula for each of its two ends, whose waves have not met."""
    u = np.linspace(0, 1, 2001)
    flux = 4 * u**2 / (4 * u**2 + (1 - u)**2)
    return np.array([u[np.argmin(0.4 * flux - (place + 0.5) * u) if place < 0 else
                       np.argmax(0.4 * flux - place * u)] for place in x])


def first_error(run: Run) -> float:
    """The L1 error of the first variable, as the program has measured it."""
    errors = run.summary["errors"]
    return float(next(errors[name]["L1"] for name in ("density", "depth", "u") if name in errors))
