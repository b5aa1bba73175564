"""Boundary states, sources and velocities that are brief, small, abrupt or stiff."""

import resource
from pathlib import Path

import numpy as np

import runs
from runs import Run, write_case

LINE = {"Dimension": 1, "Mesh/Cells": 20, "Discretization/Degree": 2}
ADVECTION = {**LINE, "Equation": "advection", "Physics/Velocity": 1, "Initial condition/Expression": 0}
RING = {**ADVECTION, "Mesh/Periodic": "x"}
LEFT = "Boundary conditions/left/"


def run(settings, **options):
    return Run(write_case("case.prm", settings), **options)


def gain(result, variable):
    total = result.summary["totals"][variable]
    return total["final"] - total["initial"]


def test_brief_inflow_onto_dry_land():
    """A supercritical inflow brings its own discharge, here for 1/5000 of the run."""
    case = {**LINE, "Equation": "shallow water", "End time": 5000, "Mesh/Upper corner": 2000}
    case.update({"Initial condition/Expression": "0; 0", "Boundary conditions/Default": "wall"})
    for start in (1234.5, 4900):
        inflow = f"0.1*(t > {start} && t < {start} + 1); 3"
        result = run({**case, LEFT + "Type": "prescribed", LEFT + "Expression": inflow})
        assert abs(gain(result, "depth") / 0.3 - 1) < 0.02, gain(result, "depth")
        assert np.sum(result.table("history.csv")["time"] < start) < 80


def test_brief_sources():
    """Square, smooth, of zero mean in space, beside a slow one that is larger, and through the state."""
    width = "2e-4"
    square = f"(t > t0 && t < t0 + {width})/{width}"
    bell = f"exp(-((t - t0)/({width}/4))^2)/({width}/4*sqrt(pi))"
    for source, initial, exact in [
        (square, 0, "1"),
        (bell, 0, "1"),
        (f"{bell}*(2*x - 1)", 0, "2*x - 1"),
        (f"{square} + 3e4*sin(2*pi*t)", 0, "1"),
        (f"-u*{square}", 1, "exp(-1)"),
    ]:
        for start in (0.3137, 0.75):
            settings = {"Physics/Velocity": 0, "Physics/Source": source, "Constants": f"t0 = {start}"}
            settings.update({"Initial condition/Expression": initial, "Exact solution/Expression": exact})
            result = run({**ADVECTION, **settings, "Mesh/Cells": 4, "Limiter/Type": "none", "End time": 1})
            assert result.error() < 2e-3 and result.summary["steps"] < 150, (source, result.summary)


def test_brief_gust():
    """It carries a wave a quarter of the way round, as a factor and as part of the field."""
    gust = "(t > 0.6 && t < 0.6002)*1250"
    wave = {"Initial condition/Expression": "sin(2*pi*x)", "Exact solution/Expression": "-cos(2*pi*x)"}
    for velocity in ({"Physics/Velocity": gust}, {"Physics/Velocity time factor": gust}):
        result = run({**RING, **wave, **velocity, "End time": 1})
        assert result.error() < 1e-3 and result.summary["steps"] < 120, result.summary


def test_late_pulse_keeps_its_height():
    def error(start):
        pulse = "if(abs(t - x - {0}) < 0.3, cos(pi*(t - x - {0})/0.6)^4, 0)".format(start)
        settings = {LEFT + "Type": "prescribed", LEFT + "Expression": pulse}
        settings["Exact solution/Expression"] = pulse
        return run({**ADVECTION, **settings, "Mesh/Cells": 40, "End time": start + 0.5}).error()

    assert error(77.7) < 1.2 * error(0.3) < 5e-3


def test_pulse_is_the_same_on_any_ranks_and_after_a_resume():
    settings = {"Physics/Source": "(t > 0.41 && t < 0.411)*1e3*x - 40*u*x", "End time": 0.5}
    case = write_case("case.prm", {**RING, **settings, "Checkpoint/Steps": 30})
    whole = Run(case, output="whole", options=["--overwrite"]).means()["u"]
    assert np.array_equal(Run(case, ranks=3).means()["u"], whole)
    sorted(Path("whole").glob("checkpoint-*"))[-1].unlink()
    assert np.array_equal(Run(case, output="whole", options=["--resume"], ranks=2).means()["u"], whole)


def test_jump_in_the_velocity():
    """The flux is continuous, so u rises behind the jump. The slightest is noticed only in the run."""
    for place, rise in [(0.25, 2), (0.2537, 2), (0.25, 1e-3)]:
        case = {**ADVECTION, LEFT + "Type": "prescribed", LEFT + "Expression": 1, "End time": 0.5}
        case.update({"Physics/Velocity": f"1 + {rise}*(x < {place})", "Initial condition/Expression": 1})
        case["Exact solution/Expression"] = f"1 + {rise}*(abs(x - {place} - t/2) < t/2)"
        case["Mesh/Cells"] = 60
        assert run(case).error() < 0.5 * run({**case, "Discretization/Degree": 0}).error(), (place, rise)


