"""Shores, dykes and thin sheets, with the default limiter."""

import numpy as np

import runs
from water import G, flood, rough_ground, side

SQUARE = {"Mesh/Upper corner": "100, 100", "Mesh/Cells": 10}


def test_gauges_at_a_shore_read_the_lake():
    beach = {"End time": 10, "Mesh/Cells": 10, "Physics/Bottom elevation": "0.1*x - 5.7"}
    line = {**beach, "Mesh/Upper corner": 100, "Output/Probes": "51; 53"}
    plane = {**beach, **SQUARE, "Output/Probes": "51, 41; 53, 41"}
    for run in (flood(line), flood(plane, 2), flood({**plane, "Mesh/Cell shape": "triangle"}, 2)):
        for probe in ("probe1", "probe2"):
            assert np.abs(run.table("probes.csv")[f"{probe}_surface"]).max() < 1e-10
    assert "counts as level" in run.stderr


def test_a_dyke_holds():
    """Its flanks are one cell wide each, along an axis or askew."""
    for dimension, across, degree in ((1, "x", 1), (1, "x", 3), (1, "x", 6), (2, "(0.8*x + 0.6*y - 20)", 2)):
        run = flood(
            {
                **({"Mesh/Upper corner": 100} if dimension == 1 else SQUARE),
                "Mesh/Cells": 20,
                "End time": 60,
                "Discretization/Degree": degree,
                "Physics/Bottom elevation": f"3*max(0, 1 - abs({across} - 50)/5)",
                "Initial condition/Expression": f"{across} < 50 ? max(0, 2 - bottom) : 0" + "; 0" * dimension,
            },
            dimension,
        )
        means = run.means()
        beyond = eval(across, {}, means) > 53
        assert means["depth"][beyond].max() == 0
        assert np.abs(means["discharge_x"]).max() < 1e-12


def test_a_sheet_feels_the_slope():
    """The bottom drops by 25 times the depth in a cell."""
    stream = "0.01; 9.81*0.05*t"
    for degree, tolerance in ((0, 0.03), (1, 1e-10), (3, 1e-10)):
        means = flood(
            {
                "End time": 4,
                "Mesh/Upper corner": 100,
                "Mesh/Cells": 20,
                "Discretization/Degree": degree,
                "Physics/Bottom elevation": "0.05*(100 - x)",
                "Initial condition/Expression": "0.01; 0",
                **side("left", "prescribed", stream),
                **side("right", "prescribed", stream),
            }
        ).means()
        speeds = means["discharge_x"] / means["depth"]
        assert np.abs(speeds[8:-3] / (G * 0.05 * 4) - 1).max() < tolerance


def test_a_lake_with_islands_rests():
    for seed, degree in enumerate((1, 2, 3)):
        run = flood(
            {
                **SQUARE,
                "End time": 5,
                "Discretization/Degree": degree,
                "Adaptivity/Levels": 2,
                "Physics/Bottom elevation": rough_ground(seed) + " - 0.2*max(0, 70 - x)",
                "Physics/Manning": 0.03,
                **side("left", "water level", "0"),
                **side("top", "outflow"),
            },
            2,
        )
        means = run.means()
        assert len(set(means["volume"])) > 1 and means["depth"].min() == 0
        assert np.hypot(means["discharge_x"], means["discharge_y"]).max() < 1e-12


def test_adaptivity_follows_a_small_wave():
    """Half of a hump of 0.5 runs over an ocean 4000 deep, far from a shelf, a beach or a mountain lake."""
    for coast, lake in (("3900", "0"), ("4500", "0"), ("4500 - 500*(x > 990e3)*(x < 996e3)", "50")):
        run = flood(
            {
                "End time": 3000,
                "Mesh/Upper corner": 1e6,
                "Mesh/Cells": 50,
                "Adaptivity/Levels": 3,
                "Physics/Bottom elevation": f"-4000 + ({coast})*max(0, (x - 800e3)/200e3)",
                "Initial condition/Expression": "max(0, 0.5*exp(-((x - 100e3)/10e3)^2) - bottom + "
                f"{lake}*(x > 990e3)); 0",
            }
        )
        profile = run.table("profile.csv")
        assert abs(profile["surface"][abs(profile["x"] - 694e3) < 30e3].max() - 0.25) < 0.005


def test_a_flood_in_steep_streets():
    """Nothing is faster than a fall from the top of the town, and roofs stay dry."""
    blocks = "3*(sin(2*pi*x/25) > 0.1)*(sin(2*pi*y/25) > 0.1)"
    for degree in (1, 2):
        run = flood(
            {
                **SQUARE,
                "Mesh/Cells": 40 if runs.FULL else 18,
                "End time": 60,
                "Discretization/Degree": degree,
                "Physics/Bottom elevation": f"0.08*(100 - x) + {blocks}",
                "Physics/Manning": 0.02,
                **side("left", "discharge", "20"),
                **side("right", "free outfall"),
                "Output/Sides": "right",
            },
            2,
        )
        means, steps = run.means(), run.table("history.csv")["step_size"]
        wet = means["depth"] > 0
        assert (np.hypot(means["discharge_x"], means["discharge_y"])[wet] / means["depth"][wet]).max() < 6
        assert steps[5:-1].min() > 0.3 * np.median(steps) and run.summary["rejected_steps"] < 10
        assert run.summary["sides"]["right"]["flow"]["depth"] > 10


def test_ranks_agree_on_a_flood():
    settings = {
        **SQUARE,
        "End time": 15,
        "Discretization/Degree": 2,
        "Adaptivity/Levels": 1,
        "Physics/Bottom elevation": rough_ground(7) + " + 0.02*x - 0.7",
        "Physics/Manning": "0.02 + 0.0002*y",
        "Inflow/spring/Where": "(x - 80)^2 + (y - 50)^2 < 30",
        "Inflow/spring/Discharge": "3",
        **side("left", "discharge", "100"),
    }
    one, three = (flood(settings, 2, ranks=ranks).means() for ranks in (1, 3))
    assert all(np.array_equal(one[name], three[name]) for name in one)


runs.main(globals())
