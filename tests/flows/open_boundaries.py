"""Open boundaries, on flows with a known answer."""

import numpy as np
from waves import Fluid

import runs
from runs import Run


def line(equation, initial, left, right, more, **options):
    settings = {"Dimension": 1, "Equation": equation, "Initial condition/Expression": initial, **more}
    for side, (kind, state) in {"left": left, "right": right}.items():
        settings[f"Boundary conditions/{side}/Type"] = kind
        settings[f"Boundary conditions/{side}/Expression"] = state
    return Run(runs.write_case("duct.prm", settings), **options)


def duct(*case):
    return line(*case).table("profile.csv")


def total(run, name):
    return run.summary["totals"][name]["final"]


WALL, OUTFLOW = ("wall", ""), ("outflow", "")


def test_a_duct_takes_the_inlets_mass_flux_and_the_outlets_pressure():
    more = {"End time": 60, "Mesh/Cells": 8}
    flow = duct("euler", "2; 0; 1", ("inlet", "1; 0.3; 1"), ("pressure outlet", "0.8"), more)
    for name, value in [("momentum_x", 0.3), ("pressure", 0.8), ("density", 0.8 ** (1 / 1.4))]:
        assert np.allclose(flow[name], value, rtol=1e-6), (name, flow[name])


def test_a_supersonic_inlet_sets_everything():
    more = {"End time": 3, "Mesh/Cells": 8}
    flow = duct("euler", "2; 3; 1.5", ("inlet", "1; 3; 1"), ("pressure outlet", "0.8"), more)
    for name, value in [("density", 1), ("velocity_x", 3), ("pressure", 1)]:
        assert np.allclose(flow[name], value, rtol=1e-6), (name, flow[name])


def test_a_river_becomes_critical_on_a_weir():
    """Bernoulli's head upstream is that of critical flow on the crest."""
    more = {
        "End time": 600,
        "Mesh/Cells": 100,
        "Mesh/Upper corner": 25,
        "Physics/Gravity": 9.81,
        "Physics/Bottom elevation": "max(0, 0.2 - 0.05*(x - 10)^2)",
    }
    flow = duct("shallow water", "0.33 - bottom; 0", ("inlet", "1; 0.18"), ("pressure outlet", "0.33"), more)
    depth, discharge = flow["depth"][:100], flow["discharge_x"][:100]
    head = depth + (discharge / depth) ** 2 / (2 * 9.81)
    assert np.allclose(discharge, 0.18, rtol=1e-4), discharge
    assert np.allclose(head, 0.2 + 1.5 * (0.18**2 / 9.81) ** (1 / 3), rtol=1e-4), head
    assert np.isclose(flow["depth"][-1], 0.33, rtol=1e-3), flow["depth"]


def test_sound_leaves_through_a_far_field():
    pulse = "(1 + 0.1*exp(-200*(x - 0.5)^2))"
    far = ("far field", "1; 0.3; 1")
    flow = duct("euler", f"{pulse}; 0.3; {pulse}^1.4", far, far, {"End time": 1, "Mesh/Cells": 60})
    assert abs(flow["pressure"] - 1).max() < 1e-4, flow["pressure"]


def test_a_shock_leaves_through_a_far_field():
    for pressure, echo in [(1.5, 0.002), (2, 0.01), (4, 1e-3), (1e4, 1e-3)]:
        density, velocity, _ = Fluid(1.4).behind((1, 0, 1), pressure)
        shocked = f"{density}; {-velocity}; {pressure}"
        more = {"End time": 0.5 / pressure**0.5, "Mesh/Cells": 20}
        flow = duct("euler", shocked, OUTFLOW, ("far field", "1; 0; 1"), more)
        assert abs(flow["pressure"] - pressure).max() < echo * (pressure - 1), (pressure, flow["pressure"])


def test_a_back_pressure_drives_a_shock_upstream():
    """Against Mach 2, a shock of Mach sqrt(7) has a pressure of 8 and a density of 4.9 behind it."""
    stream, speed, more = "1.4; 2; 1", 7**0.5 - 2, {"End time": 0.5, "Mesh/Cells": 50}
    for right in [("pressure outlet", "8"), ("far field", f"4.9; {2 - 7**0.5 * 5 / 7}; 8")]:
        run = line("euler", stream, ("prescribed", stream), right, more)
        assert np.isclose(total(run, "density"), 1.4 + 3.5 * speed * 0.5, rtol=5e-3), right
        assert np.isclose(run.table("profile.csv")["pressure"][-30:].mean(), 8, rtol=5e-3), right
    swept = line("euler", stream, ("prescribed", stream), ("pressure outlet", "4.4"), more)
    assert np.isclose(total(swept, "density"), 1.4, rtol=1e-12)


