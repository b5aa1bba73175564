"""What subcells must not change: totals, bounds, uniform flow, and the result in any units or ranks."""

from pathlib import Path

import meshio
import numpy as np

import runs
from cases import DISK, run


def ball(dim):
    """A moving ball of dense, hot gas."""
    inside = " + ".join(f"({axis} - 0.47)^2" for axis in "xyz"[:dim]) + " < 0.05"
    state = "; ".join([f"if({inside}, 2, 0.5)", *["0.5", "-0.3", "0.2"][:dim], f"if({inside}, 5, 0.2)"])
    return {"Dimension": dim, "End time": 0.15, "Initial condition/Expression": state}


def difference(a, b):
    return max(abs(a[name] - b[name]).max() for name in a)


def test_totals_and_ranks():
    walls = {"Boundary conditions/Default": "wall"}
    meshes = Path(__file__).parent.parent / "adaptivity"
    corner = {"Initial condition/Expression": "1; 0; 0; if(x + y < 0.15, 9, 1)", "End time": 0.1}
    for dim, more in [
        (1, {"Mesh/Cells": 25, "Mesh/Periodic": "x", "Adaptivity/Levels": 2, "Time stepping/Scheme": "rk4"}),
        (2, {"Mesh/Cells": 11, "Mesh/Periodic": "x, y", "Discretization/Degree": 2}),
        (2, {"Mesh/Cells": 32, "Discretization/Degree": 2, **corner, **walls}),
        (2, {"Mesh/Cells": 4, "Adaptivity/Levels": 2, "Discretization/Degree": 2, **corner, **walls}),
        (2, {**DISK, "Adaptivity/Levels": 2, "Discretization/Degree": 2, **walls}),
        (2, {"Mesh/File": meshes / "skewed.msh", "Discretization/Degree": 1, **walls}),
        (
            3,
            {
                "Mesh/File": meshes / "twisted.msh",
                "Discretization/Degree": 1,
                "Adaptivity/Levels": 1,
                **walls,
            },
        ),
    ]:
        results = [run(ball(dim), more, ranks=ranks) for ranks in ((1, 2, 3) if runs.FULL else (1, 3))]
        for result in results:
            print(more, result.summary["troubled_fraction"], result.drift("density"), result.drift("energy"))
            assert result.summary["troubled_fraction"] > 0.01
            assert max(result.drift("density"), result.drift("energy")) < 1e-12, more
            assert difference(result.means(), results[0].means()) == 0, more


def test_a_uniform_flow_on_curved_cells():
    """A jump of the density brings subcells, and must leave the velocity and the pressure alone."""
    shell = {
        "Mesh/Generator": "hyper_shell",
        "Mesh/Generator arguments": "0.5, 0.5, 0.5 : 0.2 : 0.6 : 6 : false",
    }
    for dim, degree, mesh in [
        (2, 1, {**DISK, "Mesh/Global refinements": 2}),
        (2, 3, {**DISK, "Adaptivity/Levels": 2}),
        (3, 2, {**shell, "Mesh/Global refinements": 1}),
    ]:
        velocity = [0.8, -0.5, 0.3][:dim]
        state = "; ".join(map(str, ["if(x - 0.8*t < 0.31, 1, 1.5)", *velocity, 1]))
        settings = {
            "Dimension": dim,
            "End time": 0.05,
            "Discretization/Degree": degree,
            "Discretization/Flux": "hllc",
            "Initial condition/Expression": state,
            "Boundary conditions/all/Boundary": 0,
            "Boundary conditions/all/Type": "prescribed",
            "Boundary conditions/all/Expression": state,
        }
        result = run(settings, mesh)
        means = result.means()
        slip = max(
            abs(means[f"momentum_{axis}"] - v * means["density"]).max() for axis, v in zip("xyz", velocity)
        )
        pressure = 0.4 * (means["energy"] - means["density"] * np.dot(velocity, velocity) / 2)
        print(dim, degree, slip, abs(pressure - 1).max(), result.summary["troubled_fraction"])
        assert 0 < result.summary["troubled_fraction"] and max(slip, abs(pressure - 1).max()) < 1e-12


def test_a_scalar_stays_in_its_range():
    for degree, velocity in [(1, "1; 0"), (2, "4*y*(1 - y); 0.5"), (3, "1; 1")]:
        more = {
            "Mesh/Cells": 10,
            "End time": 0.3,
            "Discretization/Degree": degree,
            "Physics/Velocity": velocity,
        }
        result = run("advection/square_wave.prm", {**more, "Output/Fields": "true", "Output/Interval": 0.1})
        for frame in result.directory.glob("*.vtu"):
            u = meshio.read(frame).point_data["u"]
            print(degree, u.min(), u.max() - 1)
            assert -1e-12 < u.min() and 0.99 < u.max() < 1 + 1e-12, (degree, frame)
        assert result.drift("u") < 1e-13


def test_units():
    inside = "(x/L - 0.41)^2 + (y/L - 0.53)^2 < 0.07"
    start = "Initial condition/Expression"
    for equation, variable, unit, more in [
        ("euler", "density", "R", {start: f"R*if({inside}, 1, 0.1); 0.3*V; 0; R*V^2*if({inside}, 2, 0.01)"}),
        ("burgers", "u", "V", {start: f"V*if({inside}, 0.9, 0.1)"}),
        ("advection", "u", "R", {start: f"R*if({inside}, 0.9, 0.1)", "Physics/Velocity": "V; V*x/L"}),
        (
            "shallow water",
            "depth",
            "L",
            {
                "Physics/Gravity": "V^2/L",
                "Physics/Bottom elevation": "0.4*x",
                start: f"max(0, L*if({inside}, 1, 0.29) - 0.4*x); 0; 0",
            },
        ),
    ]:
        results = []
        for length, speed, density in [(1, 1, 1), (3.1e-7, 2.4e-4, 2.6e-6), (3.086e16, 980, 6.8e-20)]:
            case = {
                "Dimension": 2,
                "Equation": equation,
                "Constants": f"L = {length}, V = {speed}, R = {density}",
                "End time": "0.1*L/V",
                "Mesh/Upper corner": "L, L",
                "Mesh/Cells": 8,
                "Discretization/Degree": 2,
            }
            results.append(run(case, more).means()[variable] / {"L": length, "V": speed, "R": density}[unit])
        differences = [abs(other - results[0]).max() for other in results[1:]]
        print(equation, differences)
        assert max(differences) < 1e-8, equation


def test_a_source_acts_on_subcells():
    """Decay at the rate 2 keeps the shape of a square wave."""
    box = "(abs(x - 0.3 - t) < 0.151)*exp(-2*t)"
    case = {
        "Equation": "advection",
        "End time": 0.4,
        "Mesh/Cells": 40,
        "Physics/Velocity": 1,
        "Physics/Source": "-2*u",
        "Initial condition/Expression": box.replace("- t", "").replace("*exp(-2*t)", ""),
        "Exact solution/Expression": box,
    }
    result = run(case)
    total = result.summary["totals"]["u"]
    assert abs(total["final"] / total["initial"] - np.exp(-0.8)) < 1e-7 and result.error() < 0.006


runs.main(globals())
