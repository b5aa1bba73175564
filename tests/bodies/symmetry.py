"""Axial and spherical symmetry."""

import numpy as np

import runs
from gas import gas

KINDS = ((1, "axial", np.pi), (1, "spherical", 4 / 3 * np.pi), (2, "axial", np.pi))


def test_a_uniform_state_stays():
    for dimension, symmetry, volume in KINDS:
        for change in ({}, {"Discretization/Degree": 0}, {"Mesh/Cell shape": "triangle"})[: 1 + dimension]:
            state = "2; 0; 3" if dimension == 1 else "2; 0.7; 0; 3"
            body = {"End time": 0.5, "Mesh/Cells": 6, "Mesh/Symmetry": symmetry, **change}
            run = gas(dimension, state, {**body, "Mesh/Periodic": "x" * (dimension - 1)})
            assert np.abs(run.means()["momentum_" + "xy"[dimension - 1]]).max() < 1e-12
            assert abs(run.summary["totals"]["density"]["final"] - 2 * volume) < 1e-12


def test_sedov():
    """A unit of energy times 0.851072 puts the spherical shock at t^(2/5) (Kamm and Timmes, 2007)."""
    charge = "1; 0; x < 0.02 ? 0.4*0.851072/(4/3*pi*0.02^3) : 1e-6"
    for limiter in ("is l2", "subcells"):
        ball = {"End time": 0.3, "Mesh/Upper corner": 1.2, "Mesh/Cells": 60, "Mesh/Symmetry": "spherical"}
        run = gas(1, charge, {**ball, "Limiter/Type": limiter})
        profile = run.table("profile.csv")
        front = profile["x"][profile["density"] > 2].max()
        print(f"{limiter}: shock off by {front / 0.3**0.4 - 1:.4f}, energy by {run.drift('energy'):.0e}")
        assert run.drift("energy") < 1e-12 and abs(front / 0.3**0.4 - 1) < 0.02


def test_a_smooth_expansion_has_the_order():
    """With the velocity r / (1 + t), any cold or passive matter thins as (1 + t) to the dimension."""
    for dimension, symmetry, power in ((1, "axial", 2), (1, "spherical", 3), (2, "axial", 2)):
        r = "xy"[dimension - 1]
        density = f"(1 + cos(3*{r}/(1 + t)))/(1 + t)^{power} + 1/(1 + t)^{power}"
        velocity = "0; " * (dimension - 1) + f"{r}/(1 + t)"
        flows = (
            ({}, f"{density}; {velocity}; (1 + t)^(-1.4*{power})"),
            ({"Equation": "advection", "Physics/Velocity": velocity}, density),
        )
        for equation, exact in flows:
            outer = f"Boundary conditions/{'right' if dimension == 1 else 'top'}"
            settings = {**equation, "End time": 0.3, "Mesh/Symmetry": symmetry, "Discretization/Degree": 2}
            settings |= {"Exact solution/Expression": exact, f"{outer}/Type": "prescribed"}
            settings |= {f"{outer}/Expression": exact}
            errors = [
                gas(
                    dimension, exact, {**settings, "Mesh/Cells": "1, " * (dimension - 1) + str(cells)}
                ).error()
                for cells in (16, 32)
            ]
            assert runs.orders(errors)[0] > 2.5, (dimension, symmetry, equation, errors)


def test_a_round_lake_rests_and_a_round_dam_breaks():
    bowl = {"Equation": "shallow water", "End time": 1, "Mesh/Cells": 12, "Mesh/Symmetry": "axial"}
    lake = gas(1, "max(0, -bottom); 0", {**bowl, "Physics/Bottom elevation": "x^2 - 0.5"})
    assert np.abs(lake.means()["discharge_x"]).max() < 1e-12
    assert abs(lake.summary["totals"]["depth"]["final"] / (np.pi / 8) - 1) < 1e-3

    # Water over a level bottom has its pressure in another form, and must do the same.
    dam = {**bowl, "End time": 0.1, "Mesh/Cells": 40}
    plain, level = (
        gas(1, "1 + exp(-20*x^2); 0", {**dam, **bottom}).means()["depth"]
        for bottom in ({}, {"Physics/Bottom elevation": "1"})
    )
    assert np.abs(plain - level).max() < 1e-3


def test_refusals():
    ball = {"End time": 1, "Mesh/Symmetry": "spherical"}
    assert "negative" in gas(1, "1; 0; 1", {**ball, "Mesh/Lower corner": -1}, status=2).messages[0]
    riemann = {**ball, "Exact solution/Type": "riemann"}
    assert "Symmetry" in gas(1, "1 + (x < 0.5); 0; 1", riemann, status=2).messages[0]


runs.main(globals())