def test_bottom_under_many_levels():
    """Its mean is exact for a kink and a step, and the set-up stays small."""
    case = {"Dimension": 2, "Equation": "shallow water", "End time": 0.01, "Mesh/Cells": 2}
    case.update({"Adaptivity/Levels": 10, "Discretization/Degree": 1})
    case.update({"Initial condition/Expression": "2 - bottom; 0; 0", "Boundary conditions/Default": "wall"})
    for bottom, mean in [("0.3*x*y", 0.075), ("abs(x - 0.3)", 0.29), ("0.5*(y > 0.1)", 0.45)]:
        result = run({**case, "Physics/Bottom elevation": bottom})
        assert abs(result.summary["totals"]["depth"]["initial"] - (2 - mean)) < 1e-4
        assert abs(result.summary["totals"]["discharge_y"]["final"]) < 1e-12
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss < 500e3


def test_small_source_is_named():
    case = {"Dimension": 2, "Equation": "shallow water", "End time": 1, "Mesh/Cells": 8}
    case.update({"Initial condition/Expression": "1; 0; 0", "Discretization/Degree": 2})
    for shape in ("box", "triangle"):
        for source, is_missed in [
            ("((x - 0.4)^2 + (y - 0.66)^2 < 1e-4)", True),
            ("((x - 0.4)^2 + (y - 0.66)^2 < 1e-4)*(t > 0.5)", True),
            ("exp(-((x - 0.4)^2 + (y - 0.66)^2)/0.01)*cos(t)", False),
        ]:
            settings = {"Physics/Source": source + "; 0; -discharge_y"}
            settings.update({"Mesh/Cell shape": shape} if shape == "triangle" else {})
            warning = run({**case, **settings}, options=["--check"]).stderr
            assert ("too fine" in warning and "depth" in warning) == is_missed, (source, warning)


def test_stiff_sources():
    """Decay, relaxation to a moving target, growth, a rate that sets in, and a sink that runs dry."""
    for source, initial, exact in [
        ("-2000*u", 1, "0"),
        ("-2000*(u - sin(9*t)) + 9*cos(9*t)", 0, "sin(9*t)"),
        ("300*u*(1 - u)", 1e-20, "1/(1 + 1e20*exp(-300*t))"),
        ("-5000*(t > 0.1)*(u - 2)", 1, "2"),
        ("-20*sqrt(max(u, 0))", 1, "0"),
    ]:
        for scheme in ("auto", "tvd rk3"):
            settings = {"Physics/Source": source, "Initial condition/Expression": initial, "End time": 0.16}
            settings.update({"Exact solution/Expression": exact, "Time stepping/Scheme": scheme})
            result = run({**RING, **settings, "Mesh/Cells": 4})
            assert result.error() < 0.01, (source, scheme, result.error())


def test_fast_rotation_in_any_units():
    """An inertial oscillation, whose rate no diagonal entry of the Jacobian shows."""
    steps = set()
    for speed in (1e-3, 1e3):
        settings = {"Dimension": 2, "Equation": "shallow water", "Mesh/Cells": 2, "Mesh/Periodic": "x, y"}
        settings.update({"Constants": f"a = {speed}, f = 100*a", "End time": "1/a"})
        settings["Physics/Gravity"] = "a^2/100"
        settings["Physics/Source"] = "0; f*discharge_y; -f*discharge_x"
        settings["Initial condition/Expression"] = "1; a/10; 0"
        settings["Exact solution/Expression"] = "1; a/10*cos(f*t); -a/10*sin(f*t)"
        result = run(settings)
        assert result.error(variable="discharge_x") < 2e-3 * speed, result.error(variable="discharge_x")
        steps.add(result.summary["steps"])
    assert len(steps) == 1


def test_friction_that_sets_in_within_a_step():
    """At the front the rate leaps from 0 to thousands. Friction must never turn the water round."""
    case = {**LINE, "Equation": "shallow water", "End time": 0.5, "Mesh/Upper corner": 40}
    case.update({"Initial condition/Expression": "0.5*(x < 20); 0", "Discretization/Degree": 3})
    case["Physics/Source"] = "0; if(depth > 1e-5, -0.01*discharge_x*abs(discharge_x)/depth^(7/3), 0)"
    history = run(case).table("history.csv")
    push = 9.81 / 8 * history["time"]
    assert np.all(np.abs(history["total_discharge_x"] - 0.75 * push) <= 0.251 * push)


def test_hopeless_stiffness_is_named():
    settings = {"Physics/Source": "-1e13*(u - 1 - t)", "Initial condition/Expression": 1, "End time": 1}
    assert "Physics/Source, a rate of" in run({**RING, **settings}, status=1).messages[0]


def test_rain_on_a_dry_slope():
    """The first step knows of no waves. The result must not depend on how long the run is to go on."""
    case = {**LINE, "Equation": "shallow water", "Physics/Source": "0.01*(x < 0.5); 0", "Output/Probes": 0.7}
    case.update({"Initial condition/Expression": "0; 0", "Boundary conditions/Default": "wall"})
    case.update({"End time": 128, "Output/Interval": 2})
    depths = []
    for largest in ("auto", 0.01):
        probes = run({**case, "Time stepping/Largest step": largest}).table("probes.csv")
        depths.append(np.interp(2, probes["time"], probes["probe1_depth"]))
    assert abs(depths[0] / depths[1] - 1) < 0.05, depths


def test_smoothed_eigenvalues_shorten_the_step():
    wave = {"Initial condition/Expression": "sin(2*pi*x)", "Exact solution/Expression": "sin(2*pi*(x - t))"}
    for limiter in ("none", "is l2"):
        settings = {"Discretization/Eigenvalue smoothing": 10, "Limiter/Type": limiter, "End time": 0.3}
        assert run({**RING, **wave, **settings}).error() < 1e-3


runs.main(globals())
