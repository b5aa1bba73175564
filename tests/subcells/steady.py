"""Flows with subcells that must come to rest."""

import numpy as np

import runs
from cases import run


def settle(case, places, variable):
    """The run, and by what share a variable has changed at some places during its last 100 steps."""
    result = run(case, {"Output/Probes": "; ".join(map(str, places))})
    last = [values[-100:] for name, values in result.table("probes.csv").items() if name.endswith(variable)]
    return result, np.ptp(last, axis=1).max() / np.max(last)


def test_standing_shocks():
    """The back pressure is Rankine and Hugoniot's, so the shock may stand anywhere."""
    for mach in (1.3, 3, 20):
        density, pressure = 2.4 * mach**2 / (0.4 * mach**2 + 2), (2.8 * mach**2 - 0.4) / 2.4
        ahead, behind = (1.4, mach, 1), (1.4 * density, mach / density, pressure)
        for degree, place in [(2, 0.5), (3, 0.512), (5, 0.531)] if runs.FULL else [(3, 0.512)]:
            case = {
                "Mesh/Cells": 20,
                "Discretization/Degree": degree,
                "Initial condition/Expression": "; ".join(
                    f"if(x < {place}, {a!r}, {b!r})" for a, b in zip(ahead, behind)
                ),
                "Boundary conditions/right/Type": "far field",
                "Boundary conditions/right/Expression": "; ".join(map(repr, behind)),
            }
            result, change = settle({**case, "End time": 60 / mach}, np.arange(0.45, 0.7, 0.007), "density")
            means = result.means()
            print(mach, degree, change)
            assert change < 1e-10, (mach, degree, change)
            assert abs(means["density"][-1] / behind[0] - 1) < 1e-6 and abs(means["density"][8] - 1.4) < 1e-6


def test_a_transcritical_bump():
    """SWASHES' flow without a shock is critical on the crest, and has one discharge and one head."""
    case = {
        "Equation": "shallow water",
        "End time": 200,
        "Mesh/Upper corner": 25,
        "Physics/Bottom elevation": "max(0, 0.2 - 0.05*(x - 10)^2)",
        "Initial condition/Expression": "0.66 - bottom; 0",
        "Boundary conditions/left/Type": "inlet",
        "Boundary conditions/left/Expression": "0.66; 1.53/0.66",
        "Boundary conditions/right/Type": "pressure outlet",
        "Boundary conditions/right/Expression": 0.66,
    }
    meshes = [(k, n) for k in (2, 3, 4) for n in (25, 50, 100, 200)] if runs.FULL else [(3, 50)]
    for degree, cells in meshes:
        more = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        result, change = settle({**case, **more}, [5, *np.arange(7.9, 13, 0.3), 20], "depth")
        means = result.means()
        error = abs(means["discharge_x"] / 1.53 - 1).max()
        print(degree, cells, change, error, means["depth"][-1])
        assert change < 1e-10 and error < 1e-10 and abs(means["depth"][-1] - 0.405781) < 1e-6, (degree, cells)


def test_a_hydraulic_jump_behind_a_bump():
    """SWASHES' transcritical flow with a shock (Delestre and others, 2013), which stands at x = 11.67.

    On some meshes of fewer than 100 cells the jump keeps trembling.
    """
    case = {
        "Equation": "shallow water",
        "End time": 1200,
        "Mesh/Upper corner": 25,
        "Physics/Bottom elevation": "max(0, 0.2 - 0.05*(x - 10)^2)",
        "Initial condition/Expression": "0.33 - bottom; 0",
        "Boundary conditions/left/Type": "inlet",
        "Boundary conditions/left/Variables": "conserved",
        "Boundary conditions/left/Expression": "0.4137; 0.18",
        "Boundary conditions/right/Type": "pressure outlet",
        "Boundary conditions/right/Expression": 0.33,
    }
    fine = [(3, n) for n in (100, 110, 120, 125, 150, 160, 175, 200, 250, 300, 350, 400)]
    for degree, cells in [(2, 40), (2, 100), (3, 50), (3, 63), *fine] if runs.FULL else [(2, 40)]:
        more = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        if cells == 300:  # There the last ripple fades slowly.
            more["End time"] = 3000
        result, change = settle({**case, **more}, [5, 10, *np.arange(11.5, 12, 0.05), 20], "depth")
        profile = result.table("profile.csv")
        jump = profile["x"][(profile["x"] > 11) & (profile["depth"] > 0.17)][0]
        print(degree, cells, change, jump, profile["depth"][0])
        assert change < 1e-10 and abs(jump - 11.67) < 0.15, (degree, cells)
        assert abs(profile["depth"][0] - 0.4137) < 2e-3 and abs(profile["discharge_x"][-1] - 0.18) < 1e-6


def test_a_bubble_stays_at_rest():
    """The faint rim of the interface reaches the polynomials, where a split flux turns it into sound."""
    case = {
        "Dimension": 2,
        "End time": 1e-3,
        "Mesh/Cells": 20 if runs.FULL else 10,
        "Initial condition/Expression": "if((x-0.5)^2 + (y-0.5)^2 < 0.04, 0.166, 1.204); 0; 0; 101325",
        "Boundary conditions/Default": "wall",
    }
    for flux, largest in [("steger warming", 1e-5), ("hllc", 1e-9)]:
        result = run(case, {"Discretization/Flux": flux})
        means = result.means()
        speed = (np.hypot(means["momentum_x"], means["momentum_y"]) / means["density"]).max()
        print(flux, speed)
        assert speed < largest and "Warning" not in result.stderr, flux


def test_a_cylinder_at_mach_20():
    """A carbuncle would spoil Rayleigh's pitot pressure, and push the shock beyond Billig's distance.

    The waves of the start take until t = 1 to die down, which only the full test waits for.
    """
    end_time, tolerance = (2, 0.02) if runs.FULL else (0.35, 0.05)
    stream = "1.4; -20; 0; 1"
    result = run(
        "euler/cylinder.prm",
        {
            "End time": end_time,
            "Mesh/Generator arguments": "0, 0 : 1 : 3 : 6 : true",
            "Mesh/Global refinements": 3,
            "Adaptivity/Levels": 0,
            "Initial condition/Expression": stream,
            "Boundary conditions/stream/Expression": stream,
            "Output/Lines": "1, 0, 2, 0",
        },
    )
    line = result.table("line1.csv")
    line = {name: values[line["time"] == end_time] for name, values in line.items()}
    pitot = (2.4**2 * 400 / (5.6 * 400 - 0.8)) ** 3.5 * (2.8 * 400 - 0.4) / 2.4
    distance = line["distance"][line["density"] > 4.8].max()
    print(line["pressure"][0] / pitot, distance)
    assert abs(line["pressure"][0] / pitot - 1) < tolerance
    assert abs(distance - 0.386 * np.exp(4.67 / 400)) < 2 * tolerance
    assert not runs.FULL or line["velocity_x"][1:].max() < 0


runs.main(globals())
