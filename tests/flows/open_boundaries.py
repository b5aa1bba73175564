"""Inlets, outlets and far fields, on flows that settle in a known state."""

import numpy as np

import runs
from runs import Run


def duct(equation, initial, left, right, more):
    settings = {"Dimension": 1, "Equation": equation, "Initial condition/Expression": initial, **more}
    for side, (kind, state) in {"left": left, "right": right}.items():
        settings[f"Boundary conditions/{side}/Type"] = kind
        settings[f"Boundary conditions/{side}/Expression"] = state
    return Run(runs.write_case("duct.prm", settings)).table("profile.csv")


def test_a_duct_takes_the_inlets_mass_flux_and_the_outlets_pressure():
    more = {"End time": 60, "Mesh/Cells": 8}
    flow = duct("euler", "2; 0; 1", ("inlet", "1; 0.3; 1"), ("pressure outlet", "0.8"), more)
    for name, value in [("momentum_x", 0.3), ("pressure", 0.8), ("density", 0.8 ** (1 / 1.4))]:
        assert np.allclose(flow[name], value, rtol=1e-6), (name, flow[name])


def test_a_supersonic_inlet_sets_everything():
    more = {"End time": 3, "Mesh/Cells": 8}
    flow = duct("euler", "2; 3; 1.5", ("inlet", "1; 3; 1"), ("pressure outlet", "0.8"), more)
    for name, value in [("density", 1), ("velocity_x", 3), ("pressure", 1)]:
        assert np.allclose(flow[name], value, rtol=1e-6), (name, flow[name])


def test_a_river_becomes_critical_on_a_weir():
    """Bernoulli's head upstream is that of critical flow on the crest."""
    more = {
        "End time": 600,
        "Mesh/Cells": 100,
        "Mesh/Upper corner": 25,
        "Physics/Gravity": 9.81,
        "Physics/Bottom elevation": "max(0, 0.2 - 0.05*(x - 10)^2)",
    }
    flow = duct("shallow water", "0.33 - bottom; 0", ("inlet", "1; 0.18"), ("pressure outlet", "0.33"), more)
    depth, discharge = flow["depth"][:100], flow["discharge_x"][:100]
    head = depth + (discharge / depth) ** 2 / (2 * 9.81)
    assert np.allclose(discharge, 0.18, rtol=1e-4), discharge
    assert np.allclose(head, 0.2 + 1.5 * (0.18**2 / 9.81) ** (1 / 3), rtol=1e-4), head
    assert np.isclose(flow["depth"][-1], 0.33, rtol=1e-3), flow["depth"]


def test_sound_leaves_through_a_far_field():
    pulse = "(1 + 0.1*exp(-200*(x - 0.5)^2))"
    far = ("far field", "1; 0.3; 1")
    flow = duct("euler", f"{pulse}; 0.3; {pulse}^1.4", far, far, {"End time": 1, "Mesh/Cells": 60})
    assert abs(flow["pressure"] - 1).max() < 1e-4, flow["pressure"]


runs.main(globals())
