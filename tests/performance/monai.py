"""The Monai valley wave tank, against its gauges and its run-up.

    monai.py PROGRAM MPIEXEC --data=FOLDER

The folder has the files of benchmark 2 of the Third International Workshop on Long-Wave Runup Models (2004),
as ANUGA's repository names them. The measurements are CRIEPI's (Matsuyama and Tanaka, 2001).
"""

from pathlib import Path

import numpy as np

import runs
from measures import option

FOLDER = Path(option("data", "")).resolve()
TANK = {
    "Dimension": 2,
    "Equation": "shallow water",
    "End time": 22.5,
    "Data/ground/File": FOLDER / "Benchmark_2_Bathymetry.asc",
    "Data/wave/File": FOLDER / "Benchmark_2_input.txt",
    "Mesh/Upper corner": "5.488, 3.402",
    "Mesh/Cells": "49, 30",
    "Discretization/Degree": 2,
    "Physics/Bottom elevation": "ground(x, y)",
    "Physics/Manning": 0.0025,
    "Initial condition/Expression": "max(0, -bottom); 0; 0",
    "Boundary conditions/Default": "wall",
    "Boundary conditions/left/Type": "water level",
    "Boundary conditions/left/Expression": "wave(t)",
    "Output/Probes": "4.521, 1.196; 4.521, 1.696; 4.521, 2.196",
    "Output/Map spacing": 0.014,
    "Output/Arrival depth": 0.001,
}


def run_up(run):
    """The highest ground in the valley that has had 1 mm of water."""
    ground, depth = (
        np.loadtxt(run.directory / f"{name}.asc", skiprows=6)[::-1] for name in ("terrain", "max_depth")
    )
    y, x = (np.indices(ground.shape) + 0.5) * TANK["Output/Map spacing"]
    return ground[(depth > 0) & (abs(x - 5.15) < 0.25) & (abs(y - 1.9) < 0.25)].max()


def report(settings):
    run = runs.Run(runs.write_case("monai.prm", {**TANK, **settings}))
    measured = np.loadtxt(FOLDER / "output_ch5-7-9.txt", skiprows=1)
    time, *gauges = measured[(measured[:, 0] >= 10) & (measured[:, 0] <= 22.5)].T
    probes = run.table("probes.csv")
    print(f"{settings}: {run.summary['stepping_seconds']:.1f} s, run-up {run_up(run):.3f} m")
    for number, centimetres in enumerate(gauges, 1):
        level = 100 * np.interp(time, probes["time"], probes[f"probe{number}_surface"])
        error, peak = 10 * np.sqrt(np.mean((level - centimetres) ** 2)), level.max() / centimetres.max() - 1
        print(f"  gauge {number}: RMS error {error:.2f} mm, peak {peak:+.1%}", flush=True)
        assert error < 4.6 and abs(peak) < 0.1


report({})
report({"Adaptivity/Levels": 1})
