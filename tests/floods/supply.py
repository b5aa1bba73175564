"""Rain, infiltration, inflows, open sides, and the budget of them all."""

import numpy as np

import runs
from water import G, flood, rough_ground, side, unexplained

SQUARE = {"Mesh/Upper corner": "100, 100", "Mesh/Cells": 8, "Discretization/Degree": 2}


def test_a_pond_soaks_away():
    """It is 0.1 deep, so a wedge keeps a quarter of its water after 500, and a flat pond half of it."""
    for bottom, share in (("0.002*x - 0.1", 0.25), ("-0.1", 0.5)):
        for sink in ({"Physics/Rain": "-1e-4"}, {"Physics/Source": "-1e-4*(depth > 0); 0"}):
            pond = {"Mesh/Upper corner": 100, "Mesh/Cells": 20, "Physics/Bottom elevation": bottom}
            run = flood({**pond, **sink, "End time": 1200})
            history = run.table("history.csv")
            left = history["total_depth"] / history["total_depth"][0]
            assert abs(np.interp(500, history["time"], left) - share) < 0.005
            assert 0 <= left[-1] < 1e-12 and run.summary["steps"] < 500


def test_an_inflow_has_its_volume():
    """From half the domain down to a millimetre, on level and on rough ground."""
    places = ("x < 50", "(x - 33.3)^2 + (y - 61.7)^2 < 1e-6", "abs(x - 25) < 1e-3 && abs(y - 50) < 1e-3")
    grounds = ({}, {"Mesh/Cell shape": "triangle"}, {"Physics/Bottom elevation": rough_ground(1) + " + 5"})
    for where in places:
        for ground in grounds:
            well = {"Inflow/well/Where": where, "Inflow/well/Discharge": "0.3*t^2", "End time": 10}
            run = flood({**SQUARE, **ground, **well}, 2)
            assert abs(run.summary["totals"]["depth"]["final"] / 100 - 1) < 1e-12
            assert unexplained(run) < 1e-12
    nowhere = {**SQUARE, **well, "Inflow/well/Where": "x > 101"}
    assert "no place" in flood(nowhere, 2, status=2).messages[0]


def test_a_discharge_enters_a_dry_bed():
    """It enters at the critical depth, and runs on as Ritter's wave."""
    run = flood(
        {"End time": 60, "Mesh/Upper corner": 1000, "Mesh/Cells": 50, **side("left", "discharge", "1")}
    )
    assert abs(run.summary["totals"]["depth"]["final"] / 60 - 1) < 1e-12
    means = run.means()
    exact = np.maximum(3 * G ** (1 / 3) - means["x"] / 60, 0) ** 2 / (9 * G)
    assert np.abs(means["depth"] - exact).sum() < 0.05 * exact.sum()
    no_depth = {"End time": 1, **side("left", "inlet", "0; 1")}
    assert "discharge" in flood(no_depth, status=2).messages[0]


def test_a_discharge_keeps_to_the_valley():
    valley = {"Physics/Bottom elevation": "0.1*abs(y - 50) + 0.01*(100 - x)", "Physics/Manning": 0.03}
    run = flood({**SQUARE, **valley, "End time": 20, **side("left", "discharge", "2 + 0.1*t")}, 2)
    assert abs(run.summary["totals"]["depth"]["final"] / 60 - 1) < 1e-10
    means = run.means()
    assert means["depth"][abs(means["y"] - 50) > 25].max() == 0


def test_a_slow_tide_fills_a_basin():
    tide = side("left", "water level", "0.25 - 0.25*cos(pi*t/2000)")
    beach = {"Mesh/Upper corner": 100, "Mesh/Cells": 10, "Physics/Bottom elevation": "0.03*x - 2"}
    run = flood({**beach, **tide, "End time": 2000, "Physics/Manning": 0.03})
    assert abs(run.summary["totals"]["depth"]["final"] / (2.5**2 / 0.06) - 1) < 1e-3


def test_a_free_outfall_is_critical():
    """A lake runs over the edge with Ritter's discharge, 8/27 of depth times sound speed."""
    lake = {"End time": 10, "Mesh/Upper corner": 100, "Initial condition/Expression": "2; 0"}
    run = flood({**lake, **side("right", "free outfall"), "Output/Sides": "right"})
    assert abs(run.summary["sides"]["right"]["flow"]["depth"] / (8 / 27 * 2 * np.sqrt(2 * G)) - 1) < 2e-3


def test_the_budget_closes():
    everything = {
        **SQUARE,
        "End time": 12,
        "Adaptivity/Levels": 1,
        "Physics/Bottom elevation": rough_ground(3),
        "Physics/Manning": 0.03,
        "Physics/Rain": "1e-3*sin(x/20 + t/5)",
        "Inflow/pipe/Where": "abs(x - 70) < 3 && abs(y - 20) < 2",
        "Inflow/pipe/Discharge": "2",
        **side("left", "discharge", "10"),
        **side("right", "free outfall"),
        **side("top", "water level", "0.1*sin(t)"),
    }
    for ranks, change in (
        (2, {}),
        (1, {"Time stepping/Scheme": "tvd rk3", "Limiter/Type": "subcells"}),
        (1, {"Discretization/Back end": "matrix free"}),
        (1, {"Mesh/Symmetry": "axial", "Adaptivity/Levels": 0}),
    ):
        run = flood({**everything, **change}, 2, ranks=ranks)
        budget = run.summary["water_budget"]
        assert unexplained(run) < 1e-12 and abs(budget["inflow"] / 24 - 1) < 1e-10
        assert budget["rain"] > 0 > budget["infiltration"]


def test_the_budget_survives_resuming():
    storm = {
        **SQUARE,
        "Physics/Bottom elevation": rough_ground(4),
        "Physics/Rain": 1e-3,
        "Checkpoint/Steps": 5,
    }
    storm |= {"Physics/Manning": 0.03, **side("left", "free outfall")}
    flood({**storm, "End time": 3}, 2, output="storm", options=["--overwrite"])
    run = flood({**storm, "End time": 6}, 2, output="storm", options=["--resume"], ranks=2)
    assert unexplained(run) < 1e-12 and abs(run.summary["water_budget"]["rain"] / 60 - 1) < 1e-12


runs.main(globals())
