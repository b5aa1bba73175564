"""Reads what the program writes, with readers that are not ours."""

import os
import subprocess
from pathlib import Path
from time import sleep
from xml.etree import ElementTree

import meshio
import numpy as np

import runs
from polynomials import PROBES, RING, close, gas, gas_at, gas_names, rising, sawtooth

TRIANGLES = {"Mesh/Cell shape": "triangle"}


def frames(run):
    result = []
    for entry in ElementTree.parse(run.directory / "solution.pvd").iter("DataSet"):
        path = Path(run.directory, entry.attrib["file"])
        pieces = [path] if path.suffix == ".vtu" else [
            Path(run.directory, piece.attrib["Source"])
            for piece in ElementTree.parse(path).iter("Piece")]
        result.append((float(entry.attrib["timestep"]), pieces))
    return result


def volumes(mesh, dim):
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


def columns(run, name):
    table = run.table(name)
    return list(table), np.column_stack(list(table.values()))


def check_frame(run, dim):
    (time, pieces), = frames(run)
    volume = 0
    for mesh in map(meshio.read, pieces):
        assert list(mesh.point_data) == ["density", "momentum", "energy", "velocity", "pressure"]
        close(np.hstack([values.reshape(len(values), -1)[:, :dim] for values in mesh.point_data.values()]),
              gas_at(mesh.points, dim))
        close(mesh.cell_data["level"], 0)
        volume += volumes(mesh, dim).sum()
    close([time, volume], [0, 1])


def check_samples(run, dim):
    header, rows = columns(run, "probes.csv")
    assert header == ["time"] + [f"probe{i}_{name}" for i in (1, 2, 3) for name in gas_names(dim)]
    close(rows, [[0, *gas_at(PROBES[:, :dim], dim).flat]])

    header, rows = columns(run, "line1.csv")
    assert header == ["time", "distance", *"xyz"[:dim], *gas_names(dim)]
    inside = np.outer(np.linspace(0, 1, 101), [1, 0.5, 0.5][:dim])
    close(rows, np.column_stack([np.zeros(101), np.linalg.norm(inside, axis=1), inside, gas_at(inside, dim)]))


def check_means(run, dim, n_cells):
    header, rows = columns(run, "cell_means.csv")
    assert header == [*"xyz"[:dim], "volume", *gas_names(dim)[:dim + 2]] and len(rows) == n_cells
    integrals = [[3.5, 1], [23 / 6, 0.75, 1 / 3], [43 / 12, 1.25, 1 / 3, 0.25]][dim - 1]
    close(rows[:, dim].sum(), 1)
    close(rows[:, dim] @ np.delete(rows, dim, axis=1), [0.5] * dim + integrals + [9])
    if n_cells == 4**dim > 4:
        close(rows[:, dim + 3], rows[:, 0]**2 + 1 / 192)


def test_polynomials():
    for dim, settings, n_cells, ranks in [(1, {}, 4, 1), (2, {}, 16, 5), (3, {}, 64, 2),
                                          (2, TRIANGLES, 32, 2)]:
        run = gas(dim, ranks, settings)
        assert (len(frames(run)[0][1]) > 1) == (ranks > 1)
        check_frame(run, dim)
        check_samples(run, dim)
        check_means(run, dim, n_cells)
        assert (run.directory / "profile.csv").exists() == (dim == 1)


def test_large_frames_come_in_pieces():
    (_, pieces), = frames(rising(2, settings={"End time": 0, "Mesh/Cells": 180}))
    assert len(pieces) > 1
    close(sum(volumes(meshio.read(piece), 2).sum() for piece in pieces), 1)


def test_profile():
    header, rows = columns(gas(1, 3), "profile.csv")
    assert header == ["x", *gas_names(1), *(f"exact_{name}" for name in gas_names(1)), "troubled"]
    ends = np.linspace(0, 1, 5)
    close(rows[:, 0], np.linspace(ends[:-1], ends[1:], 5).T.ravel())
    assert (np.diff(rows[:, 0]) >= 0).all()
    close(rows[:, 1:-1], np.tile(gas_at(rows[:, :1], 1), 2))


def test_troubled_cells():
    close(sawtooth(1, 2).table("profile.csv")["troubled"], np.repeat([1, 1, 0, 0], 5))
    for mesh in map(meshio.read, frames(sawtooth(2, 2))[0][1]):
        close(mesh.cell_data["troubled"][0].ravel(), mesh.points[mesh.cells[0].data, 0].mean(axis=1) < 0.5)


