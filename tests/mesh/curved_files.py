"""Curved, mixed, binary and SU2 meshes, and smoothed sides: their volumes, and flows on them."""

from pathlib import Path

import numpy as np
from mesh_files import Patch

import runs
from runs import Run

SAMPLES = Path(__file__).parent / "samples"
SHAPES = {
    "quadrilaterals": lambda i, j: False,
    "triangles": lambda i, j: True,
    "mixed": lambda i, j: (i + j) % 3 == 0,
}
SMOOTH = {"Mesh/Smooth sides": "bottom, top"}
FLOOR = {"Mesh/Smooth sides": "bottom"}
DEGREE = "Discretization/Degree"


def case(mesh, settings=None, dim=2):
    """A gas of density 1 at rest between walls, so that the mass is the volume."""
    entries = {
        "Dimension": dim,
        "End time": 1e-9,
        "Mesh/File": mesh,
        "Initial condition/Expression": "1; " + "0; " * dim + "1",
        "Boundary conditions/Default": "wall",
        DEGREE: 3,
        **(settings or {}),
    }
    return runs.write_case("case.prm", {name: value for name, value in entries.items() if value is not None})


def given(state, sides, kind="prescribed"):
    """A flow that starts from a state, which also holds at some sides."""
    section = {"Boundary": sides, "Type": kind, "Expression": state}
    return {"Initial condition/Expression": state} | {
        f"Boundary conditions/open/{name}": value for name, value in section.items()
    }


def volume(run):
    return run.summary["totals"]["density"]["initial"]


def sector(outer, inner=1):
    """A quarter of a ring, whose bottom is the inner arc."""
    def place(u, v):
        radius = inner + (outer - inner) * v
        return radius * np.sin(u * np.pi / 2), radius * np.cos(u * np.pi / 2)
    return place


def test_polynomial_cells_are_exact():
    """The integral of 1 + y above y = x^p / 4, up to y = 1 or to the same curve raised by 1."""
    formats = [(2, None), (4, "<"), (2, "<"), (4, None), (2, ">"), (4, ">")]
    for order in (2, 3, 4):
        for name, is_cut in SHAPES.items():
            fading = name == "quadrilaterals"
            patch = Patch(lambda u, v: (u, v + u**order / 4 * (1 - fading * v)), 3, 4, order, is_cut)
            formats.append(formats.pop(0))
            mesh = patch.write_gmsh("patch.msh", *formats[0], edges_only=order % 2 == 0 and name == "mixed")
            moment = {"Initial condition/Expression": "1 + y; 0; 0; 1", "Mesh/Global refinements": order % 2}
            run = Run(case(mesh, moment))
            first, second = 1 / (4 * order + 4), 1 / (32 * order + 16)
            exact = 1.5 - first - second / 2 if fading else 1.5 + first
            assert abs(volume(run) - exact) < 1e-12, (order, name, volume(run), exact)
            assert ("8 triangles and 8 quadrilaterals are cut into 56" in run.stderr) == (name == "mixed")
            assert "polygon" not in run.stderr


def test_solids_from_gmsh():
    """A parabola through three points of an arc has 4/3 of their triangle's area, by Archimedes."""
    half = np.pi / 8
    parabolic = 3 * np.sin(half) * (np.cos(half) + 4 / 3 * (1 - np.cos(half)))
    for path in sorted(SAMPLES.glob("*.msh")):
        degree, exact, tolerance = (2, parabolic, 1e-8) if "_2" in path.name else (4, 3 * half, 2e-4)
        run = Run(case(path, {DEGREE: degree, "Boundary conditions/floor/Type": "wall"}, 3))
        assert abs(volume(run) - exact) < tolerance, (path, volume(run))
        assert ("are cut into" in run.stderr) == ("hexahedron" not in path.name)


