"""Runs that start from another's checkpoint."""

import numpy as np

import runs
from cases import WEDGE, run

BLAST = {
    "Dimension": 2,
    "End time": 0.05,
    "Mesh/Cells": 6,
    "Mesh/Global refinements": 1,
    "Discretization/Degree": 2,
    "Boundary conditions/Default": "wall",
    "Initial condition/Expression": "1 + x; 0.3; 0; if(x^2 + y^2 < 0.1, 5, 1)",
    "Output/Cell means": "true",
    "Checkpoint/Steps": 1000,
}


def started(case, place, changes, **options):
    start = {"Initial condition/Expression": "", "Initial condition/Checkpoint": place}
    return run({**case, **start, **changes}, **options)


def test_study_spares_its_start():
    """The study's first mesh writes to mesh-1, and would remove the checkpoints there."""
    first = run(BLAST, output="study/mesh-1", options=["--overwrite"])
    study = {"output": "study", "options": ["--convergence=2", "--overwrite"]}
    said = started(BLAST, first.directory, {}, status=2, **study)
    assert "in this run's own directory" in said.stderr and list(first.directory.glob("*.fvsdg"))


def in_blocks(result):
    """The mass in each of the 6 x 6 coarsest cells."""
    cells = result.means()
    masses = cells["density"] * cells["volume"]
    return np.histogram2d(cells["x"], cells["y"], 6, [[0, 1], [0, 1]], weights=masses)[0]


def test_other_degrees_and_meshes_keep_the_mass():
    subcells = {"Limiter/Type": "subcells"}
    coarser, finer = {"Mesh/Global refinements": 0}, {"Mesh/Global refinements": 2}
    triangles, adaptive = {"Mesh/Cell shape": "triangle"}, {**subcells, "Adaptivity/Levels": 1}
    for before, choices in (
        ({**subcells, "Adaptivity/Levels": 2}, [{**coarser, "Discretization/Degree": 0}, adaptive]),
        (triangles, [{**triangles, **coarser}, {**triangles, **finer, "Discretization/Degree": 1}]),
    ):
        first = run({**BLAST, **before})
        for ranks, changes in enumerate(choices, 1):
            second = started(BLAST, first.directory, {"End time": 0, **changes}, ranks=ranks)
            assert np.abs(in_blocks(second) - in_blocks(first)).max() < 1e-14, changes


def test_going_on():
    """The second half of a run, from its file, ends where the whole one does."""
    wave = {
        "Dimension": 1,
        "Equation": "advection",
        "Physics/Velocity": 1,
        "End time": 0.5,
        "Mesh/Periodic": "x",
        "Mesh/Cells": 32,
        "Initial condition/Expression": "sin(2*pi*x)",
        "Checkpoint/Steps": 1000,
    }
    last = sorted(run(wave).directory.glob("checkpoint-*"))[-1]
    exact = {"Exact solution/Expression": "sin(2*pi*(x - t - 0.5))"}
    second = started(wave, last, {**exact, "Discretization/Degree": 4, "Mesh/Cells": 64})
    assert second.error() < 1e-5 and second.table("history.csv")["time"][0] == 0


def test_a_lake_stays_at_rest():
    """Its shores are on subcells, which come along where the cells and the degree are the same."""
    lake = {
        **BLAST,
        "Equation": "shallow water",
        "Adaptivity/Levels": 1,
        "Physics/Bottom elevation": "1.3*exp(-10*(x^2 + y^2))",
        "Initial condition/Expression": "max(0, 1 - bottom); 0; 0",
    }
    second = started(lake, run(lake).directory, {}, ranks=2)
    assert second.summary["steps"] > 0 and np.abs(second.means()["discharge_x"]).max() < 1e-12


def test_steady_from_a_coarser_one():
    tight = {**WEDGE, "Time stepping/Tolerance": 1e-11, "Checkpoint/Steps": 1000}
    first = run({**tight, "Mesh/Cells": 8})
    higher = {"Discretization/Degree": 2}
    second, direct = started(tight, first.directory, higher), run({**tight, **higher})
    assert np.abs(second.means()["density"] - direct.means()["density"]).max() < 1e-9


def test_refusals():
    first = run(BLAST)
    files = {path: path.read_bytes() for path in first.directory.glob("checkpoint-*")}
    for changes, words in (
        ({"Equation": "shallow water"}, "Equation was 'euler'"),
        ({"Mesh/Cells": 7}, "may differ only by refinement"),
        ({"Mesh/Upper corner": "2, 1"}, "different starting mesh"),
        ({"Initial condition/Checkpoint": "nowhere"}, "there is no checkpoint"),
        ({"Initial condition/Checkpoint": "case.prm"}, "damaged"),
    ):
        message = started(BLAST, first.directory, changes, status=2).messages[0]
        assert "Initial condition/Checkpoint" in message and words in message, message

    for place in (first.directory, *files):
        same = started(BLAST, place, {}, options=["--overwrite"], output=first.directory, status=2)
        assert "own directory" in same.messages[0]
    assert files and all(path.read_bytes() == content for path, content in files.items())


runs.main(globals())
