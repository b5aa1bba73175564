"""Shallow water on subcells: lakes at rest, shores and sheets."""

import numpy as np

import runs
from cases import DISK, by_default, run

BOTTOMS = {
    "step": "0.7*(r2 < 0.07)",
    "island": "1.6*exp(-20*r2)",
    "cliff": "1.5*(r2 < 0.07)",
    "shelf a hair below the surface": "min(1 - 1e-9, 2*exp(-20*r2))",
    "rough ground": "0.8 + 0.3*sin(47*x)*cos(90*r2) + 0.2*(sin(31*r2) > 0)",
}


def lake(dim, bottom, wave=0):
    return {
        "Dimension": dim,
        "Equation": "shallow water",
        "End time": 0.15,
        "Physics/Bottom elevation": bottom.replace(
            "r2", "((x - 0.47)^2 + (y - 0.52)^2)" if dim == 2 else "(x - 0.47)^2"
        ),
        "Mesh/Cells": 50 if dim == 1 else 9,
        "Initial condition/Expression": f"max(0, 1 + {wave}*(x < 0.2) - bottom)" + "; 0" * dim,
        "Boundary conditions/Default": "wall",
    }


def test_lakes_stay_at_rest():
    cases = [
        (lake(dim, bottom), {"Discretization/Degree": degree})
        for bottom in BOTTOMS.values()
        for dim, degree in [(1, 1), (1, 4), (2, 2)]
    ]
    disk = {key: value for key, value in lake(2, BOTTOMS["island"]).items() if key != "Mesh/Cells"}
    cases += [
        (disk, {**DISK, "Mesh/Global refinements": 1}),
        (lake(2, BOTTOMS["island"]), {"Boundary conditions/Default": "outflow"}),
        (lake(2, BOTTOMS["cliff"]), {"Adaptivity/Levels": 2, "Mesh/Cells": 5, "Discretization/Degree": 1}),
        (lake(1, BOTTOMS["rough ground"]), {"Adaptivity/Levels": 3, "Mesh/Cells": 10}),
    ]
    for case, more in cases:
        result = run(case, more)
        discharge = max(abs(values).max() for name, values in result.means().items() if "discharge" in name)
        print(case["Physics/Bottom elevation"], more, discharge, result.summary["troubled_fraction"])
        assert discharge < 1e-12 and result.drift("depth") < 1e-13, (case, more)


def test_a_wave_on_rough_ground():
    """No water outruns its fall from the highest surface, so no film sets the step."""
    for dim, more in [(1, {"End time": 2}), (2, {"Adaptivity/Levels": 1, "Mesh/Cells": 6, "End time": 0.3})]:
        case = {**lake(dim, BOTTOMS["rough ground"], 0.4), "Discretization/Degree": 2, **more}
        one, other = run(case), run(case, ranks=3)
        steps = one.table("history.csv")["step_size"][1:-1]
        print(one.summary["steps"], one.summary["rejected_steps"], steps.min(), steps.max())
        assert one.drift("depth") < 1e-12 and one.summary["minima"]["depth"] >= 0
        assert np.array_equal(one.means()["depth"], other.means()["depth"])
        assert steps.min() > 0.2 * steps.max()


def test_sharing_out_a_fixed_mesh_changes_nothing():
    periodic = {"Limiter/Type": "subcells", "Mesh/Periodic": "y", "Physics/Bottom elevation": "130 - x/100"}
    for more in ({}, periodic):
        settings = {"End time": 40, "Output/Cell means": "true", **more}
        one, three = (runs.Run("shallow_water/valley.prm", settings, ranks=ranks) for ranks in (1, 3))
        assert three.summary["phase_seconds"]["adaptation"] > 0, "the cells were never shared out anew"
        assert all(np.array_equal(values, three.means()[name]) for name, values in one.means().items())


def test_limiters_of_open_water_do_not_depend_on_the_ranks():
    """Some look at the whole mesh, where the rows of shores and of dry land are not up to date."""
    for name in ("oedg", "simple weno"):
        settings = {"End time": 5, "Output/Cell means": "true", "Limiter/Type": name}
        one, two = (runs.Run("shallow_water/valley.prm", settings, ranks=ranks).means() for ranks in (1, 2))
        assert all(np.array_equal(one[column], two[column]) for column in one), name


def test_moving_shores():
    for case, sizes in [("shallow_water/ritter.prm", (50, 200)), ("shallow_water/thacker.prm", (8, 16))]:
        results = [run(case, {"Mesh/Cells": cells}) for cells in sizes]
        errors = [result.error() for result in results]
        default = by_default(case, {"Mesh/Cells": sizes[1]})
        print(case, errors, default.error())
        assert errors[1] < errors[0] * sizes[0] / sizes[1] * 1.3
        # Over a bottom the default has its shores on subcells too.
        assert errors[1] < (1.01 if "thacker" in case else 0.5) * default.error()
        assert all(r.summary["minima"]["depth"] >= 0 and r.drift("depth") < 1e-12 for r in results)


def test_a_sheet_slides_down_a_slope():
    """Far thinner than the bottom falls in a subcell, it gains speed at g times the slope."""
    means = run(
        {
            "Equation": "shallow water",
            "End time": 2,
            "Mesh/Upper corner": 100,
            "Mesh/Cells": 20,
            "Physics/Bottom elevation": "10 - 0.1*x",
            "Initial condition/Expression": "0.01; 0",
        }
    ).means()
    assert abs(means["discharge_x"][5:15] / means["depth"][5:15] / (9.81 * 0.1 * 2) - 1).max() < 1e-6


def test_a_gauge_at_the_shore():
    case = {**lake(1, "2*x + 0.3*x^2"), "Mesh/Cells": 5, "Output/Probes": "0.41; 0.43; 0.45"}
    probes = run(case).table("probes.csv")
    assert all(abs(probes[f"probe{i}_surface"] - 1).max() < 1e-12 for i in (1, 2, 3))


runs.main(globals())
