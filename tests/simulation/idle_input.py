"""Input that would be taken and then left unused, or would spoil the result: each draws a warning."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import runs
from runs import Run

START = "Initial condition/Expression"
STILL = {"Dimension": 2, "End time": 0.1, "Mesh/Cells": 4, START: "1; 0; 0; 1"}


def warnings(settings, **others):
    run = Run(runs.write_case("case.prm", settings), options=["--check"], **others)
    return [line for line in run.stderr.splitlines() if line.startswith("Warning")]


def check_idle(settings, idle):
    """The entries in `idle` each draw one warning, and nothing else does."""
    said = warnings({**settings, **idle})
    blamed = [line.removeprefix("Warning: ").split(" has no effect")[0] for line in said]
    assert sorted(blamed) == sorted(idle), said


def test_gravity_on_a_gas():
    """The entry that the warning names lets the gas fall freely."""
    periodic = {**STILL, "Mesh/Periodic": "x, y"}
    (said,) = warnings({**periodic, "Physics/Gravity": 9.81})
    assert "Physics/Acceleration" in said
    run = Run(runs.write_case("case.prm", {**periodic, "Physics/Acceleration": "0; -9.81"}))
    totals = run.summary["totals"]
    assert abs(totals["momentum_y"]["final"] + 0.981) < 1e-10, totals
    assert abs(totals["energy"]["final"] - 2.5 - 0.981**2 / 2) < 1e-10, totals


def test_listings_draw_no_warning():
    ring = {"Mesh/Generator": "hyper_shell", "Mesh/Generator arguments": "0, 0 : 1 : 2 : 6 : true"}
    case = runs.write_case("ring.prm", {"Dimension": 2, "End time": 0, START: STILL[START], **ring})
    record = Run(case).directory / "parameters.prm"
    Path("ring.json").write_bytes(subprocess.check_output([sys.argv[1], case, "--print-parameters=json"]))
    for listing in (record, "ring.json"):
        assert "Warning" not in Run(listing, options=["--check"]).stderr
    assert "Gravity has no effect" in Run(record, {"Physics/Gravity": 9.81}, options=["--check"]).stderr


def test_entries_without_effect():
    check_idle(
        {**STILL, "Boundary conditions/left/Type": "wall", "Discretization/Flux": "roe"},
        {
            "Physics/Bottom elevation": "x",
            "Mesh/Generator arguments": "1",
            "Exact solution/Variables": "conserved",
            "Boundary conditions/left/Expression": "1; 1; 0; 1",
            "Discretization/Eigenvalue smoothing": 0.1,
            "Discretization/Global wave speed": 3,
            "Limiter/Average": "arithmetic",
            "Adaptivity/Interval": 5,
        },
    )
    check_idle(
        {"Dimension": 2, "End time": 1, "Equation": "shallow water", START: "1; 0; 0", "Limiter/Type": "oedg",
         "Mesh/Generator": "hyper_cube", "Mesh/Generator arguments": "0 : 1 : true", "Mesh/Periodic": "x, y"},
        {"Physics/Gamma": 1.4, "Mesh/Cells": 100, "Mesh/Upper corner": "2, 2", "Limiter/Indicator": "kxrcf",
         "Limiter/Smoothness weight": 0.5, "Boundary conditions/Default": "wall"},
    )
    check_idle(
        {**STILL, "Equation": "burgers", START: "x", "Physics/Source": "u"},
        {"Limiter/Freezing": "cell means", "Limiter/Variables": "conserved",
         "Limiter/Preserve bounds": "true"},
    )
    check_idle({**STILL, "Limiter/Variables": "conserved"}, {"Limiter/Transform": "interpolation"})
    check_idle({**STILL, "Discretization/Degree": 0}, {"Limiter/Type": "minmod", "Limiter/Indicator": "tvb"})


def test_entries_of_another_course():
    steps = {"Time stepping/Tolerance": 1e-3, "Time stepping/Most steps": 5}
    check_idle(STILL, {**steps, "Output/Arrival depth": 0.1, "Limiter/TVB constant": 1})
    check_idle({**STILL, "Limiter/Type": "none"}, {"Limiter/TVB constant": 1})
    check_idle({**STILL, **steps, "Time stepping/Steady": "true"}, {"End time": 2})
    first = Run(runs.write_case("case.prm", {**STILL, "Checkpoint/Steps": 100}))
    check_idle(
        {**STILL, "Initial condition/Checkpoint": first.directory},
        {START: "2; 0; 0; 1", "Initial condition/Variables": "conserved"},
    )


def test_mesh_of_a_stored_start_is_not_told_twice():
    polygon = {"Discretization/Degree": 1, "Mesh/Smooth sides": "", "Time stepping/Most steps": 1}
    first = Run("euler/aerofoil.prm", polygon, status=1)
    start = {**polygon, "Initial condition/Checkpoint": first.directory}
    assert Run("euler/aerofoil.prm", start, options=["--check"]).stderr.count("polygon of a curve") == 1


def test_names_and_lines_without_effect():
    axis, constant = warnings({**STILL, "Constants": "gamma = 5/3, a = 1, b = a", START: "b + z; 0; 0; 1"})
    assert "'gamma' has no effect" in constant and f"{START} has z" in axis, (constant, axis)

    runs.write_case("case.prm", STILL)
    Path("twice.prm").write_text("include case.prm\nset End time = 2\nset End time = 3")
    said = Run("twice.prm", options=["--check"]).stderr
    assert said.count("Warning") == 1 and "twice.prm:2: End time has no effect" in said, said

    slow = {"Discretization/Flux": "global lax friedrichs", "Discretization/Global wave speed": 0.5}
    assert "the fastest wave has 1.18" in warnings({**STILL, **slow})[0]


def test_density_interfaces():
    """A bubble at rest has to stay so. The fluxes that stir it draw the warning, and no others."""
    bubble = {**STILL, "End time": 2e-4, "Mesh/Cells": 6, "Output/Cell means": "true",
              START: "if((x - 0.5)^2 + (y - 0.45)^2 < 0.07, 0.2, 1.2); 0; 0; 1e5"}
    for flux in ["auto", "hllc", "roe"] + ["van leer", "ausm", "hll", "local lax friedrichs"] * runs.FULL:
        run = Run(runs.write_case("case.prm", {**bubble, "Discretization/Flux": flux}))
        is_quiet = np.abs(run.means()["momentum_x"]).max() < 1e-9
        assert is_quiet == (flux not in ("auto", "van leer", "ausm")) == ("Warning" not in run.stderr), flux
        assert is_quiet or ("factor of 6 " in run.stderr and "hllc" in run.stderr), run.stderr

    tube = {"End time": 1, "Mesh/Cells": 10}
    assert "factor of 2 " in warnings({**tube, START: "1e-20*(1 + (x < 0.5)); 0.3e5; 1e-10"}, ranks=2)[0]
    assert "factor of 7 " in warnings({**tube, START: "1 + 6*(x < 0.5); 0; if(x < 0.2, 1.6, 1)"})[0]
    for others in [
        "if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)",
        "1 + (x < 0.5); x < 0.5; 1",
        "1 + 0.99*sin(2*pi*x); 1; 1",
        "1 + (x < 0.5); 3; 1",
        "1 + (x < 0.5); 0; if(x < 0.2, 100, 1)",
    ]:
        assert not warnings({**tube, START: others}), others


def test_shipped_cases_have_no_idle_entry():
    """The paper's transport cases keep a wave speed for their runs with another flux."""
    for case in sorted((runs.SOURCE / "prm").glob("*/*.prm"))[:: 1 if runs.FULL else 12]:
        said = Run(case, options=["--check"]).stderr
        assert said.count("no effect") == case.name.startswith("transport_sin"), (case, said)
        assert "0 everywhere" not in said and "makes sound" not in said, (case, said)


runs.main(globals())
