"""Runs the program with the plugins of terms_plugin.cc."""

import os
import sys
from unittest import mock

import numpy as np

import runs

PLUGIN = next(word for word in sys.argv if word.startswith("--plugin=")).split("=", 1)[1]
LINE = {"Plugins": PLUGIN, "Mesh/Cells": 40, "Discretization/Degree": 2, "End time": 1}
FRONT = {"Equation": "advection", "Physics/Velocity": 1, "Initial condition/Expression": "x < 0.2"}


def run(settings, **options):
    return runs.Run(runs.write_case("case.prm", {**LINE, **settings}), **options)


def test_boundary_type():
    """Suction at half the speed of sound sends a fan into the gas, behind which that speed is 0.9."""
    suction = {"Boundary conditions/right/Type": "suction", "Boundary conditions/right/Speed": 0.5}
    means = run({**suction, "Initial condition/Expression": "1.4; 0; 1", "End time": 0.65}, ranks=2).means()
    behind = means["x"] > 0.85
    assert np.allclose(means["density"][behind], 1.4 * 0.9**5, rtol=0.01), means["density"]
    assert np.allclose(means["momentum_x"][behind] / means["density"][behind], 0.5, rtol=0.01)
    assert np.allclose(means["density"][means["x"] < 0.35], 1.4, rtol=1e-3)


def test_source_term():
    settings = {"Physics/Source terms": "Decay", "Physics/Decay rate": 3, "Physics/Source": 6}
    result = run({**FRONT, **settings, "Initial condition/Expression": 1, "Mesh/Periodic": "x"})
    assert np.allclose(result.means()["u"], 2 - np.exp(-3), rtol=1e-7)
    assert "not one of: decay" in run({**FRONT, "Physics/Source terms": "growth"}, status=2).messages[0]
    assert "Decay rate has no effect" in run({**FRONT, "Physics/Decay rate": 3}, options=["--check"]).stderr


def test_refinement_criterion():
    means = run({**FRONT, "Adaptivity/Levels": 2, "Adaptivity/Criterion": "window", "End time": 0.5}).means()
    assert np.allclose(means["volume"][means["x"] < 0.1], 1 / 160)
    assert np.allclose(means["volume"][means["x"] > 0.5], 1 / 40)


def test_derived_field():
    probes = run({**FRONT, "Output/Derived fields": "moment", "Output/Probes": 0.7}).table("probes.csv")
    assert np.allclose(probes["probe1_moment"], 0.7 * probes["probe1_u"]) and probes["probe1_u"].max() > 0.9


def test_hook_finishes_the_run():
    summary = run({**FRONT, "Hooks/Names": "arrival"}, ranks=2).summary
    assert summary["status"] == "finished" and abs(summary["time"] - 0.3) < 0.02, summary


def test_other_version_is_refused():
    with mock.patch.dict(os.environ, VERSION="0.9.0"):
        assert "compiled for fvsdg 0.9.0" in run(FRONT, status=2).messages[0]


runs.main(globals())
