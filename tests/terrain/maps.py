"""The maps of a flood: their values, their place, and that they survive adaptation, ranks and resuming."""

import filecmp
import json
import shutil
from pathlib import Path

import numpy as np

import runs
from grids import HAS_GDAL, gdal, read_grid, write_grid
from runs import Run, write_case

EAST, NORTH = 512000, 5432000
NAMES = ["max_depth", "max_surface", "max_speed", "arrival_time", "terrain"]
WATER = {"Dimension": 2, "Equation": "shallow water", "Physics/Gravity": 9.81, "Discretization/Degree": 1,
         "Boundary conditions/Default": "wall"}
DAM = {**WATER, "End time": 1, "Mesh/Lower corner": "-5, 0", "Mesh/Upper corner": "9, 0.5",
       "Mesh/Cells": "112, 2", "Initial condition/Expression": "x < 0; 0; 0", "Output/Map spacing": 0.1}
LAKE = {**WATER, "End time": 1, "Mesh/Lower corner": f"{EAST}, {NORTH}", "Mesh/Cells": "8, 6",
        "Mesh/Upper corner": f"{EAST + 40}, {NORTH + 30}", "Data/ground/File": "ground.asc",
        "Physics/Bottom elevation": "ground(x, y)", "Limiter/Type": "subcells", "Output/Map spacing": 1,
        "Initial condition/Expression": "max(0, 100 - bottom); 0; 0"}


def flood(settings, **options):
    return Run(write_case("flood.prm", settings), **options)


def maps_of(run):
    return {name: read_grid(run.directory / f"{name}.asc")[2] for name in NAMES}


def island(x, y):
    return 97 + 6 * np.exp(-((x - 27) ** 2 + (y - 19) ** 2) / 40) + 0.2 * np.sin(x) * np.cos(1.3 * y)


def test_dam_break():
    """Ritter's solution: h = (2 c - x / t)^2 / (9 g), and u = 2 c - 2 sqrt(g h)."""
    c = 9.81**0.5
    for depth in (0.05, "auto"):
        run = flood({**DAM, "Output/Arrival depth": depth})
        x, maps = read_grid(run.directory / "terrain.asc")[0], maps_of(run)
        least = json.loads((run.directory / "maps.json").read_text())["arrival_depth"]
        # Behind the dam the depth falls by 5/9.
        assert least == depth or 5 / 9 / 1100 < least < 5 / 9 / 230, least
        assert np.allclose(maps["max_depth"][x < -1], 1, atol=0.02)
        assert np.isnan(maps["arrival_time"][(x < -1) & (maps["max_depth"] < 1 + least)]).all()
        assert all(np.isnan(maps[name][x > 2 * c + 0.3]).all() for name in NAMES[:4])
        assert np.nanmax(maps["max_speed"]) < 1.05 * 2 * c

        reached = (x > 1) & (x < 3.5)
        front = 2 * c - 3 * np.sqrt(9.81 * least)
        assert np.allclose(maps["max_depth"][reached], (2 * c - x[reached]) ** 2 / (9 * 9.81), atol=0.01)
        assert np.allclose(maps["arrival_time"][reached], x[reached] / front, atol=0.1)
        assert np.allclose(maps["max_speed"][reached], 2 * c - 2 * np.sqrt(9.81 * least), rtol=0.25)


def test_still_lake_in_its_place():
    """The ground is rougher than the cells, and the surface is level all the same."""
    write_grid("ground.asc", island, (40, 30), 1, (EAST, NORTH))
    if HAS_GDAL:
        gdal("gdal_translate", "-a_srs", "EPSG:32633", "-oo", "DATATYPE=Float64", "ground.asc", "ground.tif")
    run = flood({**LAKE, "Data/ground/File": "ground.tif" if HAS_GDAL else "ground.asc"})
    x, y, ground = read_grid("ground.asc")
    maps = maps_of(run)
    wet = np.isfinite(maps["max_depth"])
    assert wet[ground < 99.3].all() and not wet[ground > 100].any()
    assert np.allclose(maps["terrain"], ground, rtol=0, atol=1e-6)
    assert np.allclose(maps["max_surface"][wet], 100, rtol=0, atol=1e-6)
    assert np.nanmax(maps["max_speed"]) < 1e-8 and np.isnan(maps["arrival_time"]).all()
    if not HAS_GDAL:
        return print("GDAL is not installed, so the maps' place in it is skipped")
    path = run.directory / "max_depth.asc"
    assert "UTM zone 33N" in gdal("gdalinfo", path)
    depth = float(gdal("gdallocationinfo", "-valonly", "-geoloc", path, EAST + 21.01, NORTH + 22.99))
    assert abs(depth - (100 - island(21.5, 22.5))) < 1e-6


