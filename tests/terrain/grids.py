"""Writes and reads ESRI ASCII grids for the tests of this folder, and calls GDAL's programs."""

import shutil
import subprocess
from pathlib import Path

import numpy as np

HAS_GDAL = shutil.which("gdal_translate") is not None


def gdal(*words):
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


def write_grid(name, function, shape, size, corner=(0, 0), origin="corner"):
    """Samples a function of the distances from the corner, at the centres of `shape` columns and rows."""
    x, y = np.meshgrid(*((np.arange(n) + 0.5) * size for n in shape))
    start = [value + (size / 2 if origin == "center" else 0) for value in corner]
    header = (f"ncols {shape[0]}\nnrows {shape[1]}\nxll{origin} {start[0]!r}\nyll{origin} {start[1]!r}\n"
              f"cellsize {size!r}\nNODATA_value -9999")
    np.savetxt(name, function(x, y)[::-1], fmt="%.17g", header=header, comments="")
    return Path(name).resolve()


def read_grid(path):
    """The centres' x and y, and the values, with NaN for no data."""
    lines = Path(path).read_text().splitlines()
    header = {line.split()[0].lower(): float(line.split()[1]) for line in lines[:6]}
    values = np.loadtxt(lines[6:], ndmin=2)[::-1]
    assert values.shape == (header["nrows"], header["ncols"])
    x, y = np.meshgrid(*(header[f"{axis}llcorner"] + (np.arange(n) + 0.5) * header["cellsize"]
                         for axis, n in zip("xy", values.shape[::-1])))
    return x, y, np.where(values == header["nodata_value"], np.nan, values)
