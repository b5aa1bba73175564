"""Compares schemes, indicators and limiters by their error for a given time.

Each choice runs on two meshes. Its L1 error is interpolated, in logarithms, to the time that the defaults
take half way between them, and printed as a multiple of theirs.
"""

import random

import numpy as np

from measures import QUADRANTS, VORTEX, medians
from runs import Run, write_case

CHOICES = {
    "defaults": {},
    "tvd rk3": {"Time stepping/Scheme": "tvd rk3"},
    "tvb": {"Limiter/Indicator": "tvb"},
    "kxrcf": {"Limiter/Indicator": "kxrcf"},
    "minmod": {"Limiter/Type": "minmod"},
    "simple weno": {"Limiter/Type": "simple weno"},
    "oedg": {"Limiter/Type": "oedg"},
}


def against_finer_run(case, dim, fine_cells):
    """The error of the density's means, for a case without an exact solution."""
    fine = Run(case, {"Mesh/Cells": fine_cells, "Output/Cell means": "true"}).means()["density"]

    def error(run, cells):
        reference = fine.reshape([cells, fine_cells // cells] * dim).mean(axis=(1, 3)[:dim]).ravel()
        return (abs(run.means()["density"] - reference) * run.means()["volume"]).sum()

    return error


def relative_errors(case, sizes, error=lambda run, cells: run.error()):
    def measure(choice, cells):
        return Run(case, {**choice, "Mesh/Cells": cells, "Output/Cell means": "true"})

    curves = {}
    for name, choice in CHOICES.items():
        points = []
        for cells in sizes:
            run = measure(choice, cells)
            seconds = run.summary["stepping_seconds"]
            if seconds < 0.2:
                (seconds,) = medians(lambda: measure(choice, cells).summary["stepping_seconds"])
            points.append(np.log([seconds, error(run, cells)]))
        curves[name] = points
    time, least = np.mean(curves["defaults"], axis=0)
    return [
        np.exp(np.polyval(np.polyfit(*np.transpose(points), 1), time) - least) for points in curves.values()
    ]


def random_tubes(equation, count, seed):
    """Riemann problems whose waves stay inside, and that no constant of the method was chosen on."""
    draw = random.Random(seed).uniform
    for _ in range(count):
        parts = [(10 ** draw(-1, 1), 10 ** draw(-1, 1)), (draw(-0.5, 0.5), draw(-0.5, 0.5))]
        if equation == "euler":
            parts.append((10 ** draw(-1, 0), 10 ** draw(-1, 0)))
        yield write_case(
            "tube.prm",
            {
                "Dimension": 1,
                "Equation": equation,
                "End time": 0.2 if equation == "euler" else 0.08,
                "Mesh/Lower corner": -1,
                "Initial condition/Expression": "; ".join(f"if(x < 0, {a}, {b})" for a, b in parts),
                "Exact solution/Type": "riemann",
            },
        )


def choices():
    def show(label, row):
        print(f"| {label} | " + " | ".join(f"{value:.3g}" for value in row[1:]) + " |", flush=True)

    print("| Case | " + " | ".join(list(CHOICES)[1:]) + " |")
    show("Sod", relative_errors("euler/sod.prm", (400, 800)))
    waves = "euler/shu_osher.prm"
    show("Shu-Osher", relative_errors(waves, (200, 400), against_finer_run(waves, 1, 3200)))
    show("2D Riemann problem", relative_errors(QUADRANTS, (20, 40), against_finer_run(QUADRANTS, 2, 160)))
    show("Vortex", relative_errors(VORTEX, (48, 72)))

    for equation in ("euler", "shallow water"):
        rows = [relative_errors(case, (400, 800)) for case in random_tubes(equation, 3, seed=2718)]
        show(f"3 random tubes, {equation}", np.exp(np.log(rows).mean(axis=0)))
    packet = write_case(
        "packet.prm",
        {
            "Dimension": 1,
            "End time": 2,
            "Mesh/Lower corner": -5,
            "Mesh/Upper corner": 5,
            "Initial condition/Expression": "if(x < -4.5, 1.515695, 1 + 0.1*sin(10*pi*x)); "
            "if(x < -4.5, 0.523346, 0); if(x < -4.5, 1.805, 1)",
        },
    )
    show("Weak shock in short waves", relative_errors(packet, (400, 800), against_finer_run(packet, 1, 3200)))
