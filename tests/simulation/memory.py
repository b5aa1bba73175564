"""The estimate by which a mesh is refused, against the memory that a smaller run of its kind takes."""

import re
import subprocess
import sys

import runs
from runs import Run

START = "Initial condition/Expression"
CASE = runs.write_case(
    "gas.prm", {"Dimension": 2, "End time": 1e-9, START: "1; 0; 0; 1", "Output/Fields": "false"}
)
PEAK = """import os, resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
os.write(1, b"peak %d " % (1024*resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))"""


def peak(settings, ranks):
    """The cells, and the sum of the ranks' largest resident sizes."""
    words = runs.command(CASE, settings, ranks, ["--quiet"])
    program = words.index(sys.argv[1])
    words[program:program] = [sys.executable, "-c", PEAK]
    said = subprocess.check_output(words, text=True)
    return int(re.search(r"(\d+) cells", said)[1]), sum(map(int, re.findall(r"peak (\d+)", said)))


def check(common, entry, small, large, huge, ranks=1):
    (few, less), (many, more) = (peak({**common, entry: size}, ranks) for size in (small, large))
    (message,) = Run(CASE, {**common, entry: huge}, ranks, status=2).messages
    cells, gigabytes = map(float, re.search(r"(\S+) cells need about (\S+) GB", message).groups())
    measured, estimate = (more - less) / (many - few), 1e9 * gigabytes / cells
    print(f"{common} on {ranks}: {measured:.0f} bytes a cell, and {estimate:.0f} estimated")
    assert 0.7 < estimate / measured < 1.3


def test_damping():
    check({"Limiter/Type": "oedg"}, "Mesh/Cells", 48, 96, 2**20)


def test_curved_cells():
    ring = {"Mesh/Generator": "hyper_shell", "Mesh/Generator arguments": "0, 0 : 1 : 2 : 10 : false"}
    check(ring, "Mesh/Global refinements", 4, 5, 16)


def test_copies_of_the_mesh():
    constants = {"Discretization/Degree": 0}
    check(constants, "Mesh/Cells", 151, 301, 2**20 + 1, ranks=3)
    if runs.FULL:
        check(constants, "Mesh/Cells", 256, 512, 2**20, ranks=3)
        check({**constants, "Mesh/Cell shape": "triangle"}, "Mesh/Cells", 128, 256, 2**20, ranks=3)
        check({**constants, "Dimension": 1, START: "1; 0; 1"}, "Mesh/Cells", 2**16, 2**17, 2**30, ranks=3)
        check({**constants, "Dimension": 3, START: "1; 0; 0; 0; 1"}, "Mesh/Cells", 25, 41, 2**14 + 1, ranks=3)


runs.main(globals())
