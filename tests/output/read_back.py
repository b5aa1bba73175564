"""Reads what files.cc has written, with readers that are not ours."""

import csv
import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio  # type: ignore
import numpy as np

Array = np.ndarray[Any, Any]

ODD_NAME = '=<a&"b",$\\c$> \ufffd\u00e9'
CONSERVED = ["density", "momentum_x", "momentum_y"]
FIELDS = CONSERVED + ["velocity_x", "velocity_y", ODD_NAME]


def close(value: Any, expected: Any, tolerance: float = 1e-12) -> None:
    assert np.size(value) > 0
    np.testing.assert_allclose(value, expected, rtol=0, atol=tolerance)


def fields_at(points: Array, time: Any, degree: int = 2) -> Array:
    """A row of FIELDS for each point."""
    padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    x, y, z = padded.T * (degree > 0)
    density = 3 + time + x + y * y - x * z
    m_x, m_y = 1 - x * y + z, x * x
    return np.column_stack([density, m_x, m_y, m_x / density, m_y / density,
                            density - points[:, 0]])


def table(path: str) -> tuple[list[str], Array]:
    with open(path, encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return header, np.array(rows, dtype=float)


def frames(run: str) -> list[tuple[float, list[Path]]]:
    result = []
    for entry in ElementTree.parse(f"{run}/solution.pvd").iter("DataSet"):
        path = Path(run, entry.attrib["file"])
        pieces = [path] if path.suffix == ".vtu" else [
            Path(run, piece.attrib["Source"])
            for piece in ElementTree.parse(path).iter("Piece")]
        result.append((float(entry.attrib["timestep"]), pieces))
    return result


def volumes(mesh: Any, dim: int) -> Array:
    """Of affine sub-cells. Vertices out of VTK's order make them wrong."""
    block, = mesh.cells
    corners = mesh.points[block.data][:, :, :dim]
    sides = corners - corners[:, :1]
    if block.type == "triangle":
        return np.asarray(np.linalg.det(sides[:, 1:]) / 2)
    if dim > 1:
        close(sides[:, 2], sides[:, 1] + sides[:, 3])
    if dim > 2:
        close(sides[:, 4:], sides[:, :4] + sides[:, 4:5])
    return np.asarray(np.linalg.det(sides[:, [1, 3, 4][:dim]]))


def check_frames(run: str, dim: int, refined: float, troubled: float) -> None:
    """`refined` and `troubled` are volumes in the second frame."""
    assert [time for time, _ in frames(run)] == [0, 1]
    for time, pieces in frames(run):
        totals = np.zeros(3)
        for mesh in map(meshio.read, pieces):
            data, expected = mesh.point_data, fields_at(mesh.points, time)
            assert list(data) == ["density", "momentum", "velocity", ODD_NAME]
            close(np.column_stack([data["density"], data["momentum"][:, :2],
                                   data["velocity"][:, :2], data[ODD_NAME]]),
                  expected)
            close(mesh.field_data["TimeValue"], time, 0)
            size = volumes(mesh, dim)
            totals += [size.sum(), size @ mesh.cell_data["level"][0],
                       size @ mesh.cell_data["troubled"][0]]
        close(totals, [1, time * refined, troubled])


def check_samples(run: str, dim: int, times: list[float]) -> None:
    probes = np.array([[0.1, 0.7, 0.7], [0.5] * 3, [1] * 3])[:, :dim]
    header, rows = table(f"{run}/probes.csv")
    assert header == ["time"] + [f"probe{i}_{name}" for i in (1, 2, 3)
                                 for name in FIELDS]
    close(rows, [[t, *fields_at(probes, t).flat] for t in times])

    header, rows = table(f"{run}/line1.csv")
    assert header == ["time", "distance", *"xyz"[:dim], *FIELDS[:-1],
                      "'" + ODD_NAME]
    inside = np.outer(np.linspace(0, 1, 11), [1, 0.5, 0.5][:dim])
    close(rows, np.vstack([
        np.column_stack([[t] * 11, np.linalg.norm(inside, axis=1), inside,
                         fields_at(inside, t)]) for t in times]))


def check_means(run: str, dim: int, n_cells: int) -> None:
    header, rows = table(f"{run}/cell_means.csv")
    assert header == [*"xyz"[:dim], "volume", *CONSERVED]
    assert len(rows) == n_cells
    integrals = [[4.5, 1, 1 / 3], [29 / 6, 0.75, 1 / 3],
                 [55 / 12, 1.25, 1 / 3]][dim - 1]
    close(rows[:, dim].sum(), 1)
    close(rows[:, dim] @ np.delete(rows, dim, axis=1), [0.5] * dim + integrals)
    if run != "triangles":
        close(rows[:, -1], rows[:, 0]**2 + rows[:, dim]**(2 / dim) / 12)


def check_profile() -> None:
    header, rows = table("line/profile.csv")
    assert header == ["x", *FIELDS[:-1], "'" + ODD_NAME,
                      *(f"exact_{name}" for name in FIELDS), "troubled"]
    ends = np.array([0, 1, 2, 4, 6]) / 6
    close(rows[:, 0], np.linspace(ends[:-1], ends[1:], 5).T.ravel())
    assert (np.diff(rows[:, 0]) >= 0).all()
    close(rows[:, 1:-1], np.tile(fields_at(rows[:, :1], 1), 2))
    close(rows[:, -1], np.repeat([1, 1, 0, 0], 5))
    close(table("line/cell_means.csv")[1][:, 0], (ends[:-1] + ends[1:]) / 2)
    assert not Path("square/profile.csv").exists()


def check_ring() -> None:
    means = table("ring/cell_means.csv")[1]
    close(means[:, 2].sum(), 3 * np.pi, 1e-8)
    close(means[:, 3:] - [4, 1, 0], 0)
    probes = np.array([[0.6, 0.8], [-1.2, 1.6]])
    close(table("ring/probes.csv")[1][1, 1:], fields_at(probes, 1, 0).ravel())
    close(table("ring/line1.csv")[1][:, 2], [-1.75, -1.25, 1.25, 1.75] * 2)
    for mesh in map(meshio.read, frames("ring")[1][1]):
        close(mesh.cell_data["level"], 0)


def check_interrupted_runs() -> None:
    times = [0, 1 / 3, 1, 1.5]
    assert [time for time, _ in frames("resumed")] == times
    for time, pieces in frames("resumed"):
        close(meshio.read(pieces[0]).field_data["TimeValue"], time, 0)
    assert not list(Path("resumed").glob("solution-00004*"))
    check_samples("resumed", 1, times)
    header, rows = table("resumed/history.csv")
    assert header == ["time", "step_size", "total_density", f"min_{ODD_NAME}",
                      "troubled_fraction", "cells"]
    close(rows, [[t, 0.1, 2 * t, 1e-300, 0.25, 5e9] for t in times], 0)

    check_samples("repeated", 1, [0])
    assert {path.name for path in Path("repeated").iterdir()
            if not path.name.startswith("solution-00000.")} == {
        "history.csv", "line1.csv", "probes.csv", "solution.pvd",
        "solution-notes.vtu", "lines.csv"}

    close(table("other_columns/history.csv.old")[1][:, 0], [0, 1])
    close(table("other_columns/history.csv")[1][:, 0], [2])


def check_summary() -> None:
    assert json.loads(Path("summary/summary.json").read_bytes()) == {
        "status": "failed", "message": ODD_NAME, "time": 0.1 + 0.2,
        "steps": 812, "rejected_steps": 3, "cells": 400, "ranks": 2,
        "simd_lanes": 4, "cell_stages": 5000000000, "stepping_seconds": 0.05,
        "troubled_fraction": 0.02, "minima": {ODD_NAME: None},
        "totals": {"density": {"initial": 1.125, "final": 1e-300}},
        "errors": {"density": {"L1": 1, "L2": 2, "Linf": None}}}


def main() -> None:
    for run, dim, n_cells, refined, troubled in [
            ("line", 1, 4, 1 / 3, 1 / 3), ("square", 2, 7, 1 / 4, 0.5),
            ("cube", 3, 15, 1 / 8, 0.5), ("triangles", 2, 32, 0, 0.5)]:
        check_frames(run, dim, refined, troubled)
        check_samples(run, dim, [0, 1])
        check_means(run, dim, n_cells)
        print(f"Frames, samples and means of the {run}: OK")
    assert all(len(meshio.read(piece).points) <= 20
               for piece in frames("square")[1][1])
    check_profile()
    print("Profile: OK")
    check_ring()
    print("Curved cells: OK")
    check_interrupted_runs()
    print("Resumed and repeated runs: OK")
    check_summary()
    print("Summary: OK")


if __name__ == "__main__":
    main()
