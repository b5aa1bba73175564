"""The automatic step is linearly stable: with no limiter, noise on a uniform flow dies down."""

import itertools

import runs
from runs import Run

NOISE = [
    "1e-6*sin(1e3*(x + {0})^2*(y + 1.3)*(z + 0.7 + x))".format(shift) for shift in (0.1, 0.2, 0.3, 0.4, 0.5)
]


def check(dim, degree, velocity, more):
    """The sound speed is 1. The run takes some 200 steps."""
    is_water = more.get("Equation") == "shallow water"
    state = [1, *velocity[:dim]] + ([] if is_water else [1 / 1.4])
    speed = sum(1 + abs(v) for v in velocity[:dim]) / more.get("slowness", 1)
    settings = {
        "Dimension": dim,
        "End time": 200 / (4 * speed * (degree + 1) ** 1.6),
        "Mesh/Cells": 4,
        "Mesh/Periodic": ", ".join("xyz"[:dim]),
        "Physics/Gravity": 1 if is_water else 9.81,
        "Initial condition/Expression": "; ".join(f"{value} + {noise}" for value, noise in zip(state, NOISE)),
        "Exact solution/Expression": "; ".join(map(str, state)),
        "Discretization/Degree": degree,
        "Limiter/Type": "none",
        **{name: value for name, value in more.items() if name != "slowness"},
    }
    run = Run(runs.write_case("noise.prm", settings))
    assert run.summary["rejected_steps"] == 0 and run.error("L2") < 2e-6, (
        dim,
        degree,
        velocity,
        more,
        run.error("L2"),
    )


FLUXES = [
    "steger warming",
    "van leer",
    "ausm",
    "local lax friedrichs",
    "global lax friedrichs",
    "roe",
    "hll",
    "hllc",
]
FLOWS = [(0, 0, 0), (0.5, 0, 0), (0.6, 0.6, 0.6), (1, 0, 0), (3, 0, 0), (3, 3, 3)]


def some(*choices):
    """All combinations, or in the suite every seventh."""
    return list(itertools.product(*choices))[:: 1 if runs.FULL else 7]


def test_fluxes():
    for flux, (dim, degree), velocity in some(FLUXES, [(1, 6), (2, 1), (2, 3), (3, 2)], FLOWS):
        check(dim, degree, velocity, {"Discretization/Flux": flux})


def test_fluxes_at_the_large_step():
    for flux, (dim, degree), velocity in some(FLUXES, [(1, 3), (1, 6), (2, 1), (2, 6), (3, 1)], FLOWS):
        check(
            dim,
            degree,
            velocity,
            {"Discretization/Flux": flux, "Time stepping/Scheme": "ssprk104", "slowness": 4},
        )


def test_other_choices():
    choices = [
        {"Equation": "shallow water"},
        {"Mesh/Cell shape": "triangle", "slowness": 0.6},
        {"Time stepping/Scheme": "rk4"},
        {"Time stepping/Scheme": "ssprk104", "slowness": 3, "Mesh/Cell shape": "triangle"},
        {"Time stepping/Scheme": "ssprk104", "slowness": 4, "Equation": "shallow water"},
    ]
    for more, degree, velocity in some(choices, [0, 1, 2, 5], FLOWS):
        check(2, degree, velocity, more)


runs.main(globals())
