"""The entries, choices, defaults, options and parameter files of release 1.0."""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

import runs
from runs import Run

RELEASE = Path(__file__).parent / "1.0"
ROWS = [
    [cell.strip() for cell in line.replace("NAME", "left").split("|")]
    for line in (RELEASE / "parameters.txt").read_text().splitlines()[1:]
]
DEFAULTS = {path: default for path, default, _ in ROWS}
CHOICES = {path: choices.split(", ") for path, _, choices in ROWS if choices}

LEFT, INITIAL = "Boundary conditions/left/", "Initial condition/Expression"
TUBE = {"End time": 0.01, "Mesh/Cells": 8, INITIAL: "1 + (x < 0.5); 0.1; 1 + (x < 0.5)"}
SCALAR = {**TUBE, INITIAL: "0.2 + 0.5*(x < 0.5)"}
WATER = {**TUBE, "Equation": "shallow water", INITIAL: "1 + (x < 0.5); 0.1"}


def run(settings, **more):
    return Run(runs.write_case("case.prm", settings), **more)


def printed(*words):
    return subprocess.check_output([sys.argv[1], *words], text=True)


def test_folder_is_unchanged():
    """A search and replace across the project must not reach what stands for the users' own files."""
    digest = hashlib.sha256()
    for path in sorted(path for path in RELEASE.rglob("*") if path.is_file()):
        digest.update(path.read_bytes())
    assert digest.hexdigest()[:16] == "be7ea57acdc315be", f"{RELEASE} has changed: {digest.hexdigest()[:16]}"


def test_names_and_defaults():
    """Setting every entry to its released default changes nothing that is in force."""
    needed = {"End time": 1e-3, INITIAL: "1; 0; 1", LEFT + "Boundary": "left"}
    records = []
    for settings in (needed, {**DEFAULTS, **needed}):
        printed(runs.write_case("case.prm", settings))
        records.append(Path("output/case/parameters.prm").read_text().splitlines())
    assert records[0] == records[1], set(records[0]) ^ set(records[1])


def test_what_auto_means():
    """Both runs of a pair are today's, and the second spells out what the release's reference says."""
    flux, scheme, degree = "Discretization/Flux", "Time stepping/Scheme", "Discretization/Degree"
    bounds = "Limiter/Preserve bounds"
    for case, spelled_out in [
        (TUBE, {flux: "steger warming", scheme: "ssprk104", "Discretization/Quadrature points": 4}),
        ({**WATER, degree: 0}, {flux: "van leer", scheme: "tvd rk3"}),
        ({**SCALAR, "Equation": "buckley leverett", "Time stepping/CFL": 0.05},
         {flux: "local lax friedrichs", scheme: "tvd rk3", bounds: "true"}),
        ({**SCALAR, "Equation": "burgers", "Dimension": 2, "Mesh/Cell shape": "triangle",
          "Limiter/Type": "none", "Output/Cell means": "true"}, {degree: 2, bounds: "false"}),
    ]:
        auto, explicit = run(case).means(), run({**case, **spelled_out}).means()
        assert all(np.array_equal(auto[name], explicit[name]) for name in auto), spelled_out


def test_choices():
    """Those that suit a shock tube share runs; the rest need a case of their own."""
    cases = [
        {**SCALAR, "Equation": "advection", "Physics/Velocity": "1; 1; 1", "Dimension": 3, "Mesh/Cells": 2},
        {**SCALAR, "Equation": "burgers", "Dimension": 2, "Mesh/Cell shape": "triangle"},
        {**SCALAR, "Equation": "buckley leverett", "Exact solution/Type": "riemann"},
        {**SCALAR, "Equation": "scalar law", "Physics/Flux function": "u^2", INITIAL: "x",
         "Exact solution/Type": "characteristics"},
        WATER,
    ]
    fixed = {"Dimension": "1", "Equation": "euler", "Mesh/Cell shape": "box",
             "Exact solution/Type": "expression"}
    for i in range(max(map(len, CHOICES.values()))):
        case = {**TUBE, **{path: choices[i % len(choices)] for path, choices in CHOICES.items()}, **fixed}
        if case[LEFT + "Type"] not in ("outflow", "wall"):
            case[LEFT + "Expression"] = "2; 0.1; 2"
        cases.append(case)
    for path, choices in CHOICES.items():
        assert set(choices) <= {str(case.get(path)) for case in cases}, path
    for case in cases:
        Run(runs.write_case("case.prm", case), {"Output/Fields": case.get("Output/Fields", "false")})


def test_options():
    assert printed("--version").startswith("fvsdg ") and "--resume" in printed("-h") == printed("--help")
    assert "set End time" in printed("--print-parameters") == printed("--print-parameters", "prm")
    assert "| End time |" in printed("--print-parameters=markdown")
    case = runs.write_case("case.prm", {**TUBE, "Checkpoint/Steps": 100})
    Path("case.json").write_text(printed(case, "--print-parameters", "json"))
    assert json.loads(Path("case.json").read_text())["Mesh"]["Cells"] == "8"

    first = Run("case.json", options=["--quiet", "--set=Mesh/Cells=6"])
    assert first.summary["cells"] == 6
    Run(case, output=first.directory, status=2)
    assert Run(case, options=["--overwrite"], output=first.directory).summary["cells"] == 8
    assert not Run(case, options=["--check"]).directory.exists()
    assert (Run(case, options=["--convergence", "2"]).directory / "convergence.csv").exists()


def test_written_files_run():
    """They still describe the same flow. Its moments are compared loosely, since the method may improve."""
    for stored in sorted((RELEASE / "runs").iterdir()):
        old, new = runs.table(stored / "cell_means.csv"), Run(stored / "parameters.prm").means()
        assert abs(new["volume"].sum() / old["volume"].sum() - 1) < 1e-12, stored.name
        for name in {"density", "energy", "depth", "u"} & set(old):
            for axis in set("xyz") & set(old):
                then, now = (means[axis] * means[name] * means["volume"] for means in (old, new))
                assert abs(now.sum() - then.sum()) < 0.02 * np.abs(then).sum(), (stored.name, name, axis)


runs.main(globals())