def test_backflow_has_the_entropy_of_the_gas_outside():
    """A shock enters the tube, and the mass then swings, ever less, about that at the outer pressure."""
    inflow = -Fluid(1.4).behind((0.7, 0, 0.7), 1)[1]
    for given, density in [("2; 0; 1", 2), ("1", 0.7 ** (1 - 1 / 1.4))]:
        more = {"End time": 10, "Mesh/Cells": 20}
        history = line("euler", "0.7; 0; 0.7", WALL, ("pressure outlet", given), more).table("history.csv")
        gain = history["total_density"] - 0.7
        assert np.isclose(np.interp(1, history["time"], gain), density * inflow, rtol=0.02), given
        settled = density * (1 - 0.7 ** (1 / 1.4))
        early, late = np.array_split(gain - settled, 2)
        assert late.min() < 0 < late.max() < early.max() < density, (given, early.max(), late.max())


def test_the_step_follows_the_state_on_the_face():
    """The gas outside is far lighter, or has no density at all, and never enters."""
    stream, more = "1000; 1; 1e5", {"End time": 0.05, "Mesh/Cells": 50}
    ends = [OUTFLOW, ("pressure outlet", "1e5"), ("pressure outlet", "1; 0; 1e5"), ("far field", "1; 1; 1e5")]
    steps = [line("euler", stream, OUTFLOW, right, more).summary["steps"] for right in ends]
    assert len(set(steps)) == 1, steps


def test_no_expansion_shock_stays_at_an_end():
    """Each fan is sonic at the end, where it passes a known flux."""
    green_light = {"Physics/Flux function": "u*(1 - u)"}
    for equation, physics, inside, outside, name, flux in [
        ("scalar law", green_light, "1", "0", "u", 1 / 4),
        ("burgers", {}, "-1", "1", "u", -1 / 2),
        ("shallow water", {"Physics/Gravity": 1}, "1; 0", "0; 0", "depth", 8 / 27),
        ("euler", {}, "1; 0; 1/1.4", "1e-3; 0; 1e-3", "density", 1.2**-6),
    ]:
        for numerical in ["local lax friedrichs", *["auto", "global lax friedrichs"] * runs.FULL]:
            more = {**physics, "End time": 0.5, "Mesh/Cells": 50, "Discretization/Flux": numerical}
            totals = line(equation, inside, OUTFLOW, ("prescribed", outside), more).summary["totals"][name]
            loss = totals["initial"] - totals["final"]
            assert np.isclose(loss, 0.5 * flux, rtol=5e-3), (equation, numerical, loss)


def test_a_curved_inlet_floods_dry_land_alike_on_all_ranks():
    """The discharge through an arc of radius 1 has a mean of 1/2."""
    case = runs.write_case("arc.prm", {
        "Dimension": 2, "Equation": "shallow water", "End time": 0.2, "Discretization/Degree": 2,
        "Mesh/Generator": "quarter_hyper_shell", "Mesh/Generator arguments": "0, 0 : 1 : 5 : 1 : true",
        "Mesh/Global refinements": 3, "Initial condition/Expression": "0; 0; 0", "Output/Cell means": "true",
        "Boundary conditions/Default": "wall", "Boundary conditions/0/Type": "inlet",
        "Boundary conditions/0/Expression": "1; 5*t*x; 5*t*y"})
    one, three = Run(case), Run(case, ranks=3)
    assert np.isclose(total(one, "depth"), 0.2 * np.pi / 4, rtol=1e-4), total(one, "depth")
    assert np.array_equal(one.means()["depth"], three.means()["depth"])


def test_an_inlet_needs_a_depth():
    run = line("shallow water", "0; 0", ("inlet", "0; 1"), WALL, {"End time": 1}, status=2)
    assert "needs a depth" in run.stderr


def test_outflow_warns_where_something_drives_it():
    def warning(equation, initial, more, left=WALL, right=OUTFLOW, ranks=1):
        more = {"End time": 1, "Mesh/Cells": 20, **more}
        return line(equation, initial, left, right, more, options=["--check"], ranks=ranks).stderr

    gravity, slope = {"Physics/Source": "0; -density; -momentum_x"}, {"Physics/Bottom elevation": "-0.1*x"}
    for cause, said in [
        ("Physics/Source", warning("euler", "exp(-x); 0; exp(-x)", gravity, ranks=2)),
        ("slopes", warning("shallow water", "1 - bottom; 0", slope)),
        ("slopes", warning("shallow water", "x < 0.2; 0", slope)),
    ]:
        assert cause in said and "'right'" in said and "'left'" not in said and "far field" in said, said
    for said in [
        warning("euler", "exp(-x); 0; exp(-x)", gravity, right=("far field", "exp(-x); 0; exp(-x)")),
        warning("euler", "1; 3; 1", gravity),
        warning("euler", "1; 0; 1", {"Physics/Source": "0; 0; exp(-100*x^2)"}),
        warning("shallow water", "1 - bottom; 0", {"Physics/Bottom elevation": "0.5*exp(-100*(x - 0.5)^2)"}),
        warning("shallow water", "max(0, 0.5 - x); 0", {"Physics/Bottom elevation": "x"}),
    ]:
        assert "outflow" not in said, said


runs.main(globals())