def test_su2():
    """The same cells give the same flow from either format."""
    patch = Patch(sector(2), 4, 3, is_cut=SHAPES["mixed"])
    flow = {"End time": 0.1, "Output/Cell means": "true", "Boundary conditions/left/Type": "prescribed",
            "Boundary conditions/left/Expression": "2; 1; 0; 2"}
    first, second = (Run(case(mesh, flow)) for mesh in (patch.write_su2(), patch.write_gmsh()))
    assert abs(volume(first) - 6 * np.sin(np.pi / 8)) < 1e-13
    assert np.array_equal(first.means()["density"], second.means()["density"])
    assert first.drift("density") > 0.01

    halves = Run(case("patch.su2", {"Mesh/Cell shape": "triangle"}))
    assert abs(volume(halves) - volume(first)) < 1e-13 and "cut into" not in halves.stderr

    # A unit cube with a prism on its right and a tetrahedron on that.
    points = "0 0 0,1 0 0,1 1 0,0 1 0,0 0 1,1 0 1,1 1 1,0 1 1,2 0 0,2 0 1,1 0 2".split(",")
    cells = ["12 0 1 2 3 4 5 6 7", "13 1 2 8 5 6 9", "10 5 9 6 10"]
    markers = ["NMARK= 1", "MARKER_TAG= floor", "MARKER_ELEMS= 2", "9 0 1 2 3", "5 1 8 2"]
    text = "\n".join(["NDIME= 3", "NELEM= 3", *cells, "NPOIN= 11", *points, *markers])
    Path("solid.su2").write_text(text)
    solid = case("solid.su2", {DEGREE: 1, "Boundary conditions/floor/Type": "wall"}, 3)
    assert abs(volume(Run(solid)) - 5 / 3) < 1e-13
    for old, new, phrase in [("10 5 9 6 10", "14 4 5 6 7 10", "Line 5: there is a pyramid"),
                             ("5 1 8 2", "5 1 8 3", "Line 22: these points are no face"),
                             ("ELEMS= 2", "ELEMS= 1", "Line 22: expected a keyword"),
                             ("NMARK= 1", "NMARK= 0", "Line 19: there are more markers")]:
        Path("solid.su2").write_text(text.replace(old, new))
        assert phrase in Run(solid, status=2).stderr


def test_uniform_flow_and_totals():
    """A stream stays uniform, and a blast between walls keeps its totals."""
    open_sides = given("1; 0.5; 0.3; 1", "left, right, bottom, top")
    blast = {"Initial condition/Expression": "1; 0; 0; if(x < y, 10, 1)"}
    for shape, order, ranks, settings in [
        ("quadrilaterals", 4, 1, {DEGREE: 1, "Discretization/Back end": "matrix free"}),
        ("quadrilaterals", 2, 1, {DEGREE: 0, "Mesh/Global refinements": 1}),
        ("mixed", 3, 2, {"Adaptivity/Levels": 1, "Limiter/Type": "subcells"}),
        ("triangles", 4, 1, {DEGREE: 2, "Mesh/Global refinements": 1}),
        ("quadrilaterals", 2, 1, {"Mesh/Cell shape": "triangle"}),
    ]:
        mesh = Patch(sector(2), 4, 3, order, SHAPES[shape]).write_gmsh()
        settings = {"End time": 0.1, "Output/Cell means": "true", **settings}
        means = Run(case(mesh, {**settings, **open_sides}), ranks=ranks).means()
        assert np.abs(means["density"] - 1).max() < 1e-12, (shape, settings)
        run = Run(case(mesh, {**settings, **blast}), ranks=ranks)
        assert max(run.drift("density"), run.drift("energy")) < 1e-13, (shape, settings)


def test_back_ends_agree():
    """The cells would be equal squares if straight, and deal.II must not take them for such."""
    patch = Patch(lambda u, v: (u, v + (u > 0.5) * (1 - v) * np.sin(4 * np.pi * u) ** 2 / 20), 4, 4, 2)
    path = case(patch.write_gmsh(), {
        "End time": 0.05, DEGREE: 0, "Mesh/Global refinements": 1, "Output/Cell means": "true",
        "Initial condition/Expression": "1; 0; 0; if(x < y, 5, 1)",
    })
    native, other = (Run(path, {"Discretization/Back end": name}) for name in ("native", "matrix free"))
    assert np.abs(native.means()["density"] - other.means()["density"]).max() < 1e-12


def test_supersonic_vortex():
    """The steady flow at Mach 2.25 between two arcs (Aftosmis, Gaitonde and Tavares, AIAA J. 33, 1995)."""
    density = "(1 + 0.2*2.25^2*(1 - 1/(x^2 + y^2)))^2.5"
    state = f"{density}; 2.25*y/(x^2 + y^2); -2.25*x/(x^2 + y^2); ({density})^1.4/1.4"
    flow = {"End time": 1.5, "Exact solution/Expression": state, DEGREE: 2, "Limiter/Type": "none"}
    flow |= given(state, "left, right")
    for shape, order, settings in [("quadrilaterals", 3, {}), ("triangles", 1, SMOOTH)]:
        meshes = (Patch(sector(1.384), 4 * n, n, order, SHAPES[shape]).write_gmsh() for n in (2, 4))
        errors = [Run(case(mesh, {**flow, **settings})).error("L2") for mesh in meshes]
        assert runs.orders(errors)[0] > 2.5, (shape, errors)


