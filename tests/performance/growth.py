"""How time and memory grow with the size of a case, and how the time falls on two ranks."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import runs
from measures import QUADRANTS, compare, medians, rate, wave

VALLEY = "shallow_water/valley.prm"

# A process inherits the peak memory of its parent, so a small one starts the program.
METER = """
import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.monotonic() - start, 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def whole_run(case, settings=None):
    """The seconds and the peak bytes from the start of the program to its end."""
    words = runs.command(case, settings, options=["--quiet", "--overwrite"], output="whole")
    return np.array(subprocess.check_output([sys.executable, "-c", METER, *words]).split(), dtype=float)


def with_cells(factor):
    """The number of steps stays."""
    cells = max(round(100 * factor**0.5), 2)
    return QUADRANTS, {"Mesh/Cells": cells, "End time": 4 / max(cells, 100)}


def with_flooded_cells(factor):
    rows = max(round(40 * factor**0.5), 2)
    return VALLEY, {"Mesh/Cells": f"{5 * rows // 2}, {rows}", "End time": 1200 / max(rows, 40)}


def with_raster(factor):
    rows = max(round(800 * factor**0.5), 2)
    columns, path = 5 * rows // 2 + 1, Path(f"ground-{rows}.asc").resolve()
    x, y = np.meshgrid(np.linspace(0, 2000, columns), np.linspace(0, 800, rows))
    header = f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {800 / rows}"
    np.savetxt(path, 130 - 0.012 * x + np.sin(y / 50), fmt="%.3f", header=header, comments="")
    return VALLEY, {"Data/ground/File": path, "End time": 1}


def with_table(factor):
    """Each row ends a step."""
    times = np.linspace(0, 1, max(round(20000 * factor), 2))
    path = Path(f"inflow-{times.size}.csv").resolve()
    np.savetxt(path, np.transpose([times, 1 + 0.1 * np.sin(9 * times)]), delimiter=",")
    inflow = {"Type": "prescribed", "Expression": "inflow(t); 2; 1"}
    case = {"Dimension": 1, "End time": 1, "Mesh/Cells": 20, "Initial condition/Expression": "1; 2; 1"}
    case |= {f"Boundary conditions/left/{name}": value for name, value in inflow.items()}
    return runs.write_case("inflow.prm", case), {"Data/inflow/File": path}


def with_frames(factor):
    return QUADRANTS, {"Mesh/Cells": 16, "End time": 0.01, "Output/Interval": 0.01 / max(200 * factor, 1)}


def growth():
    """Ten times the usual size against the usual, both beyond the same case at its smallest."""
    for make in (with_cells, with_flooded_cells, with_raster, with_table, with_frames):
        cases = [make(factor) for factor in (0, 1, 10)]
        least, usual, large = medians(*(partial(whole_run, *case) for case in cases))
        (seconds, peak), (more_seconds, more_peak) = usual - least, large - least
        print(
            f"ten times as large, {make.__name__}: {more_seconds:.3g} / {seconds:.3g} s = "
            f"{more_seconds / seconds:.1f}; {more_peak / 1e6:.0f} MB against {peak / 1e6:.0f}",
            flush=True,
        )


def size():
    compare("512^2 cells / 64^2", lambda: rate(wave(2, 512, 0.002)), lambda: rate(wave(2, 64, 0.04)))
    empty, peak = (whole_run(wave(2, cells, 0.05 / cells))[1] for cells in (2, 512))
    print(f"peak memory beyond the empty program's: {(peak - empty) / (512**2 * 40 * 8):.2f} vectors")


def ranks():
    """Two separate runs show what the machine allows."""
    for label, case, settings in [
        ("smooth flow", wave(2, 128, 0.04), {"Limiter/Type": "is l2"}),
        ("subcells", QUADRANTS, {"Limiter/Type": "subcells"}),
        ("a mostly dry valley", VALLEY, {"Mesh/Cells": "150, 60", "End time": 150, "Output/Map spacing": 0}),
    ]:
        alone = partial(rate, case, settings)

        def side_by_side(alone=alone):
            with ThreadPoolExecutor() as pool:
                return sum(pool.map(lambda _: alone(), range(2)))

        one, two, apart = medians(alone, partial(alone, ranks=2), side_by_side)
        print(f"{label}, two ranks / one: {two / one:.2f}; two runs / one: {apart / one:.2f}", flush=True)
