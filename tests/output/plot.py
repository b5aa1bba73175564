"""Checks fvsdg-plot on runs with known fields."""

import contextlib
import io
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import runs
from polynomials import RING, close, gas, gas_at, rising, sawtooth

sys.path.insert(0, str(runs.SOURCE / "source/plot"))
from fvsdg_plot import command, grid as geometry, reading  # noqa: E402

rising(1, output="line")
rising(2, 2, output="square")
gas(3, 2, output="cube")
gas(2, 2, {"Mesh/Cell shape": "triangle"}, output="triangles")
rising(2, 1, {**RING, "End time": 0}, output="ring")
TROUBLED = str(sawtooth(2).directory)


def run(*arguments: str) -> tuple[int, str]:
    said = io.StringIO()
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        status = command.main(list(arguments))
    return status, said.getvalue()


def panels(*arguments: str) -> Any:
    return command.draw(command.parse(list(arguments)))[0].axes


def read(directory: str) -> Any:
    pieces = reading.find_frame(Path(directory), -1)[1]
    return geometry.joined([reading.read_piece(piece) for piece in pieces])


def edge_length(grid: Any) -> float:
    sides = np.diff(grid.points[geometry.cell_edges(grid)], axis=1)
    return float(np.linalg.norm(sides, axis=2).sum())


def test_geometry() -> None:
    close(edge_length(read("square")), 16)
    close(edge_length(read("triangles")), 8 * (2 + 2**0.5))

    pieces = reading.find_frame(Path("cube"), 0)[1]
    for plane in ["z", "Y = 0.3", "x=0", "x=1"]:
        grid, axis, position = reading.read_slice(pieces, plane)
        corners = grid.points[grid.cells]
        close(abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum(), 2)
        close(edge_length(grid), 16)
        points = np.insert(grid.points, axis, position, axis=1)
        # Linear interpolation misses x y by at most h^2 / 4.
        close(grid.fields["momentum_x"], gas_at(points, 3)[:, 1], 1 / 64)

    grid = read("triangles")
    close(geometry.steepness(grid, grid.points @ [3, -4]), 5)
    close(geometry.schlieren(grid, grid.fields["level"]), 1)
    grid = read(TROUBLED)
    brightness = geometry.schlieren(grid, grid.fields["troubled"])
    distance = abs(grid.points[:, 0] - 0.5)
    close(brightness[distance > 0.2], 1)
    close(brightness[distance == 0], 0, 1e-3)


def test_contents() -> None:
    (panel,) = panels("line", "--field", "u", "--mesh")
    close(panel.get_ylim(), [4, 5], 0.1)
    exact, computed = panel.lines
    assert exact.get_label() == "exact"
    for x, values in (exact.get_data(), computed.get_data()):
        close(values, 4 + x)
    x, values = panels("line", "--frame", "0")[0].lines[0].get_data()
    close(x, np.array([0, 1, 2, 2, 3, 4, 4, 5, 6, 6, 7, 8]) / 8)
    close(values, 3 + x)

    field, troubled = panels("square", "--frame", "-2")[0], panels(TROUBLED)[1]
    close(field.collections[0].get_clim(), [3, 5], 1e-8)
    assert troubled.get_title() == "troubled cells"
    assert "troubled cells" not in [panel.get_title() for panel in panels(TROUBLED, "--no-troubled")]


def test_range() -> None:
    close(panels("line", "--range", "-1", "9")[0].get_ylim(), [-1, 9])
    close(panels("square", "--range", "-1", "9")[0].collections[0].get_clim(), [-1, 9])


def test_dry_land_takes_no_colours() -> None:
    lake = {
        "Equation": "shallow water",
        "End time": 0,
        "Mesh/Cells": 8,
        "Physics/Bottom elevation": "4*x",
        "Initial condition/Expression": "max(2 - bottom, 0); 0; 0",
    }
    runs.Run(runs.write_case("lake.prm", {"Dimension": 2, **lake}), {"Output/Fields": "true"}, output="lake")
    panel = panels("lake", "--no-troubled")[0]
    assert panel.get_title() == "surface"
    close(panel.collections[0].get_clim(), [2, 2], 0.05)  # The land rises to 4.


def test_convergence_study() -> None:
    Path("study").mkdir(exist_ok=True)
    Path("study/convergence.csv").write_text("cells,L1_u,L2_u,Linf_u\n4,8,4,2\n16,1,1,1\n")
    labels = [line.get_label() for line in panels("study")[0].lines]
    assert labels == ["L1, order 3.00", "L2, order 2.00", "Linf, order 1.00"]


def test_window() -> None:
    (panel,) = panels("line", "--field", "u", "--window", "0.25", "0.5")
    close([*panel.get_xlim(), *panel.get_ylim()], [0.25, 0.5, 4.25, 4.5], 0.02)
    panel = panels("square", "--frame", "0", "--window", "0", "0.5", "0", "0.5")[0]
    close([*panel.get_xlim(), *panel.get_ylim()], [0, 0.5, 0, 0.5])
    close(panel.collections[0].get_clim(), [3, 3.75], 1e-8)


def write_run(directory: str, files: dict[str, str]) -> None:
    Path(directory).mkdir(exist_ok=True)
    for name, text in files.items():
        Path(directory, name).write_text(text)