def test_entropy_over_a_bump():
    """Mach 0.5 flow through a channel with a Gaussian bump keeps its entropy.

    A smoothed side is itself of third order, and so is tried up to degree 2.
    """
    def channel(u, v):
        x = 3 * u - 1.5
        return x, 0.8 * v + (1 - v) * 0.0625 * np.exp(-25 * x**2)

    def error(mesh, settings):
        flow = given("1.4; 0.5; 0; 1", "left, right", "far field") | {
            "End time": None, "Time stepping/Steady": "true", "Time stepping/Tolerance": 1e-9,
            "Limiter/Type": "none",
            "Output/Lines": "; ".join(f"{x}, 0, {x}, 0.8" for x in np.linspace(-1.41, 1.43, 100)),
        }
        run = Run(case(mesh, flow | settings))
        tables = [run.table(f"line{i + 1}.csv") for i in range(100)]
        entropy = [(t["pressure"] / (t["density"] / 1.4) ** 1.4)[t["time"] > 0] for t in tables]
        return np.sqrt(np.mean((np.concatenate(entropy) - 1) ** 2))

    sizes = (8, 16, 32) if runs.FULL else (8, 16)
    kinds = [("quadrilaterals", 4, {}), ("triangles", 4, {}), ("quadrilaterals", 1, FLOOR)]
    for shape, order, settings in kinds if runs.FULL else kinds[:1]:
        for degree in range(1, 3 if settings else 4) if runs.FULL else (2,):
            meshes = (Patch(channel, 3 * n, n, order, SHAPES[shape]).write_gmsh() for n in sizes)
            errors = [error(mesh, {DEGREE: degree, **settings}) for mesh in meshes]
            print(shape, order, degree, errors, runs.orders(errors))
            assert runs.orders(errors).mean() > degree + 0.5


def test_smooth_sides():
    """Eight cubic arcs give a quarter circle's area to 1e-7, where its polygon is off by 0.6%."""
    for shape, is_cut in SHAPES.items():
        # The thinnest cells are a thousandth of the sag.
        for layers, stretch in [(2, 1), (12, 5)]:
            mesh = Patch(lambda u, v: sector(2)(u, v**stretch), 8, layers, is_cut=is_cut).write_su2()
            run = Run(case(mesh, {**SMOOTH, "End time": 1e-12}))
            assert abs(volume(run) / (0.75 * np.pi) - 1) < 1e-7, (shape, layers)
            assert "polygon" not in run.stderr

    said = Run(case(mesh, {"Boundary conditions/top/Type": "outflow"}), options=["--check"]).stderr
    assert said.count("polygon") == 1 and "'bottom'" in said and "Smooth sides" in said


def test_corners_stay():
    """A ramp, a chamfer and a sharp roof are left alone, and so is the floor round an arc."""
    ramp, chamfer = [0, 0, 0, 0, 0.1, 0.2, 0.3, 0.4, 0.5], [0, 0, 0, 0, 0.3, 1, 1.7, 2.4, 3.1]
    for floor in (ramp, chamfer, [0, 1, 2, 3, 4, 3, 2, 1, 0]):
        mesh = Patch(lambda u, v: (8 * u, floor[round(8 * u)] * (1 - v) + 9 * v), 8, 2).write_gmsh()
        run = Run(case(mesh, FLOOR))
        assert abs(volume(run) - 72 + sum(floor) - floor[-1] / 2) < 1e-12
        assert "no effect on 'bottom'" in run.stderr

    def arc(u, v):
        x = 3 * u - 1.5
        return x, max(0, np.sqrt(max(1.3**2 - x**2, 0)) - 1.2) * (1 - v) + v

    segment = 1.3**2 * np.arcsin(0.5 / 1.3) - 0.5 * 1.2
    assert abs(volume(Run(case(Patch(arc, 24, 2).write_gmsh(), FLOOR))) - 3 + segment) < 1e-9


def test_refusals():
    def refusal(patch, settings=None):
        return Run(case(patch.write_gmsh(), settings), status=2).stderr

    patch = Patch(lambda u, v: (2 * u, v), 2, 1, 2)
    patch.nodes[3] = (1.5, 0.6)
    assert "curved cell 2 at (1.5, 0.5) is tangled" in refusal(patch)

    patch.nodes[3] = (1.5, 0.1)
    assert "is curved already" in refusal(patch, SMOOTH)
    assert "does not meet its neighbour" in refusal(patch, {"Mesh/Periodic": "y"})

    patch.nodes.append((1.1, 0.5))
    patch.cells[0][1][5] = len(patch.nodes) - 1
    assert "does not meet its neighbour" in refusal(patch)

    assert "no side 'botom'" in refusal(Patch(sector(2), 4, 1), {"Mesh/Smooth sides": "botom"})
    assert "With Smooth sides, the cell 1 at" in refusal(Patch(sector(1.001), 4, 1), FLOOR)


runs.main(globals())
