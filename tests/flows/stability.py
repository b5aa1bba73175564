"""The automatic step is linearly stable: with no limiter, the energy of noise on a uniform flow falls."""

import itertools
import math

import meshio
import numpy as np

import runs
from runs import Run

NOISE = [
    "1e-6*sin(1e3*(x + {0})^2*(y + 1.3)*(z + 0.7 + x))".format(shift) for shift in (0.1, 0.2, 0.3, 0.4, 0.5)
]


def mass_matrix(points, degree, is_triangle):
    """For a polynomial's values at the points of the cell at the origin, up to a factor."""
    xi = points / points.max()
    powers = [p for p in itertools.product(range(degree + 1), repeat=xi.shape[1]) if sum(p) <= degree]

    def integral(power):
        if is_triangle:
            return math.prod(map(math.factorial, power)) / math.factorial(sum(power) + 2)
        return 1 / math.prod(power + 1)

    fit = np.linalg.pinv(np.prod(xi[:, None] ** np.array(powers), axis=2))
    return fit.T @ np.array([[integral(np.add(p, q)) for p in powers] for q in powers]) @ fit


def energies(run, dim, degree, velocity):
    """By frame, the norm that the linearised equations keep: the squares of sound, flow and entropy."""
    result = []
    for path in sorted(run.directory.glob("solution-*.vtu")):
        frame = meshio.read(path)
        data = {name: values.reshape(len(values), -1) for name, values in frame.point_data.items()}
        sound = data["depth"] - 1 if "depth" in data else data["pressure"] - 1 / 1.4
        entropy = [data["density"] - 1 - sound] if "density" in data else []
        waves = np.hstack([sound, data["velocity"][:, :dim] - velocity[:dim], *entropy])
        waves = waves.reshape(run.summary["cells"], -1, waves.shape[1])
        mass = mass_matrix(frame.points[: waves.shape[1], :dim], degree, frame.cells[0].type == "triangle")
        result.append(np.einsum("cpw,pq,cqw", waves, mass, waves, optimize=True))
    return result


def check(dim, degree, velocity, more):
    """The sound speed is 1. The run takes some 200 steps."""
    is_water = more.get("Equation") == "shallow water"
    state = [1, *velocity[:dim]] + ([] if is_water else [1 / 1.4])
    speed = sum(1 + abs(v) for v in velocity[:dim]) / more.get("slowness", 1)
    end_time = 200 / (4 * speed * (degree + 1) ** 1.6)
    settings = {
        "Dimension": dim,
        "End time": end_time,
        "Output/Interval": end_time / 2,
        "Mesh/Cells": 4,
        "Mesh/Periodic": ", ".join("xyz"[:dim]),
        "Physics/Gravity": 1 if is_water else 9.81,
        "Initial condition/Expression": "; ".join(f"{value} + {noise}" for value, noise in zip(state, NOISE)),
        "Discretization/Degree": degree,
        "Limiter/Type": "none",
        **{name: value for name, value in more.items() if name != "slowness"},
    }
    run = Run(runs.write_case("noise.prm", settings), {"Output/Fields": "true"})
    start, middle, end = energies(run, dim, degree, velocity)
    assert run.summary["rejected_steps"] == 0, (dim, degree, velocity, more)
    # The mean of the noise stays, and may be all that is left, to the round-off of the state.
    assert middle < start and end < (1 + 1e-8) * middle, (dim, degree, velocity, more, start, middle, end)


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


def test_highest_degrees():
    schemes = [("tvd rk3", 1), ("rk4", 1), ("ssprk104", 4)]
    for flux, (dim, degree), (scheme, slowness), velocity in some(
        FLUXES, [(1, 7), (1, 8), (2, 8)], schemes, FLOWS[::2] + FLOWS[3:4]
    )[:: 1 if runs.FULL else 3]:
        more = {"Discretization/Flux": flux, "Time stepping/Scheme": scheme, "slowness": slowness}
        check(dim, degree, velocity, more)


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
