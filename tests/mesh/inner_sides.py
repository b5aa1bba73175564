"""Groups of faces inside a mesh file: opened where a condition names them, and otherwise warned of."""

import itertools
from pathlib import Path

import numpy as np

import runs
from runs import Run

GAMMA, MACH = 1.4, 0.5
WALL = {"Boundary conditions/plate/Type": "wall"}

# The pressures on a piston that moves into, and away from, a gas with pressure and sound speed 1.
QUARTER = (GAMMA + 1) * MACH / 4
AHEAD = 1 + GAMMA * MACH * (QUARTER + np.sqrt(1 + QUARTER**2))
BEHIND = (1 - (GAMMA - 1) * MACH / 2) ** (2 * GAMMA / (GAMMA - 1))


def stream(dim, n, span, outer_group=0):
    """A stream along x through n cells a direction, across a plate at x = 0.5 that spans some of them."""
    def element(kind, group, origin, axes):
        corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
        start = sum(i * (n + 1) ** d for d, i in enumerate(origin))
        nodes = [1 + start + sum(c * (n + 1) ** d for c, d in zip(corner, axes)) for corner in corners]
        return " ".join(map(str, [[15, 1, 3, 5][kind], 2, group, 1, *nodes[: 2**kind]]))

    across = range(1, dim)
    points = [(*point[::-1], 0, 0)[:3] for point in itertools.product(np.linspace(0, 1, n + 1), repeat=dim)]
    elements = [element(dim, 9, origin, range(dim)) for origin in itertools.product(range(n), repeat=dim)]
    for rest in itertools.product(span, repeat=dim - 1):
        elements.append(element(dim - 1, 7, (n // 2, *rest), across))
    elements += [element(dim - 1, outer_group, (0,) * dim, across)] * (outer_group > 0)
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", 1, f'{dim - 1} 7 "plate"']
    lines += ["$EndPhysicalNames", "$Nodes", len(points)]
    lines += [f"{i + 1} {x} {y} {z}" for i, (x, y, z) in enumerate(points)]
    lines += ["$EndNodes", "$Elements", len(elements), *(f"{i + 1} {e}" for i, e in enumerate(elements))]
    Path("plate.msh").write_text("\n".join(map(str, [*lines, "$EndElements"])))
    return runs.write_case("plate.prm", {
        "Dimension": dim,
        "End time": 0.2,
        "Mesh/File": "plate.msh",
        "Initial condition/Expression": "; ".join(map(str, [GAMMA, MACH, *[0] * (dim - 1), 1])),
        "Boundary conditions/Default": "outflow",
        "Discretization/Degree": 2,
        "Output/Probes": "; ".join(x + ", 0.51" * (dim - 1) for x in ("0.47", "0.53")),
        "Output/Cell means": "true",
    })


def pressures(run):
    probes = run.table("probes.csv")
    return np.array([probes[f"probe{i}_pressure"][-1] for i in (1, 2)])


def check_piston(run, tolerance):
    """The waves from the rim have not reached the middle of the plate."""
    assert "Warning" not in run.stderr, run.stderr
    assert np.abs(pressures(run) / [AHEAD, BEHIND] - 1).max() < tolerance, pressures(run)


def test_a_wall_inside():
    check_piston(Run(stream(1, 40, []), WALL, ranks=2), 0.01)
    plane = stream(2, 8, range(1, 7))
    adapted = [Run(plane, {**WALL, "Adaptivity/Levels": 1}, ranks=ranks) for ranks in (1, 3)]
    check_piston(adapted[0], 0.03)
    assert np.array_equal(adapted[0].means()["energy"], adapted[1].means()["energy"])
    by_id = {"Boundary conditions/a/Type": "wall", "Boundary conditions/a/Boundary": 7}
    check_piston(Run(plane, {**by_id, "Mesh/Cell shape": "triangle", "Mesh/Global refinements": 1}), 0.03)
    check_piston(Run(stream(3, 8, range(1, 7)), WALL, ranks=2), 0.1)


def test_no_gas_passes():
    for dim in (2, 3):
        closed = {**WALL, "Boundary conditions/Default": "wall", "Mesh/Global refinements": 1}
        means = Run(stream(dim, 2, range(2)), closed).means()
        assert abs((means["density"] * means["volume"])[means["x"] < 0.5].sum() - GAMMA / 2) < 1e-13


def test_a_wall_through_periodic_sides():
    """Two streams slide along it in opposite directions, at different pressures."""
    for dim in (2, 3):
        state = "; ".join(["1", "0", *["if(x < 0.5, 1, -1)"] * (dim - 1), "if(x < 0.5, 1, 2)"])
        settings = {"Initial condition/Expression": state, "Exact solution/Expression": state,
                    "Mesh/Periodic": ", ".join("yz"[: dim - 1]), "Mesh/Global refinements": 1}
        assert Run(stream(dim, 4, range(4)), {**WALL, **settings}, ranks=2).error("Linf", "energy") < 1e-12


def test_groups_that_stay_closed():
    run = Run(stream(2, 4, range(1, 3)), {"Boundary conditions/Default": "wall", "End time": 1e-3})
    assert "'plate' lies inside the mesh" in run.stderr and np.abs(pressures(run) - 1).max() < 1e-3
    run = Run(stream(2, 4, range(1, 3), outer_group=7), WALL, options=["--check"])
    assert "Part of the side 'plate' lies inside" in run.stderr, run.stderr
    for dim in (2, 3):
        assert "two faces across" in Run(stream(dim, 4, [1]), WALL, status=2).messages[0]


runs.main(globals())
