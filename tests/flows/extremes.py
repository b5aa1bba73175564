"""Problems with vacuum, cold gas and high Mach numbers, all with the default settings."""

import meshio
import numpy as np

import runs
from runs import Run
from tubes import random_tube, tube

DEGREES = (1, 2, 3, 4)
MEANS = {"Output/Cell means": "true"}


def survives(case, degree, settings, kept=()):
    run = Run(case, {"Discretization/Degree": degree, **settings})
    assert min(run.summary["minima"].values()) > 0, (case, degree)
    for name in kept:
        assert run.drift(name) < 1e-12, (case, degree, name, run.drift(name))
    return run


def check_balance(run, left, right, gamma=1.4):
    """While no wave has reached an end, the totals change by the fluxes of the two states."""

    def flux(density, velocity, pressure):
        energy = pressure / (gamma - 1) + density * velocity**2 / 2
        return np.array(
            [density * velocity, density * velocity**2 + pressure, (energy + pressure) * velocity]
        )

    summary = run.summary
    for name, inflow, outflow in zip(("density", "momentum_x", "energy"), flux(*left), flux(*right)):
        total = summary["totals"][name]
        size = abs(total["initial"]) + summary["time"] * (abs(inflow) + abs(outflow))
        assert (
            abs(total["final"] - total["initial"] - summary["time"] * (inflow - outflow)) < 1e-11 * size
        ), name


def test_tubes():
    for name, left, right, end_time, gamma in [
        ("LeBlanc", (1, 0, 0.2 / 3), (1e-3, 0, 2e-10 / 3), 0.7, 5 / 3),
        ("vacuum", (7, -1, 0.2), (7, 1, 0.2), 0.5, 1.4),
        ("Toro 1", (1, 0.75, 1), (0.125, 0, 0.1), 0.25, 1.4),
        ("Toro 2", (1, -2, 0.4), (1, 2, 0.4), 0.2, 1.4),
        ("Toro 3", (1, 0, 1000), (1, 0, 0.01), 0.015, 1.4),
        ("Toro 4", (5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.095), 0.05, 1.4),
        ("Toro 5", (1, -19.59745, 1000), (1, -19.59745, 0.01), 0.01, 1.4),
        ("planar Noh", (1, 1, 1e-6), (1, -1, 1e-6), 1, 5 / 3),
    ]:
        for degree in DEGREES if runs.FULL else (1, 2, 3):
            errors = []
            for cells in (100, 400):
                run = survives(
                    "euler/sod.prm", degree, {**tube(left, right, end_time, gamma), "Mesh/Cells": cells}
                )
                errors.append(run.error())
            check_balance(run, left, right, gamma)
            print(name, degree, errors, run.summary["steps"], run.summary["rejected_steps"])
            assert errors[1] < 0.7 * errors[0], (name, degree, errors)


def test_blast_waves():
    for degree in DEGREES:
        survives("euler/blast_waves.prm", degree, {"Mesh/Cells": 200}, ("density", "energy"))


def sedov_density(dim, shock_radius, radii, gamma=1.4):
    """Sedov's similarity solution in a gas of density 1, with the scaled velocity v as its parameter."""
    n, g = dim + 2, gamma
    v = 2 / (n * g) + (4 / (n * (g + 1)) - 2 / (n * g)) * np.geomspace(1e-14, 1, 4000)
    a2 = (1 - g) / (2 * (g - 1) + dim)
    a1 = n * g / (2 + dim * (g - 1)) * (2 * dim * (2 - g) / (g * n * n) - a2)
    inner = (g + 1) / (g - 1) * (n * g * v / 2 - 1)
    middle = n * (g + 1) / (n * (g + 1) - 2 * (2 + dim * (g - 1))) * (1 - (2 + dim * (g - 1)) * v / 2)
    outer = (g + 1) / (g - 1) * (1 - n * v / 2)
    radius = (n * (g + 1) * v / 4) ** (-2 / n) * inner**-a2 * middle**-a1
    density = inner ** (dim / (2 * (g - 1) + dim)) * middle ** (a1 * n / (2 - g)) * outer ** (2 / (g - 2))
    return np.interp(radii / shock_radius, radius, density * (g + 1) / (g - 1), right=1)


def test_sedov():
    for dim, width, shock_radius, sizes in [(1, 4, 1.4377, (100, 200)), (2, 1.2, 1.0, (12, 24))]:
        for degree in DEGREES:
            errors = []
            for cells in sizes:
                cells *= 2 if runs.FULL else 1
                run = survives(
                    f"euler/sedov_{dim}d.prm",
                    degree,
                    {"Mesh/Cells": cells, "Constants": f"r = {width / cells}", **MEANS},
                    ("density", "energy"),
                )
                means = run.means()
                exact = sedov_density(dim, shock_radius, np.hypot(means["x"], means.get("y", 0)))
                errors.append(np.abs(means["density"] - exact).mean())
            print("Sedov", dim, degree, errors, run.summary["steps"], run.summary["rejected_steps"])
            assert errors[1] < 0.85 * errors[0], (dim, degree, errors)


