"""Flows on real geometry against theory, and the cases of the gallery."""

import numpy as np

import runs
from runs import Run

GAMMA = 1.4


def test_oblique_shock():
    """The angle is the weak root of the relation between deflection, shock angle and Mach number."""
    mach, angles = 2, np.radians(np.linspace(30.1, 60, 10000))
    normal = (mach * np.sin(angles))**2
    deflections = np.arctan(2 * (normal - 1) / np.tan(angles) / (mach**2 * (GAMMA + np.cos(2 * angles)) + 2))
    normal = np.interp(np.radians(15), deflections, normal)
    expected = (GAMMA + 1) * normal / ((GAMMA - 1) * normal + 2)

    run = Run("euler/ramp.prm", {} if runs.FULL else {"Adaptivity/Levels": 1, "End time": 1.8})
    density = last(run, "density")
    print(f"oblique shock: density {density:.4f}, theory {expected:.4f}")
    assert abs(density / expected - 1) < 0.02


def last(run, name):
    return next(values for column, values in run.table("probes.csv").items() if name in column)[-1]


def test_stagnation_pressure():
    """Rayleigh's pitot formula."""
    square = 3**2
    expected = (((GAMMA + 1)**2 * square / (4 * GAMMA * square - 2 * (GAMMA - 1)))**(GAMMA / (GAMMA - 1))
                * (1 - GAMMA + 2 * GAMMA * square) / (GAMMA + 1))
    run = Run("euler/cylinder.prm", {} if runs.FULL else {"End time": 8})
    pressure = last(run, "pressure")
    print(f"cylinder: pressure {pressure:.3f}, theory {expected:.3f}")
    assert abs(pressure / expected - 1) < 0.02


def test_double_mach_reflection():
    """Where the incident shock meets the top is known exactly; Woodward and Colella show the foot at 2.8."""
    run = Run("euler/double_mach.prm", {
        "Mesh/Cells": "40, 10", "Adaptivity/Levels": 2, "Discretization/Degree": 1,
        "Output/Lines": "0, 0.98, 4, 0.98; 0, 0.01, 4, 0.01"})
    for number, expected in enumerate((1 / 6 + 4.98 / np.sqrt(3), 2.78), 1):
        line = run.table(f"line{number}.csv")
        assert abs(line["x"][(line["density"] > 4) & (line["time"] > 0)].max() - expected) < 0.05


def test_forward_step():
    """Woodward and Colella show the bow shock at x = 0.3 on the floor."""
    run = Run("euler/forward_step.prm", {
        "Mesh/Cells": "30, 10", "Adaptivity/Levels": 1, "Discretization/Degree": 1,
        "Output/Cell means": "true"})
    means = run.means()
    assert abs(means["x"][(means["y"] < 0.05) & (means["density"] > 3.4)].min() - 0.32) < 0.05


def test_symmetric_cases():
    for case, cells, levels, end, name in (("euler/blast_3d.prm", 6, 1, 0.2, "density"),
                                           ("shallow_water/circular_dam_break.prm", 12, 2, 2, "depth")):
        run = Run(case, {"Mesh/Cells": cells, "Adaptivity/Levels": levels, "End time": end,
                         "Output/Cell means": "true"})
        means = run.means()
        mirrored = np.lexsort([np.round(means[axis], 9) for axis in "yxz" if axis in means])
        assert np.allclose(means["y"][mirrored], means["x"]) and np.ptp(means["volume"]) > 0
        assert np.allclose(means[name][mirrored], means[name], rtol=1e-6) and run.drift(name) < 1e-12


runs.main(globals())
