"""Forces and flows on sides, the reservoir, and derived fields."""

import numpy as np

import runs
from gas import gas, side

ALL = "left, right, bottom, top"


def test_flows_are_the_change_of_the_totals():
    stream = "1; 0.5; 0.1; 1"
    blast = {
        "End time": 0.25,
        "Mesh/Cells": 8,
        "Discretization/Degree": 2,
        "Output/Sides": ALL,
        **side("left", "far field", stream),
        **side("right", "pressure outlet", "0.9"),
        **side("top", "reservoir", "1.2; 1.3"),
    }
    for ranks, change in (
        (3, {"Adaptivity/Levels": 1}),
        (2, {"Adaptivity/Levels": 1, "Limiter/Type": "subcells"}),
        (1, {"Mesh/Cell shape": "triangle", "Time stepping/Scheme": "rk4"}),
        (2, {"Discretization/Back end": "matrix free", "Time stepping/Scheme": "tvd rk3"}),
        (1, {"Mesh/Symmetry": "axial", "Limiter/Type": "subcells"}),
    ):
        run = gas(
            2, "1; 0.5; 0.1; (x - 0.7)^2 + (y - 0.2)^2 < 0.03 ? 8 : 1", {**blast, **change}, ranks=ranks
        )
        table = run.table("sides.csv")
        for variable, total in run.summary["totals"].items():
            gone = sum(table["step_size"] @ table[f"{name}_flow_{variable}"] for name in ALL.split(", "))
            is_kept = variable != "momentum_y" or "Mesh/Symmetry" not in change
            assert not is_kept or abs(total["initial"] - gone - total["final"]) < 1e-12


def test_buoyancy():
    """A block of 0.25 by 0.5 round (0.375, 0.5) feels the weight of the gas that it displaces."""
    for cells in ({}, {"Mesh/Cell shape": "triangle"}):
        block = {
            "End time": 0.01,
            "Mesh/Cells": 8,
            "Mesh/Cut out": "abs(x - 0.375) < 0.125 && abs(y - 0.5) < 0.25",
            "Physics/Acceleration": "0; -3",
            "Output/Sides": "obstacle",
            "Output/Moment centre": "0.125, 0",
            "Output/Reference state": "2; 3; 0; 10",
            "Output/Reference length": 0.25,
        }
        run = gas(2, "2; 0; 0; 10 - 6*y", {**block, **cells}, ranks=2)
        found = run.summary["sides"]["obstacle"]
        assert np.allclose([*found["force"], found["moment"]], [0, 0.75, 0.75 * 0.25], atol=1e-11, rtol=0)
        coefficients = [found[f"{name}_coefficient"] for name in ("lift", "drag", "moment")]
        assert np.allclose(coefficients, [1 / 3, 0, 1 / 3], atol=1e-11, rtol=0)

        along = run.table("side-obstacle.csv")
        assert np.abs(along["pressure_coefficient"] + 6 * along["y"] / 9).max() < 1e-11
        assert np.hypot(np.diff(along["x"]), np.diff(along["y"])).max() < 0.125 / 2


def test_forces_in_three_dimensions_and_of_water():
    box = {"End time": 0.01, "Mesh/Cells": 2, "Discretization/Degree": 1, "Output/Sides": "right"}
    found = gas(3, "1; 0; 0; 0; 2", box).summary["sides"]["right"]
    assert np.allclose(found["force"] + found["moment"], [2, 0, 0, 0, 1, -1], atol=1e-12)

    dam = {**box, "Equation": "shallow water", "Physics/Bottom elevation": "-2*x"}
    found = gas(2, "1 - bottom; 0; 0", dam).summary["sides"]["right"]
    assert np.allclose(found["force"], [9.81 * 3**2 / 2, 0], atol=1e-11)


def test_only_its_own_tables_are_removed():
    box = {"End time": 0.01, "Mesh/Cells": 2, "Discretization/Degree": 1}
    directory = gas(2, "1; 0; 0; 1", box).directory

    def tables_after(sides):
        gas(2, "1; 0; 0; 1", {**box, "Output/Sides": sides}, output=directory)
        return {path.name for path in directory.glob("side*.csv")}

    for name in ("sides.csv", "side-inflow.csv"):
        (directory / name).write_text("time,level\n0,1\n1,2\n")
    assert tables_after("") == {"sides.csv", "side-inflow.csv"}
    assert tables_after("left, top") == {"sides.csv", "side-inflow.csv", "side-left.csv", "side-top.csv"}
    assert tables_after("top") == {"sides.csv", "side-inflow.csv", "side-top.csv"}
    assert tables_after("") == {"side-inflow.csv"}


def test_a_choked_nozzle():
    """Its mass flow is sqrt(γ p ρ) (2 / (γ + 1))³ times the throat's area of 1, whatever the shock does."""
    widening = "-4.4*(x - 1.5)/(1 + 2.2*(x - 1.5)^2)*velocity_x"
    nozzle = {
        "End time": 40,
        "Mesh/Upper corner": 3,
        "Mesh/Cells": 30,
        "Physics/Source": f"{widening}*density; {widening}*momentum_x; {widening}*(energy + pressure)",
        **side("left", "reservoir", "1; 1"),
        **side("right", "pressure outlet", "0.6784"),
        "Output/Sides": "left",
    }
    flow = gas(1, "1 - 0.1*x; 0.1; 1 - 0.1072*x", nozzle).summary["sides"]["left"]["flow"]
    error = -5.95 * flow["density"] / (np.sqrt(1.4) / 1.2**3) - 1
    print(f"mass flow off by {error:.1e}")
    assert abs(error) < 2e-3 and abs(flow["energy"] / flow["density"] - 3.5) < 1e-12


def test_a_reservoir_chokes_and_takes_gas_back():
    tube = {"End time": 0.1, "Output/Sides": "left", **side("left", "reservoir", "1; 1")}
    flow = gas(1, "1e-3; 0; 1e-3", tube).summary["sides"]["left"]["flow"]["density"]
    assert abs(flow / (np.sqrt(1.4) / 1.2**3) + 1) < 1e-12
    assert gas(1, "1; 0; 1.5", tube).summary["sides"]["left"]["flow"]["density"] > 0.1
    assert np.abs(gas(1, "1; 0; 1", tube).means()["momentum_x"]).max() < 1e-13


def test_derived_fields():
    shear = {"End time": 0, "Mesh/Cells": 3, "Output/Probes": "0.3, 0.4", "Output/Fields": "true"}
    names = "mach, temperature, entropy, vorticity"
    found = gas(2, "2 + x; -3*y; 2*x; 5", {**shear, "Output/Derived fields": names}).table("probes.csv")
    exact = [np.hypot(1.2, 0.6) / np.sqrt(1.4 * 5 / 2.3), 5 / 2.3, 5 / 2.3**1.4, 5]
    assert np.allclose([found[f"probe1_{name}"][0] for name in names.split(", ")], exact, rtol=1e-11)

    water = {**shear, "Equation": "shallow water", "Output/Derived fields": "froude"}
    assert np.isclose(gas(2, "2; 3; 4", water).table("probes.csv")["probe1_froude"][0], 5 / np.sqrt(19.62))
    assert "no mach" in gas(2, "2; 3; 4", {**water, "Output/Derived fields": "mach"}, status=2).messages[0]


runs.main(globals())
