"""The program on the matrix free back end, against the native one and against the paper."""

import csv
import shutil

import numpy as np

import runs
from runs import Run, write_case

LOOP = {"Discretization/Back end": "matrix free"}
MEANS = {"Output/Cell means": "true"}


def check_close(run, native, label):
    ours, theirs = run.means(), native.means()
    assert all(run.summary[key] == native.summary[key] for key in ("steps", "cell_stages")), label
    gap = max(abs(ours[name] - theirs[name]).max() / max(abs(theirs[name]).max(), 1) for name in theirs)
    print(f"{label}: the means differ by {gap:.1e}")
    assert gap < 1e-8


def check_case(case, settings, all_ranks=(1, 2, 3)):
    native = Run(case, {**MEANS, **settings})
    assert len(set(native.table("history.csv")["cells"])) > 1, f"{case} does not adapt"
    for ranks in all_ranks:
        check_close(Run(case, {**MEANS, **settings, **LOOP}, ranks), native, f"{case} on {ranks} ranks")


def test_blast_through_periodic_sides():
    case = write_case("blast.prm", {
        "Dimension": 2, "Equation": "euler", "End time": 0.1, "Mesh/Cells": 10, "Mesh/Periodic": "x, y",
        "Discretization/Degree": 2, "Adaptivity/Levels": 2, "Adaptivity/Interval": 5,
        "Initial condition/Expression": "1; 0.5; 0.25; if((x - 0.83)^2 + (y - 0.41)^2 < 0.01, 10, 1)"})
    check_case(case, {})


def test_shocks_at_boundaries():
    two = {"Adaptivity/Levels": 2}
    check_case("euler/double_mach.prm", {**two, "Mesh/Cells": "24, 6", "End time": 0.03}, [3])
    check_case("euler/cylinder.prm", {**two, "Mesh/Global refinements": 1, "End time": 0.1}, [2])
    check_case("euler/blast_3d.prm", {"Mesh/Cells": 5, "Adaptivity/Levels": 1, "End time": 0.15}, [2])


def test_subcells():
    settings = {"Mesh/Cells": "16, 4", "Adaptivity/Levels": 1, "End time": 0.03, "Limiter/Type": "subcells"}
    check_case("euler/double_mach.prm", settings, [1, 3])


def test_water():
    coarse = {"Mesh/Cells": "12, 8", "Discretization/Degree": 2, "Adaptivity/Levels": 1, "End time": 0.1}
    check_case("shallow_water/island.prm", coarse, [2])
    still = Run("shallow_water/island.prm", {**coarse, **LOOP, **MEANS, "Constants": "a = 0"}).means()
    assert max(abs(still[name]).max() for name in still if "discharge" in name or "momentum" in name) < 1e-12


def test_global_speed_and_more_points():
    check_case("euler/riemann_2d.prm", {
        "Mesh/Cells": 8, "Discretization/Degree": 1, "Discretization/Quadrature points": 3, "End time": 0.15,
        "Discretization/Flux": "global lax friedrichs", "Adaptivity/Levels": 2}, [2])


def test_resume_on_the_other_back_end():
    case = "euler/riemann_2d.prm"
    settings = {**MEANS, "Mesh/Cells": 12, "Discretization/Degree": 1, "End time": 0.2,
                "Adaptivity/Levels": 1}
    unbroken = Run(case, {**settings, "Checkpoint/Steps": 10**6})
    broken = Run(case, {**settings, "Checkpoint/Steps": unbroken.summary["steps"] // 2 + 1})
    max(broken.directory.glob("checkpoint-*.fvsdg")).unlink()
    shutil.rmtree("resumed", ignore_errors=True)
    shutil.copytree(broken.directory, "resumed")
    resumed = Run(case, {**settings, **LOOP}, 2, ["--resume"], "resumed")
    assert "Resuming at t = 0.1" in resumed.stdout, resumed.stdout
    check_close(resumed, unbroken, "resumed")


def test_table_of_the_paper():
    meshes = 4 if runs.FULL else 2
    run = Run("paper/euler2d_rectangles.prm", LOOP, options=["--convergence", str(meshes)])
    errors = run.table("convergence.csv")
    with open(runs.SOURCE / "tests/data/accuracy.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == "euler2d_rectangles"]
    for variable in ("density", "momentum_x", "momentum_y", "energy"):
        expected = [float(row["expected_L2"]) for row in rows if row["variable"] == variable]
        print(variable, errors[f"L2_{variable}"])
        np.testing.assert_allclose(errors[f"L2_{variable}"], expected[:meshes], rtol=0.02)


def test_refusals():
    for case, name in (("euler/sod.prm", "1D"), ("paper/euler2d_triangles.prm", "triangles")):
        (message,) = Run(case, LOOP, options=["--check"], status=2).messages
        assert "Discretization/Back end" in message and name in message and "native" in message, message


runs.main(globals())
