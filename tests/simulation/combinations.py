"""Draws combinations of all choices. Each is refused as doc/combinations.md says, or else keeps its totals
and resumes on other ranks to the same result."""

import random
import re

import numpy as np

import runs

CHOICES = {
    "equation": ["euler", "euler", "shallow water", "shallow water", "burgers", "advection"],
    "dimension": [1, 2, 2, 2, 3],
    "cells": ["box", "box", "triangle", "curved"],
    "back_end": ["native", "native", "native", "matrix free"],
    "limiter": ["is l2", "is l2", "subcells", "subcells", "minmod", "oedg", "weno js"],
    "degree": [0, 1, 1, 2, 2, 3, 3, 5, 8],
    "levels": [0, 0, 1],
    "symmetry": ["none", "none", "none", "axial", "axial", "spherical"],
    "steady": [False, False, False, True],
    "scheme": ["auto", "tvd rk3", "rk4"],
    "is_forced": [False, True],
    "is_open": [False, True],
    "ranks": [2, 3],
}


def refusals():
    """The rows of the manual's table, as the entry that is named and a condition on a combination."""
    text = (runs.SOURCE / "doc/combinations.md").read_text().split("## Refused together")[1]
    conditions = {
        "shallow water in 3D": lambda c: c["equation"] == "shallow water" and c["dimension"] == 3,
        "a degree above 4 in 3D, or above 6 on triangles": lambda c: c["degree"]
        > (4 if c["dimension"] == 3 else 6 if c["cells"] == "triangle" else 8),
        "adaptivity on triangles": lambda c: c["cells"] == "triangle" and c["levels"] > 0,
        "`weno js` beyond 1D, or with adaptivity": lambda c: c["limiter"] == "weno js"
        and (c["levels"] > 0 or (c["dimension"] > 1 and c["degree"] > 0)),
        "`matrix free` in 1D or on triangles": lambda c: c["back_end"] == "matrix free"
        and (c["dimension"] == 1 or c["cells"] == "triangle"),
        "`matrix free` with a symmetry": lambda c: c["back_end"] == "matrix free" and c["symmetry"] != "none",
        "`axial` in 3D, or `spherical` beyond 1D": lambda c: c["dimension"]
        > {"none": 3, "axial": 2, "spherical": 1}[c["symmetry"]],
    }
    rows = dict(re.findall(r"^\| (.*) \| `(.*)` \|$", text, re.M))
    assert conditions.keys() <= rows.keys()
    return [(rows[name], condition) for name, condition in conditions.items()]


def mesh(choice):
    """Its settings, and its sides. All meshes have positive x and y, and hold the point (0.6, 0.6, 0.2)."""
    dimension = choice["dimension"]
    if choice["cells"] == "curved":
        shell = {"Mesh/Generator": "quarter_hyper_shell", "Mesh/Global refinements": 1}
        return {**shell, "Mesh/Generator arguments": "0, 0 : 0.4 : 1.2 : 3 : true"}, ["0", "1", "2", "3"]
    box = {"Mesh/Cells": [16, 6, 3][dimension - 1], "Mesh/Cell shape": choice["cells"]}
    return box, ["left", "right", "bottom", "top", "back", "front"][: 2 * dimension]


def flow(choice, generator):
    """Its settings, and two open conditions."""
    dimension, is_forced = choice["dimension"], choice["is_forced"]
    spot = "(" + " + ".join(["(x - 0.6)^2", "(y - 0.6)^2", "(z - 0.2)^2"][:dimension]) + " < 0.07)"
    rest = "; 0" * dimension
    if choice["equation"] == "euler":
        settings = {"Physics/Acceleration": "-1" + "; 0" * (dimension - 1)} if is_forced else {}
        conditions = [("far field", f"1{rest}; 1.2"), ("reservoir", "1.3; 1.4"), ("pressure outlet", "0.8")]
        initial = f"1 + {spot}{rest}; 1 + 4*{spot}"
    elif choice["equation"] == "shallow water":
        settings = {"Physics/Bottom elevation": "0.5*x - 0.42 + 0.03*sin(9*x)"}
        if is_forced:
            settings |= {"Physics/Manning": 0.05, "Physics/Rain": "0.02*sin(7*x)"}
            settings |= {"Inflow/well/Where": "abs(x - 0.9) < 0.02", "Inflow/well/Discharge": 0.01}
        conditions = [("water level", "0.02"), ("discharge", "0.05"), ("free outfall", "")]
        initial = f"max(0, 0.1*{spot} - bottom){rest}"
    else:
        settings = {"Physics/Velocity": "; ".join(["1", "0.5", "0.2"][:dimension])}
        settings = settings if choice["equation"] == "advection" else {}
        conditions, initial = [("prescribed", "0.4"), ("far field", "0.1")], f"0.2 + {spot}"
    return {**settings, "Initial condition/Expression": initial}, generator.sample(conditions, 2)


