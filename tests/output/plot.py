"""Checks fvsdg-plot on the runs that files.cc has written."""

import contextlib
import io
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from PIL import Image

from read_back import ODD_NAME, close, fields_at

SCRIPT = Path(__file__).resolve().parents[2] / "source/plot/fvsdg-plot"
plot = SimpleNamespace(**runpy.run_path(str(SCRIPT)))


def run(*arguments: str) -> tuple[int, str]:
    said = io.StringIO()
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        status = plot.main(list(arguments))
    return status, said.getvalue()


def panels(*arguments: str) -> Any:
    return plot.draw(plot.parse(list(arguments)))[0].axes


def read(directory: str) -> Any:
    pieces = plot.find_frame(Path(directory), -1)[1]
    return plot.joined([plot.read_piece(piece) for piece in pieces])


def edge_length(grid: Any) -> float:
    sides = np.diff(grid.points[plot.cell_edges(grid)], axis=1)
    return float(np.linalg.norm(sides, axis=2).sum())


def check_geometry() -> None:
    close(edge_length(read("square")), 3 * 2 + 4 * 1)
    close(edge_length(read("triangles")), 8 * (2 + 2**0.5))

    # The cube is refined where all coordinates are below 1/2.
    pieces = plot.find_frame(Path("cube"), 1)[1]
    for plane, length in [("z", 8), ("Y = 0.3", 10), ("x=0", 10), ("x=1", 8)]:
        grid, axis, position = plot.read_slice(pieces, plane)
        corners = grid.points[grid.cells]
        close(abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum(), 2)
        close(edge_length(grid), length)
        points = np.insert(grid.points, axis, position, axis=1)
        # Linear interpolation misses x y by at most h^2 / 4.
        close(grid.fields["momentum_x"], fields_at(points, 1)[:, 1], 1 / 64)

    grid = read("triangles")
    close(plot.steepness(grid, grid.points @ [3, -4]), 5)
    close(plot.schlieren(grid, grid.fields["level"]), 1)
    brightness = plot.schlieren(grid, grid.fields["troubled"])
    distance = abs(grid.points[:, 0] - 0.5)
    close(brightness[distance > 0.2], 1)
    close(brightness[distance == 0], 0, 1e-3)
    print("Edges, slices and schlieren: OK")


def check_contents() -> None:
    panel, = panels("line", "--field", "density", "--mesh")
    close(panel.get_ylim(), [4, 5], 0.1)
    exact, computed = panel.lines
    assert exact.get_label() == "exact"
    for x, values in (exact.get_data(), computed.get_data()):
        close(values, 4 + x)
    x, values = panels("line", "--frame", "0")[0].lines[0].get_data()
    close(x, np.array([0, 1, 2, 2, 3, 4, 4, 5, 6]) / 6)
    close(values, 3 + x)

    field, troubled = panels("square", "--frame", "-2")[:2]
    close(field.collections[0].get_clim(), [3, 5], 1e-8)
    assert troubled.get_title() == "troubled cells"
    assert "troubled cells" not in [
        panel.get_title() for panel in panels("square", "--no-troubled")]
    print("What is drawn: OK")


def n_colours(path: str) -> int:
    pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)
    return len(np.unique(pixels @ [65536, 256, 1]))


def check_files() -> None:
    for directory, *options in [["line", "--mesh"], ["ring"],
                                ["triangles", "--schlieren", "--mesh"],
                                ["cube", "--field", ODD_NAME, "--mesh"]]:
        path = f"{directory}/plot.png"
        assert run(directory, *options) == (0, f"Picture: {path}\n")
        assert n_colours(path) > 256
    assert run("square", "--small", "-o", "small.png")[0] == 0
    assert max(Image.open("small.png").size) in (719, 720)
    assert 100 < n_colours("small.png") <= 256
    print("Picture files: OK")


def check_mistakes() -> None:
    shutil.copytree("square", "damaged")
    piece = plot.find_frame(Path("damaged"), 1)[1][1]
    piece.write_bytes(piece.read_bytes()[:900])
    plot.find_frame(Path("damaged"), 0)[1][0].unlink()
    for arguments, phrase in [
            ("nowhere", "not a directory"), ("summary", "no solution.pvd"),
            ("square --field mass", "are: density, momentum_x"),
            ("square --frame 2", "frames 0 to 1"),
            ("square --slice z", "no slice"),
            ("line --schlieren", "no schlieren"),
            ("cube --slice w=1", "not a slice"),
            ("cube --slice y=2", "runs from 0 to 1"),
            ("ring -o ring.doc", "must end in"),
            ("ring -o nowhere/ring.png", "No such file"),
            ("damaged", "is damaged"), ("damaged --frame 0", "No such file")]:
        status, message = run(*arguments.split())
        assert status == 2 and phrase in message, (arguments, message)
        assert message.count("\n") == 1
    print("Mistakes: OK")


if __name__ == "__main__":
    check_geometry()
    check_contents()
    check_files()
    check_mistakes()