def test_ranks_adaptation_and_resuming():
    write_grid("ground.asc", island, (40, 30), 1, (EAST, NORTH))
    Path("ground.prj").write_text('LOCAL_CS["site",UNIT["metre",1]]\n')
    wave = {**LAKE, "End time": 4, "Adaptivity/Levels": 1, "Checkpoint/Steps": 10, "Mesh/Cells": "16, 12",
            "Adaptivity/Tolerance": 0.02,
            "Initial condition/Expression": f"max(0, 100 - bottom + (x < {EAST + 10})); 0; 0"}
    whole = flood(wave)
    assert (whole.directory / "max_speed.prj").read_text() == Path("ground.prj").read_text()
    assert len(set(whole.table("history.csv")["cells"])) > 1
    assert np.isfinite(maps_of(whole)["arrival_time"]).mean() > 0.4

    shutil.rmtree("resumed", ignore_errors=True)
    shutil.copytree(whole.directory, "resumed")
    sorted(Path("resumed").glob("*.fvsdg"))[-1].unlink()
    again = {"output": "resumed", "options": ["--resume"]}
    assert "no maps with this spacing" in flood({**wave, "Output/Map spacing": 2}, status=2, **again).stderr
    for run in (flood(wave, ranks=2, **again), flood(wave, ranks=3)):
        for name in NAMES:
            assert filecmp.cmp(run.directory / f"{name}.asc", whole.directory / f"{name}.asc", shallow=False)


def test_bottom_added_on_resuming():
    """A level bottom changes the heights, and leaves still water as deep as it was."""
    pond = {**WATER, "End time": 0.1, "Mesh/Cells": 4, "Initial condition/Expression": "2; 0; 0",
            "Output/Map spacing": 0.1, "Checkpoint/Steps": 1000}
    raised = {**pond, "End time": 0.2, "Physics/Bottom elevation": 3}
    maps = maps_of(flood(raised, options=["--resume"], output=flood(pond).directory))
    assert np.allclose(maps["max_depth"], 2, atol=1e-8) and np.allclose(maps["max_surface"], 5, atol=1e-8)


def test_film_fills_no_hollows():
    """A shower of 2 mm runs off a rough slope and dries up. Gullies gather it, but no pixel gets 2 cm."""
    shower = {**WATER, "End time": 300, "Mesh/Upper corner": "60, 60", "Mesh/Cells": 6,
              "Physics/Bottom elevation": "0.2*x + 0.3*sin(y/3)", "Initial condition/Expression": "0; 0; 0",
              "Physics/Rain": "t < 20 ? 1e-4 : -1e-5", "Output/Map spacing": 1, "Output/Arrival depth": 1e-4,
              "Boundary conditions/left/Type": "free outfall", "Physics/Manning": 0.1}
    depths = maps_of(flood(shower))["max_depth"]
    assert np.isfinite(depths).all() and 1e-3 < np.median(depths) < 3e-3 and depths.max() < 0.02


def test_refusals():
    gas = Run("euler/sod.prm", {"Output/Map spacing": 0.1}, options=["--check"], status=2)
    assert "Output/Map spacing: maps are for shallow water in 2D" in gas.stderr
    Path("own").mkdir(exist_ok=True)
    write_grid("own/terrain.asc", island, (40, 30), 1, (EAST, NORTH))
    clash = flood({**LAKE, "Data/ground/File": "own/terrain.asc"}, output="own", status=2)
    assert "write a map over" in clash.stderr


runs.main(globals())
