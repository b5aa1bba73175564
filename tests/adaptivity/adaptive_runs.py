"""Whole runs on adaptive meshes."""

import meshio
import numpy as np

import runs
from runs import Run, write_case

MEANS = {"Output/Cell means": "true"}
ADVECTION = {"Dimension": 1, "Equation": "advection", "Physics/Velocity": 1, "Mesh/Cells": 32,
             "Adaptivity/Levels": 3}


def frames(run):
    return [meshio.read(path) for path in sorted(run.directory.rglob("*.vtu"))]


def is_finest(means, volume):
    return np.isclose(means["volume"], volume, rtol=1e-9, atol=0)


def test_planar_sod():
    cells = 64 if runs.FULL else 32
    case = write_case("sod.prm", {
        "Dimension": 2, "Equation": "euler", "End time": 0.2, "Discretization/Degree": 2,
        "Mesh/Upper corner": f"1, 1/{cells}", "Mesh/Cells": f"{cells}, 1", "Mesh/Periodic": "y",
        "Initial condition/Expression": "if(x<0.5, 1, 0.125); 0; 0; if(x<0.5, 1, 0.1)",
        "Exact solution/Type": "riemann"})
    uniform, adaptive = Run(case, {"Mesh/Global refinements": 3}), Run(case, {"Adaptivity/Levels": 3})
    error = adaptive.error() / uniform.error()
    work = adaptive.summary["cell_stages"] / uniform.summary["cell_stages"]
    print(f"Sod: {error:.3f} of the uniform error for {work:.3f} of the work")
    assert error <= 1.3 and work < 0.5


def test_sedov_adapting_at_every_step():
    run = Run("euler/sedov_2d.prm", {
        "Mesh/Cells": 8, "Constants": "r = 1.2/32", "End time": 0.1, "Discretization/Degree": 2,
        "Adaptivity/Levels": 2, "Adaptivity/Interval": 1, "Output/Fields": "true", "Output/Interval": 0.01})
    assert run.summary["rejected_steps"] == 0 and len(set(run.table("history.csv")["cells"])) > 5
    assert run.drift("density") < 1e-12 and run.drift("energy") < 1e-12
    assert np.isclose(run.summary["totals"]["energy"]["initial"], 0.244816, rtol=1e-9)
    assert min(run.summary["minima"].values()) > 0
    assert len(frames(run)) == 11
    for frame in frames(run):
        assert frame.point_data["density"].min() > 0 and frame.point_data["pressure"].min() > 0


def test_jumps_stay_in_the_fine_zone():
    """The jumps start on faces, cross the seam, and are looked for at times that no adaptation knows of."""
    case = write_case("square.prm", {**ADVECTION, "End time": 1, "Mesh/Periodic": "x",
                                     "Initial condition/Expression": "x > 0.25 && x < 0.75"})
    for interval in ("auto", 1, 30):
        for end in (0.013, 0.377):
            run = Run(case, {"End time": end, "Adaptivity/Interval": interval})
            means = run.means()
            distance = np.abs((means["x"] - end) % 0.5 - 0.25)
            assert np.all(is_finest(means, 1 / 256)[distance < 1.5 / 256]) and len(means["x"]) < 200
            assert means["u"].min() > -1e-14 and means["u"].max() < 1 + 1e-14 and run.drift("u") < 1e-13


def test_wave_from_the_boundary():
    case = write_case("inflow.prm", {
        **ADVECTION, "End time": 0.5, "Initial condition/Expression": 0,
        "Exact solution/Expression": "t - x > 0.2",
        "Boundary conditions/left/Type": "prescribed", "Boundary conditions/left/Expression": "t > 0.2"})
    run, uniform = Run(case), Run(case, {"Adaptivity/Levels": 0, "Mesh/Cells": 256})
    assert run.table("history.csv")["cells"][0] == 32
    assert run.error() < 1.3 * uniform.error() and run.summary["cells"] < 100


def test_feature_between_coarse_points():
    case = write_case("narrow.prm", {
        **ADVECTION, "End time": 0.02, "Mesh/Cells": 4, "Adaptivity/Levels": 8,
        "Initial condition/Expression": "abs(x - 0.375) < 0.01",
        "Exact solution/Expression": "abs(x - t - 0.375) < 0.01"})
    run, uniform = Run(case), Run(case, {"Adaptivity/Levels": 0, "Mesh/Cells": 1024})
    assert run.error() < 1.3 * uniform.error() and run.summary["cells"] < 200


