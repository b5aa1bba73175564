"""Shallow water at rest over a bottom, and with a moving shore."""

import numpy as np

import runs
from runs import Run

BOTTOMS = {
    "bump": "0.8*exp(-30*r2)",
    "step": "0.7*(r2 < 0.07)",
    "island": "1.6*exp(-20*r2)",
    "cliff": "1.5*(r2 < 0.07)",
    "shelf a hair below the surface": "min(1 - 1e-9, 2*exp(-20*r2))",
}


def lake(dim, bottom, more=None):
    bottom = bottom.replace("r2", "((x - 0.47)^2 + (y - 0.52)^2)" if dim == 2 else "(x - 0.47)^2")
    return runs.write_case(
        "lake.prm",
        {
            "Dimension": dim,
            "Equation": "shallow water",
            "End time": 0.3,
            "Physics/Bottom elevation": bottom,
            "Mesh/Cells": 50 if dim == 1 else 14,
            "Initial condition/Expression": f"max(0, 1 - {bottom})" + "; 0" * dim,
            "Boundary conditions/Default": "wall",
            "Output/Cell means": "true",
            **(more or {}),
        },
    )


def check_still(run, what):
    means = run.means()
    discharge = max(np.abs(values).max() for name, values in means.items() if name.startswith("discharge"))
    assert discharge < 1e-12 and run.drift("depth") < 1e-13 and means["depth"].min() >= 0, (what, discharge)


def test_lake_at_rest():
    for name, bottom in BOTTOMS.items():
        for dim, degree in [(1, 1), (1, 4), (2, 2), (2, 3)]:
            check_still(Run(lake(dim, bottom, {"Discretization/Degree": degree})), (name, dim, degree))
    for more in [
        {"Mesh/Cell shape": "triangle"},
        {"Boundary conditions/Default": "outflow"},
        {"Discretization/Flux": "hllc"},
        {
            "Mesh/Generator": "hyper_ball_balanced",
            "Mesh/Generator arguments": "0.5, 0.5 : 0.5",
            "Mesh/Global refinements": 2,
        },
    ]:
        check_still(Run(lake(2, BOTTOMS["island"], more), ranks=2), more)


def converges(case, sizes, least_order):
    for degree in (1, 2, 3):
        results = [Run(case, {"Mesh/Cells": cells, "Discretization/Degree": degree}) for cells in sizes]
        errors = [run.error() for run in results]
        print(
            case, degree, errors, [(run.summary["steps"], run.summary["rejected_steps"]) for run in results]
        )
        assert min(runs.orders(errors)) > least_order, (case, degree, errors)
        assert all(run.summary["minima"]["depth"] >= 0 and run.drift("depth") < 1e-12 for run in results)


def test_dam_break_on_dry_land():
    converges("shallow_water/ritter.prm", (100, 200, 400), 0.7)


def test_friction_holds_the_front_back():
    """With Manning's law typed as a source."""
    friction = "0; -9.81*0.03^2*discharge_x*abs(discharge_x)/max(depth, 1e-2)^(7/3)"
    case = "shallow_water/ritter.prm"
    free, held = Run(case), Run(case, {"Physics/Source": friction, "Exact solution/Type": "expression"})
    front = [run.means()["x"][run.means()["depth"] > 1e-3].max() for run in (free, held)]
    assert 0 < front[1] < 0.9 * front[0] and held.drift("depth") < 1e-12, front


def test_thackers_bowl():
    converges("shallow_water/thacker.prm", (32, 64) if runs.FULL else (16, 32), 0.6)


runs.main(globals())
