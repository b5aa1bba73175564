"""What the defaults give on the classical shock problems and on smooth flows.

The figures to meet, within 10%, are those of an independent solver with the same method.
"""

import numpy as np

import runs
from runs import Run


def overshoot(run, variable):
    """How far the cell means leave the range of the exact solution, as a share of that range."""
    exact, means = run.table("profile.csv")["exact_" + variable], run.means()[variable]
    return max(means.max() - exact.max(), exact.min() - means.min(), 0) / np.ptp(exact)


def polynomials(run, variable, degree=3):
    """The solution of a uniform 1D run as a function, from the points of profile.csv."""
    profile = run.table("profile.csv")
    values = profile[variable].reshape(run.summary["cells"], -1)
    coefficients = np.polyfit(np.linspace(0, 1, values.shape[1]), values.T, degree)

    def evaluate(x):
        cell, place = np.divmod((x - profile["x"][0]) / np.ptp(profile["x"]) * len(values), 1)
        return np.polyval(coefficients[:, cell.astype(int)], place)

    return evaluate, profile["x"][0], profile["x"][-1]


def distance(run, other, variable):
    first, start, end = polynomials(run, variable)
    second = polynomials(other, variable)[0]
    x = start + (end - start) * (np.arange(200000) + 0.5) / 200000
    return np.abs(first(x) - second(x)).mean() * (end - start)


def test_riemann_problems():
    for case, variable, error, excess in [
        ("euler/sod.prm", "density", 1.69e-3, 0.0013),
        ("euler/lax.prm", "density", 0.0296, 0.0073),
        ("shallow_water/dam_break.prm", "depth", 2.7e-3, 0.014),
    ]:
        run = Run(case)
        print(case, run.error(), overshoot(run, variable))
        assert run.error() < 1.1 * error and overshoot(run, variable) < 1.1 * excess, case


def test_interacting_waves():
    """The figures are against 4000 cells. The suite takes 2000, which are closer, and so gets no 10%."""
    for case, settings, error in [
        ("euler/shu_osher.prm", {}, 0.144),
        ("euler/blast_waves.prm", {"End time": 0.026}, 0.035),
    ]:
        run = Run(case, settings)
        fine = Run(case, {**settings, "Mesh/Cells": 4000 if runs.FULL else 2000})
        measured = distance(run, fine, "density")
        print(case, measured)
        assert measured < (1.1 if runs.FULL else 1) * error, case
        assert run.means()["density"].max() < 1.0001 * fine.table("profile.csv")["density"].max(), case


def test_weak_shocks_hardly_ring():
    """The exact energy stays between its two initial values."""
    for jump, degree in [(0.3, 3), (0.03, 3), (0.03, 4)]:
        settings = {
            "Dimension": 1,
            "End time": 0.2,
            "Mesh/Cells": 150,
            "Discretization/Degree": degree,
            "Initial condition/Expression": f"1 + {jump}*(x < 0.5); 0; 1 + {jump}*(x < 0.5)",
        }
        means = Run(runs.write_case("weak.prm", settings)).means()["energy"] * 0.4
        excess = max(means.max() - 1 - jump, 1 - means.min()) / jump
        print(jump, degree, excess)
        assert excess < 0.01, (jump, degree)


def test_a_standing_shock_has_no_spike():
    for degree, cells in [(3, 20), (5, 20), (3, 100)]:
        run = Run("burgers/sine.prm", {"Discretization/Degree": degree, "Mesh/Cells": cells})
        profile = run.table("profile.csv")
        excess = (profile["u"].max() - profile["exact_u"].max()) / np.ptp(profile["exact_u"])
        print(degree, cells, excess)
        assert excess < 0.02, (degree, cells)


def test_a_heavy_body_leaves_no_hole_in_the_light_gas():
    """The lines pass through the corners of cells, where a limited polynomial is lowest."""
    heights = np.arange(5, 20) / 20 + 1e-9
    settings = {
        "Dimension": 2,
        "End time": 0.15,
        "Mesh/Cells": 20,
        "Mesh/Periodic": "x, y",
        "Output/Lines": "; ".join(f"0, {y}, 1, {y}" for y in heights),
    }
    for degree, heavy, floor in [(1, 8, 0.9), (2, 8, 0.9), (3, 8, 0.9), (3, 100, 0.7)]:
        body = f"if((x - 0.4)^2 + 2*(y - 0.5)^2 < 0.06, {heavy}, 1); 0.8; 0.6; 1"
        more = {"Initial condition/Expression": body, "Discretization/Degree": degree}
        run = Run(runs.write_case("body.prm", {**settings, **more}))
        lines = [runs.table(path) for path in run.directory.glob("line*.csv")]
        least = min(line["density"][line["time"] > 0].min() for line in lines)
        print(degree, heavy, least)
        assert least > floor, (degree, heavy)


def density_wave(dim, degree, cells, more=None):
    phase = " + ".join("xyz"[:dim]) + f" - {sum([0.7, -0.3, 0.4][:dim])}*t"
    state = "; ".join([f"1 + 0.2*cos(2*pi*({phase}))", *["0.7", "-0.3", "0.4"][:dim], "1"])
    settings = {
        "Dimension": dim,
        "End time": 0.1,
        "Mesh/Cells": cells,
        "Mesh/Periodic": ", ".join("xyz"[:dim]),
        "Initial condition/Expression": state,
        "Exact solution/Expression": state,
        "Discretization/Degree": degree,
    }
    return Run(runs.write_case("wave.prm", {**settings, **(more or {})}))


def test_smooth_flow_keeps_its_order_with_the_limiter():
    for dim, degree in [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (2, 2), (2, 3)]:
        errors = [density_wave(dim, degree, cells).error("L2") for cells in (32, 64)]
        print(dim, degree, runs.orders(errors))
        assert runs.orders(errors)[0] > degree + 0.8, (dim, degree, errors)
    errors = [
        Run("euler/vortex.prm", {"Mesh/Cells": cells, "End time": 0.2}).error("L2") for cells in (40, 80)
    ]
    print("vortex", errors, runs.orders(errors))
    assert runs.orders(errors)[0] > 3.7, errors


def test_a_coarse_but_resolved_vortex_is_left_alone():
    for degree, cells in [(3, 32), (5, 24)]:
        settings = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        limited, free = (
            Run("euler/vortex.prm", {**settings, "Limiter/Type": name}).error("L2")
            for name in ("is l2", "none")
        )
        assert limited < 1.1 * free, (degree, limited, free)


def test_order_in_three_dimensions():
    for degree in (1, 2, 3):
        errors = [density_wave(3, degree, cells, {"Limiter/Type": "none"}).error("L2") for cells in (6, 12)]
        print(degree, runs.orders(errors))
        assert runs.orders(errors)[0] > degree + 0.8, (degree, errors)


runs.main(globals())