def test_smooth_pulse_of_any_size():
    """Neither the units nor the height of a sound wave matter."""
    def pulse(length, density, height):
        bump = f"{height}*exp(-((x/{length} - 0.51)/0.02)^2)"
        return write_case("pulse.prm", {
            "Dimension": 1, "Equation": "euler", "End time": 0.3 * length, "Mesh/Upper corner": length,
            "Mesh/Cells": 16, "Adaptivity/Levels": 4,
            "Initial condition/Expression": f"{density}*(1 + {bump}); {bump}; {density}*(1/1.4 + {bump})",
            "Exact solution/Expression": f"{density}*(1 + {bump.replace('x/', '(x - t)/')}); 0; 1"})
    run, scaled, louder = Run(pulse(1, 1, 1e-5)), Run(pulse(1024, 2**-20, 1e-5)), Run(pulse(1, 1, 1e-3))
    assert run.error("Linf") < 0.01 * 1e-5 and 16 < run.summary["cells"] < 100
    assert np.array_equal(run.means()["x"] * 1024, scaled.means()["x"])
    assert abs(louder.summary["cells"] - run.summary["cells"]) <= 4


def test_linear_field_is_not_refined():
    state = "3 + x + 0.5*y - 0.65*t; 0.5; 0.3; 1"
    case = write_case("linear.prm", {
        "Dimension": 2, "Equation": "euler", "End time": 0.1, "Mesh/Cells": 6, "Adaptivity/Levels": 2,
        "Initial condition/Expression": state, "Exact solution/Expression": state,
        "Boundary conditions/all/Boundary": "left, right, bottom, top",
        "Boundary conditions/all/Type": "prescribed", "Boundary conditions/all/Expression": state})
    for degree in (1, 2, 3):
        run = Run(case, {"Discretization/Degree": degree})
        assert set(run.table("history.csv")["cells"]) == {36} and run.error("Linf") < 1e-12


def test_moving_shoreline():
    settings = {**MEANS, "Mesh/Cells": 12, "Discretization/Degree": 2, "End time": 1.5,
                "Adaptivity/Levels": 2}
    run = Run("shallow_water/thacker.prm", {**settings, "Output/Fields": "true", "Output/Interval": 0.5})
    uniform = Run("shallow_water/thacker.prm", {**settings, "Mesh/Cells": 48, "Adaptivity/Levels": 0})
    assert run.drift("depth") < 1e-12 and run.summary["minima"]["depth"] >= 0
    assert all(frame.point_data["depth"].min() >= 0 for frame in frames(run))
    assert run.error() < 1.3 * uniform.error() and len(set(run.table("history.csv")["cells"])) > 3

    means, angle = run.means(), 1.5 * np.sqrt(2 * 9.81 * 0.1)
    radius = np.hypot(means["x"] - 0.5 * np.cos(angle), means["y"] - 0.5 * np.sin(angle))
    assert np.all(is_finest(means, (4 / 48)**2)[np.abs(radius - 1) < 0.1])


def test_lake_at_rest():
    """The fine zone round the island grows and shrinks, as the interval changes from run to run."""
    settings = {**MEANS, "Constants": "a = 0", "Mesh/Cells": "18, 12", "Discretization/Degree": 2,
                "Adaptivity/Levels": 2, "Checkpoint/Steps": 1000}
    lake, counts = None, []
    for i, interval in enumerate((1, 60, 1)):
        settings.update({"Adaptivity/Interval": interval, "End time": 0.02 + 0.07 * i})
        lake = Run("shallow_water/island.prm", settings, options=["--resume"] if lake else [],
                   output=lake and lake.directory)
        counts.append(lake.summary["cells"])
        means = lake.means()
        assert np.hypot(means["discharge_x"], means["discharge_y"]).max() < 1e-12
        assert lake.drift("depth") < 1e-13 and np.any(means["depth"] == 0)
    assert 18 * 12 < counts[0] < counts[1] > counts[2]


def test_limits():
    deep = Run("euler/sod.prm", {"Mesh/Cells": 2**18, "Adaptivity/Levels": 12}, status=2)
    assert "at most 11" in deep.messages[0]
    triangles = Run("euler/riemann_2d.prm",
                    {"Mesh/Cells": 4, "Mesh/Cell shape": "triangle", "Adaptivity/Levels": 1}, status=2)
    assert "triangles cannot be adapted" in triangles.messages[0]


runs.main(globals())
