"""Manning's friction, against uniform flows, MacDonald's channels and the kinematic wave."""

import numpy as np

import runs
from water import G, flood, side


def test_uniform_flow_is_exact():
    """From smooth and deep to rough and thin, on polynomials and on subcells, with the default outflow."""
    for manning, depth, slope in ((0.02, 0.31, 0.02), (0.1, 0.3, 5e-4), (0.4, 1e-3, 0.05), (0.01, 20, 1e-4)):
        speed = depth ** (2 / 3) * np.sqrt(slope) / manning
        means = flood(
            {
                "End time": 600,
                "Mesh/Upper corner": 1000,
                "Mesh/Cells": 20,
                "Physics/Bottom elevation": f"{slope}*(1000 - x)",
                "Physics/Manning": manning,
                "Initial condition/Expression": f"{depth}; {speed}",
                **side("left", "inlet", f"{depth}; {speed}"),
                **side("right", "outflow"),
            }
        ).means()
        assert np.abs(means["depth"] / depth - 1).max() < 1e-8
        assert np.abs(means["discharge_x"] / (depth * speed) - 1).max() < 1e-8


def test_a_slow_flow_finds_its_speed():
    """Friction acts within a small part of a step, whether it is Manning's or typed as a source."""
    speed = 0.3 ** (2 / 3) * np.sqrt(5e-4) / 0.1
    plain = {
        "End time": 40000,
        "Mesh/Upper corner": 10000,
        "Mesh/Cells": 20,
        "Physics/Bottom elevation": "0.0005*(10000 - x)",
        "Initial condition/Expression": f"0.3; {0.9 * speed}",
        **side("left", "discharge", 0.3 * speed),
        **side("right", "water level", "0.3"),
    }
    typed = "0; -9.81*0.1^2*velocity_x*abs(velocity_x)/depth^(1/3)"
    for friction in ({"Physics/Manning": 0.1}, {"Physics/Source": typed}):
        means = flood({**plain, **friction}).means()
        assert np.abs(means["depth"] / 0.3 - 1).max() < 1e-3
        assert np.abs(means["discharge_x"] / (0.3 * speed) - 1).max() < 1e-3


def test_a_stream_slows_down():
    """On level ground 1 / speed grows at the rate g n² / h^(4/3), in any direction and on any cells."""
    for manning, tolerance in ((0.03, 1e-6), (3, 0.02)):
        for mesh in ({}, {"Mesh/Cell shape": "triangle"}, {"Discretization/Back end": "matrix free"}):
            settings = {
                "End time": 100,
                "Mesh/Upper corner": "100, 100",
                "Mesh/Cells": 4,
                "Mesh/Periodic": "x, y",
                "Physics/Manning": manning,
                "Initial condition/Expression": "0.5; 0.6; -0.8",
            }
            means = flood({**settings, **mesh}, 2).means()
            speed = 1 / (1 + 100 * G * manning**2 / 0.5 ** (4 / 3))
            assert np.abs(means["discharge_y"] / (-0.4 * speed) - 1).max() < tolerance


def test_macdonald_channels_converge():
    """MacDonald, Baines, Nichols and Samuels, J. Hydraul. Eng. 123 (1997): the bottom follows from the depth.
    For h = h0 / (1 + a sin(kx))^(3/10) the friction slope n² q² / h^(10/3) has a closed integral."""
    for mean_depth, manning in ((1.2, 0.03), (0.45, 0.015)):
        depth = f"({mean_depth}/(1 + 0.4*sin(pi*x/250))^0.3)"
        loss = f"{(2 * manning) ** 2 / mean_depth ** (10 / 3)}*(x - 0.4*250/pi*cos(pi*x/250))"
        for degree in (1, 2, 3):
            channel = {
                "End time": 3000 if runs.FULL else 600,
                "Mesh/Upper corner": 1000,
                "Discretization/Degree": degree,
                "Physics/Bottom elevation": f"-{depth} - 2/9.81/{depth}^2 - {loss}",
                "Physics/Manning": manning,
                "Initial condition/Expression": f"{depth}; 2/{depth}",
                "Exact solution/Expression": f"{depth}; 2/{depth}",
                **side("left", "inlet", f"{depth}; 2/{depth}"),
                **side("right", "pressure outlet", depth),
            }
            errors = [flood({**channel, "Mesh/Cells": cells}).error() for cells in (100, 200)]
            print(f"depth {mean_depth}, degree {degree}: order {runs.orders(errors)[0]:.2f}")
            assert runs.orders(errors)[0] > degree + 0.7


def test_rain_on_a_plane():
    """The kinematic wave q = sqrt(S) / n · h^(5/3) rises as h = R t until all the rain runs off. A cell's
    bottom drops by over 50 times the greatest depth."""
    rain, slope, manning, length = 1e-5, 0.05, 0.03, 200
    for degree in (1, 3):
        run = flood(
            {
                "End time": 1500,
                "Mesh/Upper corner": length,
                "Mesh/Cells": 20,
                "Discretization/Degree": degree,
                "Physics/Bottom elevation": f"{slope}*({length} - x)",
                "Physics/Manning": manning,
                "Physics/Rain": rain,
                "Output/Sides": "right",
                **side("right", "free outfall"),
            }
        )
        table = run.table("sides.csv")
        time = table["time"] - table["step_size"] / 2
        exact = np.minimum(np.sqrt(slope) / manning * (rain * time) ** (5 / 3), rain * length)
        errors = np.abs(table["right_flow_depth"] - exact) / (rain * length)
        means = run.means()
        depths = (rain * means["x"] * manning / np.sqrt(slope)) ** 0.6
        print(
            f"degree {degree}: outflow {np.average(errors, weights=table['step_size']):.4f} on average, "
            f"{errors.max():.4f} at most, depth {np.abs(means['depth'] - depths).max() / depths.max():.4f}"
        )
        assert np.average(errors, weights=table["step_size"]) < 0.01
        assert np.abs(means["depth"] - depths).max() < 0.03 * depths.max()


def test_bad_roughness_is_refused():
    assert "not negative" in flood({"End time": 1, "Physics/Manning": "0.5 - x"}, status=2).messages[0]
    assert "shallow water" in runs.Run("euler/sod.prm", {"Physics/Manning": 0.1}, status=2).messages[0]


runs.main(globals())
