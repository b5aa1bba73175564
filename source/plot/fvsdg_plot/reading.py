"""Reads the files of a run."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from meshio import vtu

from .grid import AXES, Fields, Grid, cut, joined


class BadInput(Exception):
    """A mistake of the user, with its cause as the message."""


def listed(path: Path, tag: str, *keys: str) -> list[list[str]]:
    """Some attributes of all the elements of an XML file with that tag."""
    try:
        return [[element.attrib[key] for key in keys] for element in ElementTree.parse(path).iter(tag)]
    except (ElementTree.ParseError, KeyError) as error:
        raise BadInput(f"'{path}' is damaged: {error}.") from error


def find_frame(directory: Path, index: int) -> tuple[float, list[Path]]:
    """The time of a frame and the files of its pieces."""
    if not (directory / "solution.pvd").exists():
        raise BadInput(
            f"'{directory}' has no solution.pvd. Give the output "
            "directory of a run with Output/Fields = true."
        )
    frames = listed(directory / "solution.pvd", "DataSet", "timestep", "file")
    if not -len(frames) <= index < len(frames):
        raise BadInput(f"There is no frame {index}; the run has frames 0 to " f"{len(frames) - 1}.")
    time, name = frames[index]
    pieces = listed(directory / name, "Piece", "Source") if name.endswith(".pvtu") else [[name]]
    return float(time), [directory / piece for piece, in pieces]


def read_piece(path: Path) -> Grid:
    """One VTU file, with cell data and vector components as point data."""
    try:
        mesh = vtu.read(str(path))
    except OSError:
        raise
    except Exception as error:  # meshio passes on whatever its parsers raise.
        raise BadInput(f"'{path}' is damaged.") from error
    dim = {"line": 1, "hexahedron": 3}.get(mesh.cells[0].type, 2)
    grid = Grid(mesh.points[:, :dim], mesh.cells[0].data.astype(np.int64), {})
    for name, values in mesh.point_data.items():
        if values.ndim == 2:
            for axis, column in zip(AXES[:dim], values.T):
                grid.fields[f"{name}_{axis}"] = column
            values = np.linalg.norm(values, axis=1)
        if dim > 1 or f"{name}_x" not in grid.fields:
            grid.fields[name] = values
    for name, (values,) in mesh.cell_data.items():
        grid.fields[name] = np.zeros(len(grid.points))
        grid.fields[name][grid.cells] = values[:, None]
    return grid


def read_slice(pieces: list[Path], plane: str) -> tuple[Grid, int, float]:
    """A slice such as 'y=0.5' or 'y', its axis and its position."""
    name, equals, number = plane.lower().partition("=")
    try:
        axis = AXES.index(name.strip())
        given = float(number) if equals else None
    except ValueError:
        raise BadInput(f"'{plane}' is not a slice such as z or y=0.5.")
    # Each piece is read twice, so that only one is in memory at a time.
    ends = [end(grid.points[:, axis]) for grid in map(read_piece, pieces) for end in (np.min, np.max)]
    low, high = min(ends), max(ends)
    position = (low + high) / 2 if given is None else given
    noise = 1e-9 * (high - low)
    if not low - noise <= position <= high + noise:
        raise BadInput(
            f"The slice {plane} misses the mesh, where " f"{AXES[axis]} runs from {low:g} to {high:g}."
        )
    # A plane along faces shows the cells above it, if there are any.
    side = 1 if position < high - noise else -1
    parts = []
    for grid in map(read_piece, pieces):
        height = side * (grid.points[:, axis] - position)
        parts.append(cut(grid, axis, height * (abs(height) > noise)))
    return joined(parts), axis, position


def read_table(path: Path, required: set[str]) -> Fields:
    """The columns of a CSV file, which must have more than the required ones."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        table = np.array(rows, dtype=float).reshape(len(rows), len(header))
    except ValueError as error:
        raise BadInput(f"'{path}' is damaged.") from error
    if not rows or not required < set(header):
        raise BadInput(f"'{path}' is not a table that fvsdg wrote.")
    return dict(zip(header, table.T))


def end_time(directory: Path) -> str:
    """For the title, if the run has left a summary."""
    try:
        summary = json.loads((directory / "summary.json").read_bytes())
        return f", t = {summary['time']:g}"
    except (OSError, ValueError, KeyError, TypeError):
        return ""
