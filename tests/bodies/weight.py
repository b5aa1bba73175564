"""Physics/Acceleration, and sources that name primitive variables."""

import numpy as np

import runs
from gas import gas, side


def test_an_atmosphere_rests():
    box = {"End time": 2, "Mesh/Cells": 6}
    for dimension, initial, settings in (
        (1, "exp(-3*x); 0; exp(-3*x)", {"Physics/Acceleration": "-3", "Discretization/Degree": 2}),
        (
            1,
            "exp(-x); 0; exp(-x)",
            {"Physics/Acceleration": "-1", "Discretization/Degree": 1, "Mesh/Cells": 30},
        ),
        (1, "exp(-x); 0; exp(-x)", {"Physics/Acceleration": "-1", "Discretization/Degree": 0}),
        (1, "exp(-x^2); 0; exp(-x^2)", {"Physics/Acceleration": "-2*x", "Mesh/Symmetry": "spherical"}),
        (2, "exp(-x - y); 0; 0; exp(-x - y)", {"Physics/Acceleration": "-1; -1", "Limiter/Type": "subcells"}),
        (
            2,
            "(1 - y/2)^2.5; 0; 0; (1 - y/2)^3.5",
            {"Physics/Acceleration": "0; -1.75", "Mesh/Cell shape": "triangle"},
        ),
        (
            1,
            "exp(-x); 0; exp(-x)",
            {"Physics/Acceleration": "-1", **side("right", "far field", "exp(-1); 0; exp(-1)")},
        ),
    ):
        means = gas(dimension, initial, {**box, **settings}).means()
        assert np.abs(means["momentum_" + "xy"[dimension - 1]]).max() < 1e-13, settings


def test_a_faint_pulse_is_the_same_on_a_coarse_mesh():
    """It is far below the truncation error of the atmosphere."""
    pulse = "exp(-x); 0; exp(-x) + 1e-6*exp(-50*(x - 0.5)^2)"
    column = {"End time": 0.2, "Physics/Acceleration": "-1", "Discretization/Degree": 1}
    coarse, fine = (
        gas(1, pulse, {**column, "Mesh/Cells": cells}).means()["momentum_x"] for cells in (40, 400)
    )
    assert np.abs(coarse - fine.reshape(40, 10).mean(axis=1)).max() < 0.03 * np.abs(fine).max()


def test_a_free_fall():
    falling = "1 + 0.2*sin(2*pi*(x - t^3/3)); t^2; 1"
    line = {"End time": 1, "Mesh/Periodic": "x", "Mesh/Cells": 20, "Exact solution/Expression": falling}
    assert gas(1, falling, {**line, "Physics/Acceleration": "2*t"}).error("Linf", "energy") < 1e-5


def test_it_is_the_source_that_it_stands_for():
    """An interface gets no correction, which would stay behind when it moves."""
    layers = "y > 0.5 + 0.03*cos(pi*x) ? 2 : 1; 0; 0; 3 - (y - 0.5)*(y > 0.5 ? 2 : 1)"
    for change in ({}, {"Limiter/Type": "subcells"}, {"Discretization/Back end": "matrix free"}):
        box = {"End time": 0.1, "Mesh/Cells": 6, "Time stepping/Largest step": 0.002, **change}
        results = [
            gas(2, layers, {**box, **force}).means()["momentum_y"]
            for force in (
                {"Physics/Source": "0; 0; -density; -density*velocity_y"},
                {"Physics/Acceleration": "0; -1"},
                {"Physics/Acceleration": "0; -(y > -1)"},
            )
        ]
        assert np.abs(np.diff(results, axis=0)).max() < 1e-10


def test_a_source_in_the_pressure():
    """Cooling at the rate of the pressure lowers it as exp(-(γ - 1) t). A constant of that name counts."""
    cooling = {"End time": 1, "Mesh/Cells": 4, "Physics/Source": "0; 0; -pressure"}
    assert np.allclose(gas(1, "1; 0; 1", cooling).means()["energy"], 2.5 * np.exp(-0.4), rtol=1e-8)
    assert np.allclose(gas(1, "1; 0; 1", {**cooling, "Constants": "pressure = 2"}).means()["energy"], 0.5)


runs.main(globals())
