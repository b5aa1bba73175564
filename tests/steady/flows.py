"""Steady runs against exact solutions."""

import numpy as np

import runs
from cases import NOZZLE, SHOCK, STEADY, WEDGE, nozzle_area, nozzle_state, oblique_shock, run, side


def check_wedge(result):
    angle, density = oblique_shock()
    cells = result.means()
    above = cells["y"] * np.cos(angle) - cells["x"] * np.sin(angle)
    assert np.abs(cells["density"][above > 0.2] - 1).max() < 0.01
    assert np.abs(cells["density"][above < -0.2] / density - 1).max() < 0.01
    assert 0.97 < cells["density"].min() and cells["density"].max() < 1.04 * density
    return cells, above


def test_nozzle_with_a_shock():
    result = run({**NOZZLE, **side("left", "reservoir", "1; 1")})
    cells = result.means()
    exact = np.array([nozzle_state(x, SHOCK) for x in cells["x"]])
    away = np.abs(cells["x"] - SHOCK) > 0.11
    assert np.abs(cells["density"] / exact[:, 0] - 1)[away].max() < 0.003
    flow = (cells["momentum_x"] * nozzle_area(cells["x"]))[away]
    assert np.abs(flow / (exact[0, 0] * exact[0, 1] * nozzle_area(cells["x"][0])) - 1).max() < 0.002
    assert result.summary["steps"] < 60


def test_oblique_shock():
    for choice in (
        {},
        {"Discretization/Degree": 3, "Discretization/Flux": "hllc"},
        {"Discretization/Degree": 2, "Mesh/Cell shape": "triangle"},
        {"Discretization/Back end": "matrix free", "Limiter/Type": "simple weno"},
    ):
        result = run({**WEDGE, **choice, "Output/Sides": "bottom"})
        check_wedge(result)
        density = oblique_shock()[1]
        pressure = (6 * density - 1) / (6 - density) / 1.4
        assert abs(result.summary["sides"]["bottom"]["force"][1] / -pressure - 1) < 0.01
        assert result.summary["steps"] < 50 and "explicit" not in result.stdout


def test_oblique_shock_in_3d():
    stream = WEDGE["Initial condition/Expression"].replace("; 1/1.4", "; 0; 1/1.4")
    states = {name: stream for name in WEDGE if name.endswith("Expression")}
    check_wedge(run({**WEDGE, **states, "Dimension": 3, "Mesh/Cells": "16, 16, 2", "Mesh/Periodic": "z"}))


def test_subcells():
    """Some cells flicker for good, so the residual falls only as one over the number of steps."""
    tolerance = {"Time stepping/Tolerance": 1e-6 if runs.FULL else 1e-4}
    result = run({**WEDGE, **tolerance, "Limiter/Type": "subcells", "Discretization/Degree": 2})
    check_wedge(result)
    assert "on subcells" in result.stdout and result.table("history.csv")["troubled_fraction"][-1] > 0.03


def test_adaptivity():
    cells, above = check_wedge(run({**WEDGE, "Mesh/Cells": 8, "Adaptivity/Levels": 2}, ranks=2))
    finest = cells["volume"] < 1.01 / 32**2
    assert finest[np.abs(above) < 0.02].all() and not finest[above > 0.45].any()


def test_order_on_the_supersonic_vortex():
    """Aftosmis, Gaitonde and Tavares, AIAA J. 33, 1995. The limiter is on, and must not cost the order."""
    temperature = "(1 + 0.2*2.25^2*(1 - 1/(x^2 + y^2)))"
    state = f"{temperature}^2.5; -2.25*y/(x^2 + y^2); 2.25*x/(x^2 + y^2); {temperature}^3.5/1.4"
    case = {
        **STEADY,
        "Dimension": 2,
        "Time stepping/Tolerance": 1e-9,
        "Mesh/Generator": "quarter_hyper_shell",
        "Mesh/Generator arguments": "0, 0 : 1 : 1.384 : 4 : true",
        "Initial condition/Expression": "1; -2*y; 2*x; 1",
        "Exact solution/Expression": state,
        "Boundary conditions/Default": "wall",
        **side("ends", "prescribed", state, "2, 3"),
    }
    for degree in (1, 2, 3):
        meshes = [{"Discretization/Degree": degree, "Mesh/Global refinements": n} for n in (2, 3)]
        errors = [run({**case, **mesh}).error() for mesh in meshes]
        assert runs.orders(errors)[0] > degree + 0.7, (degree, errors)


def test_scalars():
    line = {**STEADY, "Dimension": 1, "Mesh/Cells": 20, "Initial condition/Expression": 0}
    line.update(side("left", "prescribed", 1))
    decay = {"Equation": "advection", "Physics/Velocity": 1, "Physics/Source": "-u"}
    assert run({**line, **decay, "Exact solution/Expression": "exp(-x)"}).error() < 2e-6

    # Nothing moves at the start.
    growth = {"Equation": "burgers", "Physics/Source": "0.5", "Exact solution/Expression": "sqrt(1 + x)"}
    assert run({**line, **growth}).error() < 2e-6


def test_closed_domain_keeps_its_totals():
    """Sound dies away, and leaves the pressure that the energy gives."""
    box = {**STEADY, "Dimension": 1, "Mesh/Cells": 30, "Boundary conditions/Default": "wall"}
    result = run({**box, "Initial condition/Expression": "1; 0; 1 + 0.2*x"}, ranks=2)
    assert result.drift("density") < 1e-13 and result.drift("energy") < 1e-13
    cells = result.means()
    assert np.abs(0.4 * cells["energy"] - 1.1).max() < 1e-4 and np.abs(cells["momentum_x"]).max() < 1e-4


def test_water_over_a_bump():
    """Bernoulli's head and the discharge are the same everywhere."""
    bottom = "0.2*exp(-(x - 5)^2)"
    river = {
        **STEADY,
        "Dimension": 1,
        "Equation": "shallow water",
        "Mesh/Upper corner": 10,
        "Mesh/Cells": 40,
        "Physics/Gravity": 9.81,
        "Physics/Bottom elevation": bottom,
        "Initial condition/Expression": "2 - bottom; 0",
        **side("left", "far field", "2; 2"),
        **side("right", "far field", "2; 2"),
    }
    result = run(river)
    x, depth, discharge = (result.means()[name] for name in ("x", "depth", "discharge_x"))
    head = depth + 0.2 * np.exp(-((x - 5) ** 2)) + (discharge / depth) ** 2 / (2 * 9.81)
    assert np.abs(discharge - 4).max() < 1e-3 and np.abs(head - 2 - 2 / 9.81).max() < 3e-3
    assert "explicit" in result.stdout


def test_rain_on_a_dry_slope():
    """All that falls above a place flows past it."""
    slope = {
        **STEADY,
        "Dimension": 1,
        "Equation": "shallow water",
        "Mesh/Upper corner": 1000,
        "Mesh/Cells": 20,
        "Physics/Bottom elevation": "-0.001*x",
        "Physics/Manning": 0.03,
        "Physics/Rain": 1e-5,
        "Initial condition/Expression": "0; 0",
        **side("left", "wall"),
        **side("right", "free outfall"),
    }
    cells = run(slope).means()
    assert np.abs(cells["discharge_x"] / (1e-5 * cells["x"]) - 1)[4:-2].max() < 1e-3


runs.main(globals())
