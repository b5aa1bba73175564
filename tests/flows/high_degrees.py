"""The highest degrees, against exact solutions and invariants."""

import numpy as np

import runs
from runs import Run

DEGREES = (7, 8)


def test_orders():
    for dim, meshes in [(1, (4, 8)), (2, (6, 12))]:
        phase = " + ".join(f"{axis} - t" for axis in "xy"[:dim])
        state = f"1 + 0.2*sin(2*pi*({phase}))" + "; 1" * dim + "; 1"
        wave = {"Dimension": dim, "End time": 0.05, "Mesh/Periodic": ", ".join("xy"[:dim])}
        wave |= {"Initial condition/Expression": state, "Exact solution/Expression": state}
        wave |= {"Time stepping/Scheme": "rk4", "Time stepping/CFL": 0.004}
        case = runs.write_case("wave.prm", wave)
        for degree in DEGREES:
            chosen = {"Discretization/Degree": degree}
            errors = [Run(case, {**chosen, "Mesh/Cells": n}).error("L2") for n in meshes]
            assert runs.orders(errors)[0] > degree + 0.5, (dim, degree, errors)


def test_limiters_at_a_shock():
    """A limited shock is a few cells wide at any degree, so none may do much worse than at degree 3."""
    for limiter in ("is l2", "subcells", "minmod", "simple weno", "weno js", "oedg"):
        settings = {"Limiter/Type": limiter, "Mesh/Cells": 60}
        usual = Run("euler/sod.prm", settings).error()
        for degree in (4, *DEGREES):
            run = Run("euler/sod.prm", {**settings, "Discretization/Degree": degree})
            assert run.error() < 2 * usual and run.drift("density") < 1e-12, (limiter, degree, run.error())


def test_uniform_flow_on_curved_cells():
    state = "1; 0.3; 0.2; 1"
    ring = {"Dimension": 2, "End time": 0.05, "Mesh/Generator": "hyper_shell"}
    ring |= {"Mesh/Generator arguments": "0, 0 : 1 : 2 : 6 : false"}
    ring |= {"Initial condition/Expression": state, "Exact solution/Expression": state}
    case = runs.write_case("ring.prm", ring)
    for degree in DEGREES:
        assert Run(case, {"Discretization/Degree": degree}).error("Linf") < 1e-11


def test_lake_with_an_island():
    lake = {"Dimension": 2, "Equation": "shallow water", "End time": 0.05, "Mesh/Cells": 6}
    lake |= {"Physics/Bottom elevation": "1.3*exp(-20*((x - 0.5)^2 + (y - 0.45)^2))"}
    lake |= {"Initial condition/Expression": "max(0, 1 - bottom); 0; 0"}
    lake |= {"Boundary conditions/Default": "wall", "Output/Cell means": "true"}
    case = runs.write_case("lake.prm", lake)
    for degree in DEGREES:
        means = Run(case, {"Discretization/Degree": degree}).means()
        assert np.abs([means["discharge_x"], means["discharge_y"]]).max() < 1e-12


runs.main(globals())