def test_a_blast_wave_does_not_run_ahead():
    """On 15 cells a side release 1.0 has errors of 0.114 and 0.123 against the exact cell means."""
    width = 1.2 / 15
    offsets = width * ((np.arange(12) + 0.5) / 12 - 0.5)
    for degree, released in [(2, 0.114), (3, 0.123)]:
        settings = {"Mesh/Cells": 15, "Constants": f"r = {width}", **MEANS}
        means = survives("euler/sedov_2d.prm", degree, settings).means()
        radii = np.hypot(means["x"][:, None, None] + offsets[:, None], means["y"][:, None, None] + offsets)
        error = np.abs(means["density"] - sedov_density(2, 1.0, radii).mean(axis=(1, 2))).mean()
        print(degree, error)
        assert error < 1.1 * released, (degree, error)


def test_noh():
    for degree in DEGREES:
        errors = [survives("euler/noh.prm", degree, {"Mesh/Cells": cells}).error() for cells in (10, 20)]
        print("Noh", degree, errors)
        assert errors[1] < 0.8 * errors[0], (degree, errors)


def test_jet():
    """In a closed box the mass grows by what the nozzle lets in."""
    closed = {
        "Boundary conditions/Default": "wall",
        "Boundary conditions/left/Where": "y < 0.05",
        "Mesh/Cells": "80, 20" if runs.FULL else "40, 10",
    }
    for degree in DEGREES:
        run = survives("euler/jet.prm", degree, closed)
        mass = run.summary["totals"]["density"]
        print("jet", degree, mass, run.summary["steps"], run.summary["rejected_steps"])
        assert abs((mass["final"] - mass["initial"]) / (5 * 800 * 0.05 * 0.001) - 1) < 0.01


def test_diffraction():
    """The inflow is supersonic, and the other sides are closed."""
    for degree in DEGREES:
        run = survives(
            "euler/diffraction.prm",
            degree,
            {"Mesh/Cells": "52, 44" if runs.FULL else "26, 22", "Boundary conditions/Default": "wall"},
        )
        mass = run.summary["totals"]["density"]
        print("diffraction", degree, mass, run.summary["steps"], run.summary["rejected_steps"])
        assert abs((mass["final"] - mass["initial"]) / (7.041133 * 4.077947 * 5 * 2.3) - 1) < 1e-3


def test_random_riemann_problems():
    random = np.random.default_rng(2026)
    worst = 0
    for _ in range(200 if runs.FULL else 30):
        states = random_tube(random)
        run = survives(
            "euler/sod.prm", int(random.integers(1, 5)), {**states, "Mesh/Cells": 400}
        )
        exact = run.table("profile.csv")
        for name in ("density", "energy"):
            error = run.error("L1", name) / (2 * exact["exact_" + name].mean())
            worst = max(worst, error)
            assert error < 0.05, (states, name, error)
    print("largest relative error", worst)


def test_quirks_duct():
    """A Mach 6 shock in a duct with one perturbed row stays plane under the split fluxes."""
    ahead = "1.4*(1 + 1e-3*(abs(y - 8.5) < 0.5))"
    state = f"if(x<8, 7.37561, {ahead}); if(x<8, 4.86111, 0); 0; if(x<8, 41.8333, 1)"
    for flux in ("steger warming", "van leer", "ausm", "local lax friedrichs"):
        means = Run(
            runs.write_case(
                "duct.prm",
                {
                    "Dimension": 2,
                    "End time": 16,
                    "Mesh/Upper corner": "128, 16",
                    "Mesh/Cells": "128, 16",
                    **MEANS,
                    "Initial condition/Expression": state,
                    "Boundary conditions/sides/Boundary": "bottom, top",
                    "Boundary conditions/sides/Type": "wall",
                    "Discretization/Flux": flux,
                    "Discretization/Degree": 3 if runs.FULL else 1,
                },
            )
        ).means()
        across = np.abs(means["momentum_y"] / means["density"]).max()
        print(flux, across)
        assert across < 0.02, flux


def test_square_wave_stays_in_bounds():
    for shape, degree in [("box", 2), ("box", 3), ("box", 5), ("triangle", 2)]:
        run = Run(
            "advection/square_wave.prm",
            {
                "Mesh/Cells": 14,
                "End time": 0.3,
                "Output/Fields": "true",
                "Output/Interval": 0.1,
                "Mesh/Cell shape": shape,
                "Discretization/Degree": degree,
            },
        )
        frames = sorted(run.directory.glob("*.vtu"))
        assert len(frames) == 4
        for frame in frames:
            values = meshio.read(frame).point_data["u"]
            assert -1e-13 < values.min() and 0.99 < values.max() < 1 + 1e-13, (shape, degree, frame)


def test_velocity_that_starts_at_zero():
    for velocity in [
        {"Physics/Velocity": "2*t"},
        {"Physics/Velocity": "1", "Physics/Velocity time factor": "2*t"},
    ]:
        run = Run(
            runs.write_case(
                "start.prm",
                {
                    "Equation": "advection",
                    "End time": 1,
                    "Mesh/Cells": 40,
                    "Mesh/Periodic": "x",
                    **velocity,
                    "Initial condition/Expression": "sin(2*pi*x)",
                    "Exact solution/Expression": "sin(2*pi*(x - t^2))",
                },
            )
        )
        print(run.error("L2"))
        assert run.error("L2") < 1e-5


runs.main(globals())