def test_maps() -> None:
    header = "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 20\ncellsize 10\nNODATA_value -9999\n"
    write_run("flood", {"maps.json": "{}", "terrain.asc": header + "0 10 0\n0 10 0\n",
                        "max_depth.asc": header + "1 -9999 2\n3 -9999 4\n"})
    ground, water = panels("flood", "--field", "max_depth")[0].images
    close(water.get_extent(), [500, 530, 20, 40])
    assert water.origin == "lower" and water.get_array().tolist() == [[3, None, 4], [1, None, 2]]
    west, top, east = ground.get_array()[0]
    assert west > top > east
    water = panels("flood", "--field", "max_depth", "--window", "521", "540", "0", "50")[0].images[1]
    close(water.get_clim(), [2, 4])


def test_gauges() -> None:
    columns = "time,probe1_u,probe1_surface,probe2_u,probe2_surface\n"
    write_run("tank", {"probes.csv": columns + "0,9,0,9,1\n4,9,4,9,1\n",
                       "seen.csv": "Tank;;\r\nt;A (cm);B (cm)\r\n1;150,0;\r\n\r\n2;150;100\r\n9;0;0\r\n",
                       "odd.csv": "1 2 3\n2 3\n"})
    first, second = panels("tank", "--measured", "tank/seen.csv", "--scale", "0.01")
    close(first.lines[1].get_data(), [[1, 2], [1.5, 1.5]])
    assert first.lines[1].get_label() == "A (cm), RMS difference 0.5"
    assert second.lines[1].get_label() == "B (cm), RMS difference 0"
    assert "odd.csv:2: expected 3 numbers" in run("tank", "--measured", "tank/odd.csv")[1]


def test_sides_and_history() -> None:
    write_run("wing", {"side-wing.csv": "x,y,pressure,pressure_coefficient\n1,0,5,0\n0,0,6,1\n1,0.1,4,-1\n",
                       "history.csv": "time,step_size,residual\n0,0,0\n1,1,1\n2,1,1e-3\n",
                       "sides.csv": "time,wing_force_x,wing_lift_coefficient\n1,7,0.2\n2,7,0.3\n"})
    (panel,) = panels("wing", "--side", "wing")
    close(panel.lines[0].get_data(), [[1, 0, 1], [0, 1, -1]])
    assert panel.yaxis_inverted()
    residual, lift = panels("wing", "--history")
    assert residual.get_yscale() == "log" and lift.get_xlabel() == "step"
    close([residual.lines[0].get_ydata(), lift.lines[0].get_ydata()], [[1, 1e-3], [0.2, 0.3]])


def n_colours(path: str) -> int:
    pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)
    return len(np.unique(pixels @ [65536, 256, 1]))


def test_files() -> None:
    for directory, *options in [
        ["line", "--mesh"],
        ["ring"],
        ["triangles", "--schlieren", "--mesh"],
        ["cube", "--field", "pressure", "--mesh"],
    ]:
        path = f"{directory}/plot.png"
        assert run(directory, *options) == (0, f"Picture: {path}\n")
        assert n_colours(path) > 256
    assert run("square", "--small", "-o", "small.png")[0] == 0
    assert max(Image.open("small.png").size) in (719, 720)
    assert 100 < n_colours("small.png") <= 256


def test_mistakes() -> None:
    shutil.copytree("square", "damaged", dirs_exist_ok=True)
    Path("empty").mkdir(exist_ok=True)
    piece = reading.find_frame(Path("damaged"), 1)[1][1]
    piece.write_bytes(piece.read_bytes()[:900])
    reading.find_frame(Path("damaged"), 0)[1][0].unlink()
    for arguments, phrase in [
        ("nowhere", "not a directory"),
        ("empty", "no solution.pvd"),
        ("triangles --field mass", "are: density, momentum_x"),
        ("square --frame 2", "frames 0 to 1"),
        ("square --slice z", "no slice"),
        ("line --schlieren", "no schlieren"),
        ("cube --slice w=1", "not a slice"),
        ("cube --slice y=2", "runs from 0 to 1"),
        ("ring --range 2 1", "the lower one first"),
        ("ring --window 0 1 2", "each pair rising"),
        ("square --window 0 1", "four numbers"),
        ("square --window 2 3 0 1", "misses the mesh"),
        ("square --maps", "Output/Map spacing"),
        ("square --side top", "Output/Sides"),
        ("square --history --mesh", "Choose one"),
        ("ring -o ring.doc", "must end in"),
        ("ring -o nowhere/ring.png", "No such file"),
        ("damaged", "is damaged"),
        ("damaged --frame 0", "No such file"),
    ]:
        status, message = run(*arguments.split())
        assert status == 2 and phrase in message, (arguments, message)
        assert message.count("\n") == 1


def test_python_without_the_packages() -> None:
    """It draws if the distribution's Python has them, and otherwise says what to install."""
    venv.create("bare", clear=True, symlinks=True)
    words = ["bare/bin/python", str(runs.SOURCE / "source/plot/fvsdg-plot"), "line", "--small"]
    done = subprocess.run(words, capture_output=True, text=True)
    has_them = subprocess.run("/usr/bin/python3 -c 'import matplotlib, meshio'", shell=True).returncode == 0
    assert "Picture: " in done.stdout if has_them else "Install matplotlib" in done.stderr, done


runs.main(globals())
