"""Runs the program for the Python tests, and reads what it writes.

A test script defines functions called test_*, and ends with `runs.main(globals())`. It is started as
`SCRIPT PROGRAM MPIEXEC [--full] [TEST]...` in a directory of its own; `--full` asks for the sizes that take
too long for the suite.
"""

import csv
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import forked

SOURCE = Path(__file__).resolve().parent.parent
FULL = "--full" in sys.argv
_numbers = itertools.count()

# A single rank starts faster without Open MPI's daemon, but then needs a scratch directory of its own.
_scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ.update(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_orte_tmpdir_base=_scratch.name)


def command(case, settings=None, ranks=1, options=(), output=None):
    """The command line for a file, which may be relative to prm/, with {"Section/Entry": value} set."""
    path = Path(case) if Path(case).exists() else SOURCE / "prm" / case
    words = [sys.argv[2], "-n", str(ranks)] if ranks > 1 else []
    words += [sys.argv[1], str(path), *options]
    if output:
        words += ["--output", str(output)]
    for name, value in (settings or {}).items():
        words += ["--set", f"{name}={value}"]
    return words


def table(path):
    """The columns of a CSV file."""
    with open(path, newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).reshape(-1, len(names)).T))


class Run:
    """One run, which must end with a given status. It writes no frames unless the settings ask for them."""

    def __init__(self, case, settings=None, ranks=1, options=(), output=None, status=0):
        self.directory = Path(output or f"run-{next(_numbers)}")
        if not output:
            shutil.rmtree(self.directory, ignore_errors=True)
        words = command(case, {"Output/Fields": "false", **(settings or {})}, ranks, options, self.directory)
        if ranks == 1 and forked.is_possible():
            done = forked.run(words)
        else:
            done = subprocess.run(words, capture_output=True, text=True, errors="replace")
        self.stdout, self.stderr = done.stdout, done.stderr
        is_expected = done.returncode in (status if isinstance(status, tuple) else (status,))
        assert is_expected, f"status {done.returncode} from {words}\n{done.stdout}{done.stderr}"

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    @property
    def messages(self):
        """The program's error messages, without what the MPI launcher adds."""
        return [line for line in self.stderr.splitlines() if line.startswith("fvsdg: ")]

    def table(self, name):
        return table(self.directory / name)

    def means(self):
        """cell_means.csv, sorted by place. Beyond 1D it needs Output/Cell means."""
        columns = self.table("cell_means.csv")
        places = [
            np.round(columns[axis] / (np.ptp(columns[axis]) or 1), 9) for axis in "xyz" if axis in columns
        ]
        order = np.lexsort(places)
        return {name: values[order] for name, values in columns.items()}

    def error(self, norm="L1", variable=None):
        """The error of a variable; by default of the density, the depth or u."""
        errors = self.summary["errors"]
        return errors[variable or next(name for name in ("density", "depth", "u") if name in errors)][norm]

    def drift(self, variable):
        """The change of a total, relative to its initial value unless that is zero."""
        total = self.summary["totals"][variable]
        return abs(total["final"] - total["initial"]) / (abs(total["initial"]) or 1)


def write_case(name, settings):
    """Writes {"Section/Entry": value} as a parameter file."""
    lines = []
    for path, value in settings.items():
        *sections, entry = path.split("/")
        lines += [f"subsection {section}" for section in sections] + [f"set {entry} = {value}"]
        lines += ["end"] * len(sections)
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def orders(errors):
    """The orders of convergence on meshes that are each twice as fine."""
    return np.log2(np.array(errors[:-1]) / np.array(errors[1:]))


def main(names):
    """Runs the script's tests, or those named on the command line."""
    chosen = [word for word in sys.argv[3:] if not word.startswith("--")]
    for name in chosen or [name for name in names if name.startswith("test_")]:
        start = time.monotonic()
        names[name]()
        print(f"{name}: OK ({time.monotonic() - start:.0f} s)", flush=True)
