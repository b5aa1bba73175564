"""What must not change: totals, symmetry, and the result under another partition or other units."""

import numpy as np

import runs
from runs import Run

MEANS = {"Output/Cell means": "true"}


def bubble(dim, more=None):
    """A moving ball of dense, hot gas in a periodic box, which sends shocks through the seams."""
    inside = " + ".join(f"({axis} - 0.5)^2" for axis in "xyz"[:dim]) + " < 0.09"
    state = "; ".join([f"if({inside}, 2, 0.5)", *["0.5", "-0.3", "0.2"][:dim], f"if({inside}, 5, 0.2)"])
    return runs.write_case(
        "bubble.prm",
        {
            "Dimension": dim,
            "End time": 0.25,
            "Mesh/Cells": [101, 19, 7][dim - 1],
            "Mesh/Periodic": ", ".join("xyz"[:dim]),
            "Initial condition/Expression": state,
            "Discretization/Degree": [4, 3, 2][dim - 1],
            **MEANS,
            **(more or {}),
        },
    )


def largest_difference(a, b):
    return max(np.abs(a[name] - b[name]).max() for name in a)


def test_totals_and_ranks():
    paper = {"Limiter/Indicator": "tvb", "Limiter/Freezing": "face means", "Time stepping/Scheme": "rk4"}
    triangles = {"Mesh/Cell shape": "triangle", "Mesh/Cells": 10, "Discretization/Degree": 2}
    for dim, more in [(1, None), (2, None), (3, None), (2, paper), (2, triangles)]:
        results = [Run(bubble(dim, more), ranks=ranks) for ranks in (1, 2, 3)]
        for run in results:
            assert run.summary["troubled_fraction"] > 0.01
            assert max(run.drift(name) for name in run.summary["totals"]) < 1e-12, (dim, run.summary)
            assert largest_difference(run.means(), results[0].means()) == 0, (dim, more)


def test_mirror_symmetry():
    tube = Run(
        "euler/sod.prm",
        {
            "Initial condition/Expression": "if(abs(x)<0.25, 1, 0.125); 0; if(abs(x)<0.25, 1, 0.1)",
            "Exact solution/Type": "expression",
            "Boundary conditions/Default": "wall",
            "End time": 0.6,
        },
    ).means()
    assert np.abs(tube["density"] - tube["density"][::-1]).max() < 1e-9
    assert np.abs(tube["momentum_x"] + tube["momentum_x"][::-1]).max() < 1e-9

    quadrants = Run("euler/riemann_2d.prm", {"Mesh/Cells": 40, **MEANS}, ranks=2).means()
    density, along_x, along_y = (
        quadrants[name].reshape(40, 40) for name in ("density", "momentum_x", "momentum_y")
    )
    assert np.abs(density - density.T).max() < 1e-9 and np.abs(along_x - along_y.T).max() < 1e-9


def in_units(equation, length, mass, time):
    """A case whose numbers are all scaled, and the factors of its conserved variables."""
    speed, density = length / time, mass / length**3
    inside = "(x/L - 0.41)^2 + (y/L - 0.53)^2 < 0.07"
    settings = {
        "Dimension": 2,
        "Equation": equation,
        "Constants": f"L = {length!r}, V = {speed!r}, R = {density!r}",
        "End time": "0.15*L/V",
        "Mesh/Upper corner": "L, L",
        "Mesh/Cells": 16,
        **MEANS,
    }
    start = "Initial condition/Expression"
    if equation == "euler":
        settings[start] = f"R*if({inside}, 1, 0.1); 0.3*V; 0; R*V^2*if({inside}, 2, 0.01)"
        return settings, {"density": density, "momentum_y": density * speed, "energy": density * speed**2}
    if equation == "shallow water":
        settings.update(
            {
                "Physics/Gravity": "V^2/L",
                "Physics/Bottom elevation": "0.4*x",
                "End time": "0.3*L/V",
                start: f"max(0, L*if({inside}, 1, 0.29) - 0.4*x); 0; 0",
            }
        )
        return settings, {"depth": length, "discharge_x": length * speed}

    # The flux of Buckley and Leverett has no speed of its own to scale, and its u is a pure number.
    size = {"burgers": speed, "buckley leverett": 1}.get(equation, density)
    settings[start] = f"{size!r}*if({inside}, 0.9, 0.1)"
    settings.update(
        {
            "advection": {"Physics/Velocity": "V; V*x/L"},
            "burgers": {},
            "buckley leverett": {"End time": "0.15*L"},
            "scalar law": {"Physics/Flux function": "V*u*(1 - u/R); V*u^3/R^2"},
        }[equation]
    )
    return settings, {"u": size}


def test_units():
    for equation in ["euler", "shallow water", "burgers", "advection", "buckley leverett", "scalar law"]:
        results = []
        for units in [(1, 1, 1), (3.1e-7, 7.7e-26, 1.3e-3), (3.086e16, 2e30, 3.15e13)]:
            settings, factors = in_units(equation, *units)
            means = Run(runs.write_case("units.prm", settings)).means()
            results.append({name: means[name] / factor for name, factor in factors.items()})
        differences = [largest_difference(results[0], other) for other in results[1:]]
        print(equation, differences)
        assert max(differences) < 1e-8, equation


runs.main(globals())
