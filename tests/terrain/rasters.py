"""Rasters under Data: their place, their averaging, their faults, and the formats that come through GDAL."""

import time
from pathlib import Path

import numpy as np

import runs
from grids import HAS_GDAL, gdal, write_grid
from runs import Run, write_case

EAST, NORTH = 512345.25, 5432100.75
FIELD = {
    "Dimension": 2, "Equation": "advection", "End time": 0, "Physics/Velocity": "1; 0",
    "Discretization/Degree": 1, "Limiter/Type": "none", "Output/Cell means": "true", "Mesh/Cells": "4, 3",
    "Mesh/Lower corner": f"{EAST + 1}, {NORTH + 1}", "Mesh/Upper corner": f"{EAST + 41}, {NORTH + 31}",
    "Data/ground/File": "ground.asc", "Initial condition/Expression": "ground(x, y)",
}


def field(settings=None, **options):
    return Run(write_case("field.prm", {**FIELD, **(settings or {})}), **options)


def saddle(x, y):
    """Bilinear, so that neither interpolation nor averaging may change it."""
    return 3 + 0.25 * x - 0.5 * y + x * y / 64


def error_of(run, function=saddle):
    means = run.means()
    return np.max(np.abs(means["u"] - function(means["x"] - EAST, means["y"] - NORTH)))


def test_place():
    """The mesh ends on the outer centres of the coarse raster. The fine one is averaged, and shared."""
    for shape, size, origin, ranks in [((21, 16), 2, "center", 1), ((337, 259), 0.125, "corner", 2)]:
        write_grid("ground.asc", saddle, shape, size, (EAST, NORTH), origin)
        assert error_of(field(ranks=ranks)) < 1e-9


def test_cells_that_appear_see_the_whole_raster():
    """A faint wave refines a lake over rough ground. It stays faint only if the children of a cell find the
    same ground as their parent."""
    heights = np.random.default_rng(5).uniform(0, 0.02, (50, 400))
    write_grid("rough.asc", lambda x, y: heights, (400, 50), 0.1, (0, 0))
    lake = {
        "Dimension": 2, "Equation": "shallow water", "End time": 7, "Discretization/Degree": 2,
        "Mesh/Upper corner": "40, 2", "Mesh/Cells": "20, 1", "Adaptivity/Levels": 1,
        "Data/ground/File": "rough.asc", "Physics/Bottom elevation": "ground(x, y)",
        "Initial condition/Expression": "if(x < 2, 1.00001, 1) - bottom; 0; 0",
        "Boundary conditions/Default": "wall", "Output/Cell means": "true",
    }
    start, end = (Run(write_case("lake.prm", {**lake, "End time": end})).means() for end in (0, 7))
    assert (start["x"] > 16).sum() == 12 < (end["x"] > 16).sum()
    assert abs(end["discharge_x"]).max() < 1e-5 * 9.81**0.5, abs(end["discharge_x"]).max()


def test_fine_raster_is_averaged():
    """Of walls on one pixel in five, points see all or nothing. A cell has 24, and may be off by one."""
    write_grid("ground.asc", lambda x, y: 5. * (np.floor(x * 12) % 5 == 0), (510, 390), 1 / 12, (EAST, NORTH))
    assert error_of(field(), lambda x, y: 1) < 1 / 24


def test_rim_and_holes():
    def with_hole(x, y):
        return np.where((np.abs(x - 20.125) < 0.1) & (np.abs(y - 14.375) < 0.1), -9999, 7.)

    write_grid("ground.asc", with_hole, (160, 120), 0.25, (EAST + 1, NORTH + 1))
    message, = field(ranks=2, status=2).messages
    assert f"ground({EAST + 21.125}, {NORTH + 15.375})" in message and "no data" in message, message

    around = {"Mesh/Cut out": f"abs(x - {EAST + 26}) < 5 & abs(y - {NORTH + 16}) < 5"}
    assert error_of(field(around), lambda x, y: 7) < 1e-13

    write_grid("ground.asc", lambda x, y: 0 * x + 7, (20, 15), 2, (EAST, NORTH))
    assert error_of(field(), lambda x, y: 7) < 1e-13
    message, = field({"Mesh/Upper corner": f"{EAST + 41.1}, {NORTH + 31}"}, status=2).messages
    assert f"ground({EAST + 41.1}, " in message and f"from {EAST} to {EAST + 40}" in message, message


def test_degrees():
    write_grid("ground.asc", saddle, (20, 20), 0.000277777778, (11.5, 47.25))
    assert "gdalwarp" in field(status=2).messages[0]
    write_grid("globe.asc", saddle, (20, 20), 0.5, (11.5, 47.25))
    Path("globe.prj").write_text('GEOGCS["GCS_WGS_1984",UNIT["Degree",0.0174532925199433]]')
    assert "in degrees" in field({"Data/ground/File": "globe.asc"}, status=2).messages[0]


def test_gdal():
    if not HAS_GDAL:
        return print("GDAL is not installed, so its formats are skipped")
    write_grid("ground.asc", lambda x, y: np.where(y > 34, -9999, saddle(x, y)), (21, 18), 2, (EAST, NORTH))
    gdal("gdal_translate", "-a_srs", "EPSG:32633", "ground.asc", "ground.tif")
    gdal("gdal_translate", "-a_scale", 2, "-a_offset", 1, "ground.tif", "ground.nc")
    both = {"Data/ground/File": "ground.tif", "Data/packed/File": "ground.nc",
            "Initial condition/Expression": "packed(x, y) - ground(x, y) - 1"}
    assert error_of(field(both)) < 1e-9
    assert "no data" in field(both | {"Mesh/Upper corner": f"{EAST + 41}, {NORTH + 35}"}, status=2).stderr
    Path("cut.tif").write_bytes(Path("ground.tif").read_bytes()[:-200])
    assert "cut.tif: GDAL cannot" in field({"Data/ground/File": "cut.tif"}, status=2).messages[0]


def test_large_raster():
    n = 5000 if runs.FULL else 500
    row = " ".join(f"{100 + (i + 0.5) * 50 / n:.3f}" for i in range(n)) + "\n"
    header = f"ncols {n}\nnrows {n}\nxllcorner {EAST}\nyllcorner {NORTH}\ncellsize {50 / n}\n"
    Path("ground.asc").write_text(header + row * n)
    start = time.monotonic()
    assert error_of(field(), lambda x, y: 100 + x) < 1e-9
    print(f"{n} by {n} pixels: {time.monotonic() - start:.1f} s")
    Path("ground.asc").unlink()


runs.main(globals())
