"""How a steady run ends, gives up and resumes, and what it refuses."""

import numpy as np

import runs
from cases import NOZZLE, STEADY, WEDGE, run, side

LINE = {**STEADY, "Dimension": 1, "Mesh/Cells": 8, "Time stepping/Most steps": 200}


def distance(first, second):
    return np.abs(first.means()["density"] - second.means()["density"]).max()


def test_history():
    """The force on the left side never changes, which must not end the run."""
    result = run({**WEDGE, "Output/Sides": "left"})
    history, summary = result.table("history.csv"), result.summary
    assert np.array_equal(history["time"], np.arange(summary["steps"] + 1))
    assert history["residual"][0] == 1 and history["residual"][-2] > 1e-6
    assert np.isclose(history["residual"][-1], summary["residual"], atol=0) and summary["residual"] <= 1e-6
    assert summary["status"] == "finished"


def test_ranks_agree():
    tight = {**WEDGE, "Time stepping/Tolerance": 1e-11, "Discretization/Degree": 2}
    assert distance(run(tight), run(tight, ranks=3)) < 1e-9


def test_giving_up_and_resuming():
    tight = {**WEDGE, "Time stepping/Tolerance": 1e-11, "Adaptivity/Levels": 1, "Mesh/Cells": 8}
    short = {**tight, "Time stepping/Most steps": 4, "Output/Fields": "true"}
    first = run(short, status=1)
    assert first.summary["status"] == "stopped" and first.summary["residual"] > 1e-6
    assert "Gave up at step 4" in first.messages[0] and len(first.means()["x"]) >= 64

    again = {"options": ["--resume"], "output": first.directory}
    assert "Most steps" in run(short, status=2, **again).messages[0]
    in_time = {**tight, "Time stepping/Steady": "false", "End time": 9}
    assert "Steady was" in run(in_time, status=2, **again).stderr
    resumed = run(tight, ranks=2, **again)
    assert np.array_equal(resumed.table("history.csv")["time"], np.arange(resumed.summary["steps"] + 1))
    assert distance(resumed, run(tight)) < 1e-9


def test_no_steady_state():
    """What grows for ever must not pass for settled, though it changes less and less against its size."""
    ring = {**LINE, "Equation": "advection", "Physics/Velocity": 1, "Mesh/Periodic": "x"}
    box = {**LINE, "Boundary conditions/Default": "wall"}
    for case, state, source in ((ring, "sin(2*pi*x)", 1), (box, "1; 0; 1", "0; 0; 1")):
        result = run({**case, "Initial condition/Expression": state, "Physics/Source": source}, status=1)
        assert result.summary["status"] == "stopped"

    # A seiche over a bottom takes explicit steps, and comes back to its start again and again.
    basin = {**box, "Equation": "shallow water", "Physics/Bottom elevation": "0.1*x"}
    seiche = {"Initial condition/Expression": "1 - bottom + 1e-4*cos(pi*x); 0"}
    assert run({**basin, **seiche, "Time stepping/Most steps": 3000}, status=1).summary["residual"] > 1e-5


def test_steady_from_the_start():
    stream = "1; 0.5; 1"
    result = run({**LINE, "Initial condition/Expression": stream, **side("left", "far field", stream)})
    assert result.summary["steps"] == 0

    air = {"Physics/Acceleration": -1, "Initial condition/Expression": "exp(-x); 0; exp(-x)"}
    result = run({**LINE, **air, "Boundary conditions/Default": "wall", "Discretization/Degree": 1})
    assert result.summary["steps"] == 0


def test_refusals():
    for entry, value in (
        ("Boundary conditions/right/Expression", "0.7 + 0.01*sin(t)"),
        ("Physics/Source", "0; 0; exp(-t)"),
        ("Time stepping/Tolerance", 1),
        ("Time stepping/Most steps", 0),
    ):
        assert entry in run({**NOZZLE, entry: value}, status=2).messages[0]


runs.main(globals())