def case(choice, generator):
    settings, sides = mesh(choice)
    physics, conditions = flow(choice, generator)
    for side, (kind, expression) in zip(sides, conditions if choice["is_open"] else []):
        settings |= {
            f"Boundary conditions/{side}/Type": kind,
            f"Boundary conditions/{side}/Expression": expression,
        }
    course = {"Time stepping/Steady": "true", "Time stepping/Most steps": 8}
    settings |= {
        **physics,
        **(course if choice["steady"] else {"End time": 0.12}),
        "Dimension": choice["dimension"],
        "Equation": choice["equation"],
        "Mesh/Symmetry": choice["symmetry"],
        "Discretization/Back end": choice["back_end"],
        "Discretization/Degree": choice["degree"],
        "Limiter/Type": choice["limiter"],
        "Time stepping/Scheme": choice["scheme"],
        "Adaptivity/Levels": choice["levels"],
        "Boundary conditions/Default": "wall",
        "Output/Sides": ", ".join(sides),
        "Output/Cell means": "true",
        "Checkpoint/Steps": 3,
    }
    return runs.write_case("drawn.prm", settings), sides


def check_budget(run, choice, sides):
    variable, total = next(
        item for item in run.summary["totals"].items() if item[0] in ("density", "depth", "u")
    )
    if choice["steady"]:
        is_closed = not choice["is_open"] and not (variable == "depth" and choice["is_forced"])
        assert np.isfinite(total["final"]) and (not is_closed or run.drift(variable) < 1e-11)
        return
    table, budget = run.table("sides.csv"), run.summary.get("water_budget", {})
    gained = sum(budget.get(name, 0) for name in ("rain", "infiltration", "inflow"))
    gone = sum(table["step_size"] @ table[f"{side}_flow_{variable}"] for side in sides)
    assert abs(total["initial"] + gained - gone - total["final"]) < 1e-12 * total["initial"]


def check(choice, generator):
    """Returns whether the combination has run."""
    file, sides = case(choice, generator)
    if entries := [entry for entry, holds in refusals() if holds(choice)]:
        run = runs.Run(file, status=2)
        assert any(entry in run.messages[0] for entry in entries) and not run.directory.exists(), run.messages
        return False

    status = (0, 1) if choice["steady"] else 0
    run = runs.Run(file, status=status)
    assert run.summary["status"] != "failed", run.messages
    check_budget(run, choice, sides)
    unbroken = run.means()
    max(run.directory.glob("checkpoint-*")).unlink()
    resumed = runs.Run(file, ranks=choice["ranks"], options=["--resume"], output=run.directory, status=status)
    check_budget(resumed, choice, sides)
    for name, values in resumed.means().items() if not choice["steady"] else ():
        assert np.abs(values - unbroken[name]).max() <= (0 if choice["back_end"] == "native" else 1e-6), name
    return True


def test_combinations():
    n_run = n_drawn = 0
    while n_run < (100 if runs.FULL else 14):
        generator = random.Random(n_drawn := n_drawn + 1)
        choice = {name: generator.choice(values) for name, values in CHOICES.items()}
        choice["cells"] = choice["cells"] if choice["dimension"] == 2 else "box"
        print(n_drawn, choice, flush=True)
        n_run += check(choice, generator)


runs.main(globals())
