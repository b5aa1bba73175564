"""What the tests of subcells share."""

import numpy as np

import runs

SUBCELLS = {"Limiter/Type": "subcells", "Output/Cell means": "true"}
DISK = {"Mesh/Generator": "hyper_ball_balanced", "Mesh/Generator arguments": "0.5, 0.5 : 0.5"}


def run(case, settings=None, **arguments):
    """A run with subcells of a file, or of settings alone."""
    if isinstance(case, dict):
        return runs.Run(runs.write_case("case.prm", {**SUBCELLS, **case, **(settings or {})}), **arguments)
    return runs.Run(case, {**SUBCELLS, **(settings or {})}, **arguments)


def by_default(case, settings=None):
    return run(case, {**(settings or {}), "Limiter/Type": "is l2"})


def binned(result, n_bins, variable="density"):
    """The means of a 1D run over equal bins."""
    profile = result.table("profile.csv")
    x, u = profile["x"], profile[variable]
    edges = np.linspace(x[0], x[-1], n_bins + 1)
    areas = np.concatenate([[0], np.cumsum(np.diff(x) * (u[1:] + u[:-1]) / 2)])
    last = np.searchsorted(x, edges[1:-1]) - 1
    part = edges[1:-1] - x[last]
    inner = areas[last] + part * (u[last] + part / 2 * (u[last + 1] - u[last]) / (x[last + 1] - x[last]))
    return np.diff(np.concatenate([[0], inner, areas[-1:]])) / np.diff(edges)


def riemann_density(left, right, speeds, g=1.4):
    """The exact density at x / t, where no vacuum opens (Toro, chapter 4)."""

    def change(p, density, _, pressure):
        if p > pressure:
            return (p - pressure) / np.sqrt(density * ((g + 1) * p + (g - 1) * pressure) / 2)
        return 2 * np.sqrt(g * pressure / density) / (g - 1) * ((p / pressure) ** ((g - 1) / (2 * g)) - 1)

    low, high = 1e-30, 1e30
    for _ in range(100):
        p = np.sqrt(low * high)
        low, high = (low, p) if change(p, *left) + change(p, *right) + right[1] - left[1] > 0 else (p, high)
    contact = left[1] - change(p, *left)

    def side(density, velocity, pressure, s):
        sound, ratio, mu = np.sqrt(g * pressure / density), p / pressure, (g - 1) / (g + 1)
        if ratio > 1:
            shock = velocity - sound * np.sqrt(((g + 1) * ratio + g - 1) / (2 * g))
            return np.where(s < shock, density, density * (ratio + mu) / (mu * ratio + 1))
        fan = np.clip(1 - mu + mu * (velocity - s) / sound, ratio ** ((g - 1) / (2 * g)), 1)
        return density * fan ** (2 / (g - 1))

    return np.where(speeds < contact, side(*left, speeds), side(right[0], -right[1], right[2], -speeds))


def binned_error(result, left, right, n_bins, gamma=1.4, jump=0):
    """The L1 error of the density's means over equal bins."""
    start, end = result.table("profile.csv")["x"][[0, -1]]
    x = start + (end - start) * (np.arange(200 * n_bins) + 0.5) / (200 * n_bins)
    exact = riemann_density(left, right, (x - jump) / result.summary["time"], gamma).reshape(n_bins, -1)
    return abs(binned(result, n_bins) - exact.mean(axis=1)).mean() * (end - start)
