"""Checkpoints of release 1.0, against the tables that it wrote at the same time."""

import json
import shutil
from pathlib import Path

import numpy as np

import runs
from runs import Run

STORED = sorted((Path(__file__).parent / "1.0/runs").iterdir())


def resume(stored, settings=None, ranks=1):
    directory = Path(stored.name)
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir()
    shutil.copy(*stored.glob("checkpoint-*"), directory)
    return Run(stored / "parameters.prm", settings, ranks, ["--resume"], directory)


def summary_of(stored):
    return json.loads((stored / "summary.json").read_text())


def check_close(value, expected, *what):
    assert np.allclose(value, expected, rtol=1e-12, atol=1e-12), (*what, value, expected)


def check_whole(stored, run):
    """The probes see the higher modes, which the means do not."""
    old, new = runs.table(stored / "cell_means.csv"), run.table("cell_means.csv")
    assert len(new["x"]) == len(old["x"]), stored.name
    nearest = sum((old[axis][:, None] - new[axis]) ** 2 for axis in "xyz" if axis in old).argmin(axis=1)
    for name, values in old.items():
        check_close(new[name][nearest], values, stored.name, name)
    probes = run.table("probes.csv")
    for name, values in runs.table(stored / "probes.csv").items():
        check_close(probes[name][-1], values[-1], stored.name, name)

    old, new = summary_of(stored), run.summary
    for key in ("time", "steps", "rejected_steps", "cell_stages", "troubled_fraction"):
        check_close(new[key], old[key], stored.name, key)
    for name, value in old["minima"].items():
        check_close(new["minima"][name], value, stored.name, name)
    for name, total in old["totals"].items():
        for moment, value in total.items():
            check_close(new["totals"][name][moment], value, stored.name, name, moment)


def test_opens_whole():
    """Each checkpoint is at its end time, so no step is taken."""
    for stored in STORED:
        for ranks in (1, 3):
            check_whole(stored, resume(stored, ranks=ranks))


def test_goes_on():
    """All domains are closed, so all totals but those of momentum are kept."""
    for stored in STORED:
        old = summary_of(stored)
        run = resume(stored, {"End time": 2 * old["time"]}, ranks=3 - old["ranks"])
        new, means = run.summary, run.means()
        assert new["status"] == "finished" and new["steps"] > old["steps"], stored.name
        for name in {"density", "energy", "depth", "u"} & set(means):
            check_close(means[name] @ means["volume"], old["totals"][name]["initial"], stored.name, name)
            assert name == "u" or means[name].min() >= 0, (stored.name, name)


def test_range_comes_from_the_checkpoint():
    """The new data are constant, so the stored range alone lets the pulse stay sharp and within [0, 1]."""
    pulse = next(stored for stored in STORED if stored.name == "pulse")
    run = resume(pulse, {"End time": 0.3, "Initial condition/Expression": 0.5, "Limiter/Type": "none",
                         "Limiter/Preserve bounds": "true"})
    u = run.means()["u"]
    assert -1e-12 < u.min() and u.max() < 1 + 1e-12 and run.error() < 0.05, (u.min(), u.max(), run.error())


runs.main(globals())
