"""Scalar laws whose flux has inflections reach the entropy solution."""

import numpy as np

import runs
from runs import Run


def tube(flux, left, right, end_time, degree, cells):
    settings = {
        "Dimension": 1,
        "Equation": "scalar law",
        "End time": end_time,
        "Physics/Flux function": flux,
        "Mesh/Lower corner": -1,
        "Mesh/Cells": cells,
        "Discretization/Degree": degree,
        "Initial condition/Expression": f"if(x < 0, {left}, {right})",
    }
    return Run(runs.write_case("tube.prm", settings)).means()


def osher(flux, left, right, speeds):
    """The entropy solution: at x/t = s, the state at which f(u) - s u is least, or greatest if u falls."""
    states = np.linspace(left, right, 4001)
    return states[np.argmin(np.sign(right - left) * (flux(states) - np.outer(speeds, states)), axis=1)]


def test_compound_waves():
    """A wrong shock leaves an error that no finer mesh removes."""
    for text, flux, left, right, end_time in [
        ("u^3", lambda u: u**3, 1, -1, 0.25),
        ("(u^2 - 1)*(u^2 - 4)/4", lambda u: (u**2 - 1) * (u**2 - 4) / 4, 2, -2, 0.25),
        ("sin(u)", np.sin, np.pi / 64, 255 * np.pi / 64, 0.8),
    ]:
        for degree in (1, 2, 3) if runs.FULL or text == "u^3" else (1, 2):
            errors = []
            for cells in (100, 800):
                means = tube(text, left, right, end_time, degree, cells)
                errors.append(abs(means["u"] - osher(flux, left, right, means["x"] / end_time)).mean())
            print(text, degree, errors)
            assert errors[1] < errors[0] / 3, (text, degree, errors)


def test_buckley_leverett_stays_sharp():
    """An independent solver with the same defaults has an error of 0.0199. The two waves do not meet."""
    settings = {
        "Dimension": 1,
        "Equation": "buckley leverett",
        "End time": 0.4,
        "Mesh/Lower corner": -1,
        "Mesh/Cells": 80,
        "Initial condition/Expression": "x > -0.5 && x < 0",
    }
    profile = Run(runs.write_case("slug.prm", settings)).table("profile.csv")
    x = np.linspace(-1, 1, 4000)

    def flux(u):
        return 4 * u**2 / (4 * u**2 + (1 - u) ** 2)

    exact = np.where(x < 0, osher(flux, 0, 1, (x + 0.5) / 0.4), osher(flux, 1, 0, x / 0.4))
    error = 2 * abs(np.interp(x, profile["x"], profile["u"]) - exact).mean()
    print(error)
    assert error < 1.1 * 0.0199


def test_smooth_flow_through_an_inflection_keeps_its_order():
    settings = {
        "Dimension": 1,
        "Equation": "scalar law",
        "End time": 0.02,
        "Physics/Flux function": "u^3",
        "Mesh/Periodic": "x",
        "Discretization/Degree": 2,
        "Initial condition/Expression": "0.3 + 0.6*sin(2*pi*x)",
        "Exact solution/Type": "characteristics",
    }
    case = runs.write_case("smooth.prm", settings)
    errors = [Run(case, {"Mesh/Cells": cells}).error() for cells in (64, 128)]
    assert runs.orders(errors)[0] > 2.7, errors


runs.main(globals())
