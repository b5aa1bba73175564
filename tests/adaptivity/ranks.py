"""Adaptive runs do not depend on the number of ranks, or on a break."""

import shutil

import meshio
import numpy as np

import runs
from runs import Run, write_case

MEANS = {"Output/Cell means": "true"}


def check_same(run, other):
    ours, theirs = run.means(), other.means()
    assert all(np.array_equal(ours[name], theirs[name]) for name in ours)
    assert all(run.summary[key] == other.summary[key] for key in ("steps", "cell_stages"))


def test_totals_with_shocks():
    case = write_case("blast.prm", {
        **MEANS, "Dimension": 2, "Equation": "euler", "End time": 0.15, "Mesh/Cells": 10,
        "Mesh/Periodic": "x, y", "Discretization/Degree": 2, "Adaptivity/Levels": 2,
        "Adaptivity/Interval": 10,
        "Initial condition/Expression": "1; 0.5; 0.25; if((x - 0.8)^2 + (y - 0.4)^2 < 0.01, 10, 1)"})
    results = [Run(case, ranks=ranks) for ranks in (1, 2, 3)]
    for run in results:
        drift = max(run.drift(name) for name in run.summary["totals"])
        print(f"{run.summary['ranks']} ranks: the totals change by {drift:.1e}")
        assert drift < 1e-12 and len(set(run.table("history.csv")["cells"])) > 5
        check_same(run, results[0])


def has_step_at_seam(frame):
    x, levels = frame.points[frame.cells[0].data, 0], frame.cell_data["level"][0].ravel()
    return levels[x.min(axis=1) < 1e-6].max() != levels[x.max(axis=1) > 1 - 1e-6].max()


def test_pulse_through_a_seam():
    for dim, cells in ((1, "24"), (2, "20, 4"), (3, "20, 3, 1")):
        pulse = "max(0, 1 - (sin(pi*(x - t - 0.7))/0.35)^2)^2" + ("*(2 + sin(2*pi*y))" if dim > 1 else "")
        case = write_case("seam.prm", {
            **MEANS, "Dimension": dim, "Equation": "advection", "End time": 0.4, "Mesh/Cells": cells,
            "Mesh/Periodic": ", ".join("xyz"[:dim]), "Physics/Velocity": "; ".join("100"[:dim]),
            "Discretization/Degree": 1, "Adaptivity/Levels": 2 if dim == 1 else 1,
            "Adaptivity/Interval": 2,
            "Initial condition/Expression": pulse, "Exact solution/Expression": pulse})
        one = Run(case, {"Output/Fields": "true", "Output/Interval": 0.02})
        assert any(has_step_at_seam(meshio.read(path)) for path in one.directory.rglob("*.vtu"))
        assert one.drift("u") < 1e-13 and one.error() < 0.2 * one.summary["totals"]["u"]["initial"]
        for ranks in (2, 3, 5):
            check_same(Run(case, {"Output/Interval": 0.02}, ranks), one)


def test_more_ranks_than_cells():
    for case, cells in (("euler/sod.prm", 4), ("euler/riemann_2d.prm", 2)):
        settings = {**MEANS, "Mesh/Cells": cells, "Discretization/Degree": 1, "End time": 0.1}
        for levels in (0, 1):
            check_same(*(Run(case, {**settings, "Adaptivity/Levels": levels}, ranks) for ranks in (5, 1)))


def test_rank_without_a_boundary_face():
    settings = {"Mesh/Cells": 24, "Adaptivity/Levels": 2}
    check_same(Run("euler/sod.prm", settings, 3), Run("euler/sod.prm", settings))


def test_resume_on_other_ranks():
    water = {"Mesh/Cells": "9, 6", "Discretization/Degree": 1, "End time": 0.25, "Adaptivity/Interval": 2}
    gas = {"Mesh/Cells": 12, "Discretization/Degree": 1, "End time": 0.25}
    for case, own in (("shallow_water/island.prm", water), ("euler/riemann_2d.prm", gas)):
        settings = {**MEANS, **own, "Adaptivity/Levels": 2}
        unbroken = Run(case, {**settings, "Checkpoint/Steps": 10**6})
        steps = unbroken.summary["steps"] // 2 + 1
        broken = Run(case, {**settings, "Checkpoint/Steps": steps}, 2)
        max(broken.directory.glob("checkpoint-*.fvsdg")).unlink()
        assert len(set(unbroken.table("history.csv")["cells"][steps:])) > 1
        for ranks in (1, 3):
            shutil.rmtree("resumed", ignore_errors=True)
            shutil.copytree(broken.directory, "resumed")
            resumed = Run(case, settings, ranks, ["--resume"], "resumed")
            assert "Resuming at t = 0.1" in resumed.stdout, resumed.stdout
            check_same(resumed, unbroken)


runs.main(globals())
