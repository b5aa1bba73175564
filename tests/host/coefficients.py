"""Fluxes that depend on x, against exact solutions: the scalar law, and those of coefficients_plugin.cc."""

import sys

import numpy as np

import runs

PLUGIN = next(word for word in sys.argv if word.startswith("--plugin=")).split("=", 1)[1]
LINE = {"Plugins": PLUGIN, "Mesh/Cells": 40, "Discretization/Degree": 2, "Output/Cell means": "true"}
ROADS = [{"Equation": "traffic"}, {"Equation": "scalar law", "Physics/Flux function": "u*(1 - u)/(1 + x)"}]


def run(*settings, **options):
    merged = {name: value for part in (LINE, *settings) for name, value in part.items()}
    return runs.Run(runs.write_case("case.prm", merged), **options)


def steady(flux, sign):
    """The density that carries a flux along the road: free for the sign -1, and congested for 1."""
    return f"(1 + ({sign})*sqrt(1 - 4*{flux}*(1 + x)))/2"


def sides(**states):
    return {f"Boundary conditions/{side}/{entry}": value for side, state in states.items()
            for entry, value in (("Type", "prescribed"), ("Expression", state))}


def test_road_fills():
    case = {"End time": 12, "Initial condition/Expression": 0, "Exact solution/Expression": steady(0.1, -1),
            **sides(left=steady(0.1, -1), right=0)}
    for road in ROADS:
        errors = [run(case, road, {"Mesh/Cells": cells}).error() for cells in (8, 16)]
        print(errors)
        assert errors[1] < 1e-5 and runs.orders(errors)[0] > 2.7


def test_queue_grows():
    """The shock between two steady states has the speed of Rankine and Hugoniot."""
    place, end, n_steps = 0.8, 6, 10000
    for _ in range(n_steps):
        jump = sum(np.sqrt(1 - 4 * flux * (1 + place)) for flux in (0.1, 0.05)) / 2
        place += end / n_steps * (0.05 - 0.1) / jump
    free, congested = steady(0.1, -1), steady(0.05, 1)
    case = {"End time": end, "Initial condition/Expression": f"if(x < 0.8, {free}, {congested})",
            "Exact solution/Expression": f"if(x < {place}, {free}, {congested})",
            **sides(left=free, right=congested)}
    for road in ROADS:
        for more in ({}, {"Mesh/Cells": 10, "Adaptivity/Levels": 2}, {"Limiter/Type": "subcells"}):
            result = run(case, road, more)
            means = result.means()
            print(result.error(), means["u"].min(), means["u"].max())
            assert result.error() < 0.5 / 40 and 0.11 < means["u"].min() and means["u"].max() < 0.94


def test_speed_limit_drops():
    """Beyond the ramp at most 1/4 pass, so a queue forms before it, and a fan behind it."""
    case = {"Equation": "scalar law", "End time": 3, "Mesh/Lower corner": -1, "Mesh/Cells": 60,
            "Physics/Flux function": "(1.5 - 0.5*sin(pi*min(max(x/0.2, -0.5), 0.5)))*u*(1 - u)",
            "Initial condition/Expression": "if(x < 0, 0.2, 0.1)"}
    means = run(case).means()
    queue = means["u"][abs(means["x"] + 0.18) < 0.05]
    print(queue)
    assert np.allclose(2 * queue * (1 - queue), 0.25, rtol=5e-3) and queue.min() > 0.5


def test_nothing_moves_at_first():
    """At the density 1/2 all waves stand still, but the flux is not uniform."""
    case = {"Equation": "scalar law", "Physics/Flux function": "(2 + sin(2*pi*x))*u*(1 - u)", "End time": 4,
            "Mesh/Periodic": "x", "Mesh/Cells": 20, "Initial condition/Expression": 0.5}
    free, careful = (run(case, more).means()["u"] for more in ({}, {"Time stepping/Largest step": 1e-3}))
    print(abs(free - careful).max(), np.ptp(free))
    assert np.ptp(free) > 0.5 and abs(free - careful).max() < 0.02


def plane_wave(dim, shape):
    """With a constant impedance nothing is reflected, and the pressure is a function of travel time."""
    along = "(x + y)"
    slowness = f"(1 + 0.5*cos(2*pi*{along}))"
    pressure = shape.format(f"2*pi*({along} + sin(2*pi*{along})/(4*pi) - sqrt({dim})*t)")
    state = "; ".join([f"{slowness}*{pressure}"] + [f"{slowness}*{pressure}/sqrt({dim})"] * dim)
    return {"Dimension": dim, "Equation": "acoustics", "Physics/Medium": f"{slowness}; 1/{slowness}",
            "Mesh/Periodic": ", ".join("xy"[:dim]), "End time": 0.3,
            "Initial condition/Expression": state, "Exact solution/Expression": state}


