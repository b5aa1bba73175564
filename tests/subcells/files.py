"""Subcells in frames, tables and checkpoints, and what is said where there are none."""

import random
import shutil
import struct
import subprocess
import time
from pathlib import Path

import meshio
import numpy as np

import runs
from cases import SUBCELLS, by_default, run
from tubes import tube

STORED = Path(__file__).parent / "format_2"


def test_a_jump_starts_as_sharp_as_a_subcell():
    """The jump lies between the third and the fourth of the seven subcells of a cell."""
    jump = 0.5 + 0.3 / 7
    state = f"if(x < {jump!r}, 1, 0.125); 0; 0; if(x < {jump!r}, 1, 0.1)"
    case = {
        "Dimension": 2,
        "End time": 0,
        "Mesh/Cells": "10, 2",
        "Initial condition/Expression": state,
        "Exact solution/Expression": state,
        "Output/Probes": f"{jump - 1e-3}, 0.3; {jump + 1e-3}, 0.3",
        "Output/Lines": "0.001, 0.3, 0.999, 0.3",
    }
    result = runs.Run(runs.write_case("jump.prm", {**SUBCELLS, **case}), {"Output/Fields": "true"})
    probes, line = result.table("probes.csv"), result.table("line1.csv")
    assert result.error("Linf") < 1e-14 and len(result.means()["x"]) == 20
    assert probes["probe1_density"][0] == 1 and probes["probe2_density"][0] == 0.125
    assert abs(line["density"] - np.where(line["x"] < jump, 1, 0.125)).max() < 1e-14

    frame = meshio.read(result.directory / "solution-00000.vtu")
    corners, troubled = frame.cells[0].data, frame.cell_data["troubled"][0]
    exact = np.where(frame.points[corners, 0].mean(axis=1) < jump, 1, 0.125)
    assert abs(frame.point_data["density"][corners] - exact[:, None]).max() < 1e-14
    assert troubled.sum() > 0 and troubled.sum() % 49 == 0


def test_convergence_without_an_exact_solution():
    """The distance between two meshes is at least the difference of their errors, and at most their sum."""
    cells = {"Mesh/Cells": 40}
    errors = [run("euler/sod.prm", {"Mesh/Cells": n}).error() for n in (40, 80)]
    study = run(
        "euler/sod.prm", {**cells, "Exact solution/Type": "expression"}, options=["--convergence", "2"]
    )
    distance = study.table("convergence.csv")["L1_density"][0]
    assert errors[0] - errors[1] <= distance <= errors[0] + errors[1], (errors, distance)


def format_of(directory):
    return struct.unpack_from("<I", sorted(directory.glob("*.fvsdg"))[-1].read_bytes(), 8)[0]


def test_killed_and_resumed():
    for case, more in [
        ("euler/riemann_2d.prm", {"Mesh/Cells": 6, "Adaptivity/Levels": 1, "Discretization/Degree": 2}),
        ("shallow_water/island.prm", {"Mesh/Cells": "12, 8", "Discretization/Degree": 2}),
    ]:
        unbroken, directory, moments = run(case, more), Path("killed"), random.Random(3)
        shutil.rmtree(directory, ignore_errors=True)
        settings = {**SUBCELLS, **more, "Checkpoint/Steps": 2}
        for options in ([], ["--resume"]):
            before = set(directory.glob("*.fvsdg"))
            words = runs.command(case, settings, options=options, output=directory)
            with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
                while set(directory.glob("*.fvsdg")) <= before and process.poll() is None:
                    time.sleep(0.001)
                time.sleep(moments.uniform(0, 0.005))
                process.kill()
        assert format_of(directory) == 2
        resumed = run(case, more, options=["--resume"], output=directory, ranks=2)
        assert resumed.summary["steps"] == unbroken.summary["steps"]
        assert all(np.array_equal(values, resumed.means()[name]) for name, values in unbroken.means().items())


def resume(stored, settings=None, damage=None):
    """Goes on from a copy of a stored checkpoint of Sod's tube, which is halfway through."""
    directory = Path("stored")
    shutil.rmtree(directory, ignore_errors=True)
    shutil.copytree(stored, directory)
    for path in directory.iterdir() if damage else []:
        path.write_bytes(damage(path.read_bytes()))
    settings = {"Mesh/Cells": 20, **(settings or {})}
    return run("euler/sod.prm", settings, options=["--resume"], output=directory, status=2 if damage else 0)


def test_format_2():
    """It goes on to the exact solution, with any limiter."""
    assert format_of(STORED) == 2
    for limiter, error in [("subcells", 0.009), ("is l2", 0.025)]:
        result = resume(STORED, {"Limiter/Type": limiter})
        assert "Resuming at t = 0.1 " in result.stdout and result.error() < error, result.error()
        assert result.drift("density") < 1e-6


def test_damage_to_the_subcells_is_found():
    for damage in (lambda content: content[:-8], lambda content: content[:-3] + b"xyz"):
        assert "damaged" in resume(STORED, damage=damage).stderr


def test_format_1_goes_on_with_subcells():
    result = resume(runs.SOURCE / "tests/simulation/sod_format_1")
    assert result.error() < 0.025 and result.table("history.csv")["troubled_fraction"][-1] > 0


def test_no_subcells_no_new_format():
    uniform = {
        **tube((1, 0, 1), (1, 0, 1), 0.1),
        "Exact solution/Type": "expression",
        "Mesh/Cells": 8,
        "Checkpoint/Steps": 1,
    }
    assert format_of(run("euler/sod.prm", uniform).directory) == 1


def test_where_there_are_no_subcells():
    triangles = {"Mesh/Cells": 6, "Mesh/Cell shape": "triangle"}
    result = run("euler/riemann_2d.prm", triangles)
    assert "Triangles have no subcells" in result.stdout + result.stderr
    assert np.array_equal(
        result.means()["density"], by_default("euler/riemann_2d.prm", triangles).means()["density"]
    )

    idle = run("euler/sod.prm", {"Mesh/Cells": 10, "Limiter/Indicator": "tvb"})
    assert "Limiter/Indicator has no effect" in idle.stdout + idle.stderr


runs.main(globals())