def test_curved_cells():
    run = rising(2, 2, {**RING, "End time": 0})
    close(run.means()["volume"].sum(), 3 * np.pi, 1e-8)
    close(columns(run, "probes.csv")[1], [[0, 4.24, 4.36]], 1e-3)
    close(meshio.read(frames(run)[0][1][0]).cell_data["level"], 0)
    x = np.linspace(-1.75, 1.75, 201)
    close(run.table("line1.csv")["x"], x[abs(x) >= 1])
    close(run.table("line1.csv")["u"], 3 + x[abs(x) >= 1], 1e-3)
    run = rising(2, 2, {**RING, "Output/Probes": "1.5, 0; 0.5, 0"}, status=2)
    assert "Probe 2 at (0.5, 0) lies outside" in run.messages[0]


def test_resumed_and_repeated_runs():
    settings = {"Output/Interval": 0.25, "Checkpoint/Steps": 40}
    run = rising(1, 2, settings)
    directory = run.directory
    max(directory.glob("checkpoint-*")).unlink()
    for name in ("history.csv", "probes.csv", "line1.csv"):
        with open(directory / name, "a") as file:
            file.write("1.2")
    run = rising(1, 3, {**settings, "End time": 0.75}, options=["--resume"], output=directory)
    times = [0, 0.25, 0.5, 0.75]
    assert [time for time, _ in frames(run)] == times and not list(directory.glob("solution-00004*"))
    for time, pieces in frames(run):
        mesh = meshio.read(pieces[0])
        close(mesh.field_data["TimeValue"], time, 0)
        close(mesh.point_data["u"].ravel(), 3 + time + mesh.points[:, 0])
    close(run.table("line1.csv")["time"], np.repeat(times, 101), 0)
    header, rows = columns(run, "history.csv")
    assert header == ["time", "step_size", "total_u", "min_u", "troubled_fraction", "cells"]
    close(np.cumsum(rows[:, 1]), rows[:, 0])
    close(rows[:, 2:], rows[:, :1] * [1, 1, 0, 0] + [3.5, 3.125, 0, 4])
    close(columns(run, "probes.csv")[1], rows[:, :1] + [0, 3.1, 3.5, 4])

    for name in ("solution-notes.vtu", "line7.csv", "lines.csv"):
        (directory / name).write_text("text")
    rising(1, settings={"End time": 0}, options=["--overwrite"], output=directory)
    assert {path.name for path in directory.iterdir() if not path.name.startswith("solution-00000.")} == {
        "history.csv", "line1.csv", "probes.csv", "solution.pvd", "profile.csv", "cell_means.csv",
        "parameters.prm", "summary.json", "solution-notes.vtu", "lines.csv"}


def test_the_collection_grows_in_place():
    """While frames are added, the file is always whole, and is replaced only when their number doubles."""
    path = Path("film/solution.pvd")
    path.unlink(missing_ok=True)
    settings = {"Mesh/Cells": 4, "End time": 0.5, "Output/Interval": 1 / 1024}
    words, copies = runs.command("euler/sod.prm", settings, output="film"), []
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            sleep(0.002)
            if path.exists():
                ElementTree.parse(path)
                # A second name keeps a file that is replaced from passing its number on.
                if not copies or not copies[-1].samefile(path):
                    copies.append(path.with_name(f"seen-{len(copies)}"))
                    copies[-1].unlink(missing_ok=True)
                    os.link(path, copies[-1])
    assert process.returncode == 0 and len(copies) <= 11, len(copies)
    listed = [(float(e.get("timestep")), e.get("file")) for e in ElementTree.parse(path).iter("DataSet")]
    assert listed == [(i / 1024, f"solution-{i:05}.vtu") for i in range(513)]


def test_failed_writes():
    Path("taken").write_text("a file")
    run = gas(1, 2, output="taken/sod", status=1)
    assert len(run.messages) == 1 and "taken/sod': Not a directory" in run.messages[0]

    # A directory is in the way of the piece that only the second rank writes.
    Path("blocked/solution-00000.0001.vtu/inside").mkdir(parents=True, exist_ok=True)
    run = gas(1, 2, output="blocked", status=1)
    assert len(run.messages) == 1 and "solution-00000.0001.vtu" in run.messages[0]
    assert not Path("blocked/solution.pvd").exists()


runs.main(globals())
