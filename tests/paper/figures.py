"""The paper's tables, shock figures and claims. prm/paper/run-all names each that it checks or leaves out."""

import subprocess
import sys

import runs

PAPER = runs.SOURCE / "prm/paper"


def test_figures():
    words = [sys.executable, "-B", PAPER / "run-all", "--program", sys.argv[1], "--output", "paper"]
    assert subprocess.run(words + ([] if runs.FULL else ["--quick"])).returncode == 0


def test_every_example_starts():
    cases = sorted(PAPER.glob("*.prm"))
    assert len(cases) > 20
    for case in cases:
        settings = {"Mesh/Cells": 10, "End time": 1e-3, "Exact solution/Type": "expression"}
        assert runs.Run(case, settings).summary["steps"] > 0


runs.main(globals())
