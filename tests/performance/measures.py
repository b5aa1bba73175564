"""What the benchmarks have in common."""

import json
import os
import sys
from pathlib import Path
from unittest import mock

import numpy as np

import runs
from runs import Run

VORTEX, QUADRANTS = "euler/vortex.prm", "euler/riemann_2d.prm"
PLAIN = {"Limiter/Type": "none", "Exact solution/Expression": ""}


def option(name, default):
    return next((word.split("=", 1)[1] for word in sys.argv if word.startswith(f"--{name}=")), default)


def rounds(*contenders):
    return np.array([[contender() for contender in contenders] for _ in range(int(option("repeat", 5)))])


def medians(*contenders):
    return np.median(rounds(*contenders), axis=0)


def compare(label, first, second, unit="million cell-stages/s"):
    """The ratio is taken in each round, since the speed of a shared machine drifts."""
    a, b = rounds(first, second).T
    low, ratio, high = np.percentile(a / b, [25, 50, 75])
    rates = f"{np.median(a):.3g} / {np.median(b):.3g} {unit}"
    print(f"{label}: {rates}; ratio {ratio:.2f}, quartiles {low:.2f} and {high:.2f}", flush=True)


def rate(case, settings=None, **more):
    """Million cell-stages a second."""
    summary = Run(case, settings, **more).summary
    return 1e-6 * summary["cell_stages"] / summary["stepping_seconds"]


def wave(dim, cells, end_time, more=None):
    """A smooth flow in a periodic box."""
    state = f"1 + 0.2*sin(2*pi*({' + '.join('xyz'[:dim])}))" + "; 0.5" * dim + "; 1"
    return runs.write_case(
        f"wave-{dim}.prm",
        {
            "Dimension": dim,
            "End time": end_time,
            "Mesh/Cells": cells,
            "Mesh/Periodic": ", ".join("xyz"[:dim]),
            "Initial condition/Expression": state,
            **PLAIN,
            **(more or {}),
        },
    )


def traffic(dim, cells, ranks):
    """For each rank, the messages, bytes and collective calls of one step with the default settings.

    They are the difference between two runs of different length, so set-up and output drop out.
    """
    counts, steps = [], []
    for end_time in (0.3 / cells, 0.9 / cells):
        with mock.patch.dict(os.environ, LD_PRELOAD=option("counter", "")):
            steps.append(
                Run(wave(dim, cells, end_time, {"Limiter/Type": "is l2"}), ranks=ranks).summary["steps"]
            )
        counts.append([json.loads(Path(f"traffic-{rank}.json").read_text()) for rank in range(ranks)])
    return [
        {name: (long[name] - short[name]) / (steps[1] - steps[0]) for name in long}
        for short, long in zip(*counts)
    ]
