"""The paper's tables, shock figures and claims. prm/paper/run-all names each that it checks or leaves out."""

import subprocess
import sys

import runs

PAPER = runs.SOURCE / "prm/paper"


def test_figures():
    words = [sys.executable, "-B", PAPER / "run-all", "--program", sys.argv[1], "--output", "paper"]
    assert subprocess.run(words + ([] if runs.FULL else ["--quick"])).returncode == 0


def test_long_examples_start():
    for case in ("lax", "shu_osher", "blast_waves", "riemann2d_2", "riemann2d_3", "swirl"):
        assert runs.Run(PAPER / f"{case}.prm", {"Mesh/Cells": 15, "End time": 0.005}).summary["steps"] > 0


runs.main(globals())