def test_sound_in_a_smooth_medium():
    for flux in ("steger warming", "hll"):
        case = {**plane_wave(1, "(2 + sin({}))"), "Discretization/Flux": flux}
        errors = [run(case, {"Mesh/Cells": cells}).error("L2", "compression") for cells in (20, 40)]
        print(errors)
        assert errors[1] < 5e-4 and runs.orders(errors)[0] > 2.7

    for limiter in ({}, {"Limiter/Type": "simple weno", "Limiter/Freezing": "face means"}):
        result = run(plane_wave(1, "(1 + (sin({}) > 0))"), limiter)
        means = result.means()
        pressure = means["compression"] / (1 + 0.5 * np.cos(2 * np.pi * means["x"]))
        print(result.error("L1", "compression"), pressure.min(), pressure.max())
        assert result.error("L1", "compression") < 0.06 and 0.98 < pressure.min() and pressure.max() < 2.02


def test_sound_meets_an_interface():
    """From the impedance 1 to 2, a third of a step of the pressure is reflected."""
    case = {"Equation": "acoustics", "Physics/Medium": "if(x < 0, 1, 4); 1", "End time": 1,
            "Mesh/Lower corner": -1, "Initial condition/Expression": "x < -0.4; x < -0.4",
            "Exact solution/Expression": "if(x < -0.6, 1, if(x < 0.3, 4/3, 0)); "
                                         "if(x < -0.6, 1, if(x < 0, 2/3, if(x < 0.3, 8/3, 0)))"}
    for cells in (50, 51):
        result = run(case, {"Mesh/Cells": cells})
        means = result.means()
        plateaus = (abs(means["x"] + 0.3) < 0.1) | (abs(means["x"] - 0.15) < 0.04)
        print(result.error("L1", "compression"), abs(means["compression"][plateaus] - 4 / 3).max())
        assert np.allclose(means["compression"][plateaus], 4 / 3, atol=0.02)


def test_back_ends_and_ranks():
    sound = {**plane_wave(2, "(1 + (sin({}) > 0))"), "End time": 0.01}
    road = {"Dimension": 2, "Equation": "scalar law", "Physics/Flux function": "u*(1 - u)/(1 + x); 0",
            "End time": 0.3, **sides(left=steady(0.1, -1)),
            **dict.fromkeys(["Initial condition/Expression", "Exact solution/Expression"],
                            f"if(x < 0.4 + y/3, {steady(0.1, -1)}, {steady(0.1, 1)})")}
    for case, variable, allowed in ((sound, "compression", 0.15), (road, "u", 0.03)):
        case.update({"Discretization/Flux": "local lax friedrichs"})
        case.update({"Mesh/Cells": 6, "Adaptivity/Levels": 1, "Discretization/Degree": 1})
        native = run(case)
        gaps = [abs(other.means()[variable] - native.means()[variable]).max()
                for other in (run(case, ranks=2), run(case, {"Discretization/Back end": "matrix free"}))]
        print(native.error("L1", variable), gaps)
        assert native.error("L1", variable) < allowed and gaps[0] == 0 and gaps[1] < 1e-8


def test_refusals():
    case = {"End time": 1, "Initial condition/Expression": "x < 0.5"}
    for settings, phrase in [
        ({"Equation": "mistaken"}, "positive_quantities() must not read its coefficients"),
        ({**ROADS[0], "Exact solution/Type": "riemann"}, "a flux that depends on x"),
        ({**ROADS[1], "Exact solution/Type": "characteristics"}, "a flux that depends on x"),
        ({**ROADS[1], "Physics/Flux function": "if(x < 0.5, 2, 1)*u*(1 - u)"}, "jumps with x near (0.5)"),
        ({**ROADS[1], "Physics/Flux function": "if(x < 0.33, 2, 1)*u^2"}, "jumps with x"),
        ({**ROADS[0], "Mesh/Periodic": "x"}, "jumps with x"),
        ({**ROADS[1], "Physics/Flux function": "u*t"}, "Flux function"),
    ]:
        assert phrase in run(case, settings, status=2).messages[0]


runs.main(globals())
