"""Runs that write known polynomials."""

import numpy as np

import runs

PROBES = np.array([[0.1, 0.7, 0.7], [0.5] * 3, [1] * 3])


def close(value, expected, tolerance=1e-12):
    assert np.size(value) > 0
    np.testing.assert_allclose(value, expected, rtol=0, atol=tolerance)


def gas_names(dim):
    def vector(name):
        return [f"{name}_{axis}" for axis in "xyz"[:dim]]
    return ["density", *vector("momentum"), "energy", *vector("velocity"), "pressure"]


def gas_at(points, dim):
    """A row of gas_names() for each point."""
    x, y, z = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))).T
    density, momentum = 3 + x + y * y - x * z, np.array([1 - x * y + z, x * x, y * z][:dim])
    pressure = 0.4 * (9 - (momentum**2).sum(axis=0) / (2 * density))
    return np.column_stack([density, *momentum, 9 + 0 * x, *momentum / density, pressure])


def text(points):
    return "; ".join(", ".join(map(str, point)) for point in points)


def box(dim):
    """The unit box, with probes in a cell, on a shared vertex and in a corner, and a line that leaves it."""
    return {"Dimension": dim, "Mesh/Cells": 4, "Discretization/Degree": 2,
            "Limiter/Type": "none", "Output/Cell means": "true", "Output/Probes": text(PROBES[:, :dim]),
            "Output/Lines": text([[0] * dim + [2, 1, 1][:dim]])}


def run(name, settings, ranks=1, **more):
    case = runs.write_case(f"{name}.prm", settings)
    return runs.Run(case, {"Output/Fields": "true"}, ranks, **more)


def gas(dim, ranks=1, settings=None, **more):
    state = "; ".join(["3 + x + y^2 - x*z", *["1 - x*y + z", "x^2", "y*z"][:dim], "9"])
    states = {f"{section}/{entry}": value for section in ("Initial condition", "Exact solution")
              for entry, value in [("Expression", state), ("Variables", "conserved")]}
    return run("gas", {**box(dim), "End time": 0, **states, **(settings or {})}, ranks, **more)


def rising(dim, ranks=1, settings=None, **more):
    """u = 3 + t + x + y², up to t = 1."""
    law = {"Equation": "advection", "Physics/Velocity": "; ".join("0" * dim), "Physics/Source": 1,
           "End time": 1, "Initial condition/Expression": "3 + x + y^2",
           "Exact solution/Expression": "3 + t + x + y^2"}
    return run("rising", {**box(dim), **law, **(settings or {})}, ranks, **more)


def sawtooth(dim, ranks=1, settings=None):
    """All means are equal, and just the cells with x < 1/2 have a slope, which makes them troubled."""
    return run("sawtooth", {"Dimension": dim, "Equation": "burgers", "End time": 0, "Mesh/Cells": 4,
                            "Discretization/Degree": 2, "Limiter/Indicator": "tvb",
                            "Initial condition/Expression": "if(x<0.25, x - 0.125, if(x<0.5, x - 0.375, 0))",
                            **(settings or {})}, ranks)


RING = {"Mesh/Generator": "hyper_shell", "Mesh/Generator arguments": "0, 0 : 1 : 2 : 8 : false",
        "Discretization/Degree": 3, "Output/Probes": "0.6, 0.8; -1.2, 1.6",
        "Mesh/Global refinements": 1, "Output/Lines": "-1.75, 0, 1.75, 0"}
