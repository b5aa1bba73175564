"""Runs that are stopped or killed, and resumed."""

import os
import random
import re
import shutil
import signal
import struct
import subprocess
import time
import zlib
from pathlib import Path

import numpy as np

import runs
from runs import Run

CASE = "euler/riemann_2d.prm"
SETTINGS = {
    "Mesh/Cells": 24,
    "Output/Cell means": "true",
    "Output/Interval": 0.05,
    "Output/Fields": "true",
    "Output/Probes": "0.1, 0.2",
    "Checkpoint/Steps": 3,
}


def newest(directory):
    return max(
        (int(re.search(r"\d+", path.name)[0]) for path in directory.glob("checkpoint-*.fvsdg")), default=-1
    )


def interrupt(settings, directory, number, delay=0.0):
    """Starts or resumes a run, and sends it a signal soon after its next checkpoint."""
    before = newest(directory)
    words = runs.command(CASE, settings, options=["--resume"] if before >= 0 else [], output=directory)
    process = subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    while newest(directory) == before and process.poll() is None:
        time.sleep(0.001)
    time.sleep(delay)
    if process.poll() is None:
        os.killpg(process.pid, number)
    return process.wait(), process.stderr.read()


def fresh(name):
    shutil.rmtree(name, ignore_errors=True)
    return Path(name)


def check_same(run, unbroken):
    for name in ("cell_means.csv", "history.csv", "probes.csv", "solution.pvd"):
        assert (run.directory / name).read_bytes() == (unbroken.directory / name).read_bytes(), name
    assert np.all(np.diff(run.table("history.csv")["time"]) > 0)
    assert all(
        run.summary[key] == unbroken.summary[key] for key in ("steps", "totals", "minima", "cell_stages")
    )


def test_killed_at_random_moments():
    settings = {**SETTINGS, "End time": 1.2}
    unbroken = Run(CASE, {**settings, "Checkpoint/Steps": 0})
    directory, moments = fresh("killed"), random.Random(5)
    for _ in range(20):
        status, errors = interrupt(settings, directory, signal.SIGKILL, moments.uniform(0, 0.02))
        assert status == -signal.SIGKILL, errors
    check_same(
        Run(CASE, {**settings, "Checkpoint/Steps": 0}, options=["--resume"], output=directory), unbroken
    )


def test_stopped_by_signals():
    settings = {**SETTINGS, "End time": 1, "Checkpoint/Steps": 100000}
    directory = fresh("stopped")
    status, errors = interrupt(settings, directory, signal.SIGTERM)
    assert status == 1 and "--resume" in errors, errors
    status, errors = interrupt({**settings, "Checkpoint/Minutes": 1e-5}, directory, signal.SIGINT)
    assert status == 1 and "--resume" in errors, errors
    check_same(Run(CASE, settings, options=["--resume"], output=directory), Run(CASE, settings))


def test_interrupted_during_the_set_up():
    """Adapting to these data takes far longer than the second after which the signal comes."""
    rough = "2 + sin(1e4*x*y); 0; 0; 1"
    settings = {"Mesh/Cells": 8, "Adaptivity/Levels": 7, "Initial condition/Expression": rough}
    words = runs.command(CASE, settings, output=fresh("early"))

    def cpu_seconds(process):
        return int(Path(f"/proc/{process.pid}/stat").read_text().split()[13]) / os.sysconf("SC_CLK_TCK")

    # A job in the background would pass on that it ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None and cpu_seconds(process) < 1:
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            assert process.wait(5) == -signal.SIGINT and not Path("early").exists()
        finally:
            process.kill()


def test_other_ranks_and_cells():
    for case, settings in [
        ("euler/sod.prm", {"Mesh/Cells": 50}),
        (CASE, {"Mesh/Cells": 8, "Mesh/Cell shape": "triangle"}),
        ("shallow_water/island.prm", {"Mesh/Cells": "15, 10"}),
    ]:
        settings = {
            **settings,
            "Output/Cell means": "true",
            "Output/Interval": 0.1,
            "Checkpoint/Steps": 1000,
            "End time": 0.2,
        }
        unbroken = Run(case, settings).means()
        half = Run(case, {**settings, "End time": 0.1}, ranks=2)
        resumed = Run(case, settings, ranks=3, options=["--resume"], output=half.directory).means()
        assert all(np.array_equal(resumed[name], unbroken[name]) for name in unbroken), case


def test_checkpoints_are_guarded():
    settings = {**SETTINGS, "Mesh/Cells": 8, "Checkpoint/Steps": 20}
    first = Run(CASE, settings)
    directory, means = first.directory, first.means()
    assert "--overwrite" in Run(CASE, settings, output=directory, status=2).messages[0]
    message = Run(
        CASE, {**settings, "Discretization/Degree": 2}, options=["--resume"], output=directory, status=2
    ).stderr
    assert "Degree" in message and "3" in message and "2" in message

    checking = {"options": ["--resume", "--check"], "output": directory}
    assert "valid" in Run(CASE, settings, **checking).stdout
    assert "starting mesh" in Run(CASE, {**settings, "Mesh/Cells": 9}, **checking, status=2).messages[0]

    last = max(directory.glob("checkpoint-*.fvsdg"))
    last.write_bytes(last.read_bytes()[:-100])
    again = Run(CASE, settings, options=["--resume"], output=directory)
    assert last.name in again.stderr and np.array_equal(again.means()["density"], means["density"])
    assert np.all(np.diff(again.table("history.csv")["time"]) > 0)
    Run(CASE, {**settings, "Checkpoint/Steps": 0}, options=["--overwrite"], output=directory)
    assert newest(directory) < 0

    Run(CASE, settings, output=directory)
    harness = {**os.environ, "FVSDG_REGRESSION": "1"}
    words = runs.command(CASE, {**settings, "Checkpoint/Steps": 0}, output=directory)
    subprocess.check_output(words, env=harness)
    assert newest(directory) < 0


def test_format_1():
    """A stored checkpoint of Sod's tube halfway through goes on to the exact solution."""
    directory = fresh("stored")
    shutil.copytree(Path(__file__).parent / "sod_format_1", directory)
    run = Run("euler/sod.prm", {"Mesh/Cells": 20}, options=["--resume"], output=directory)
    assert "Resuming at t = 0.1 " in run.stdout and run.error() < 0.03
    assert abs(run.summary["totals"]["density"]["initial"] - 1.125) < 1e-14


def test_history_grows_during_the_run():
    """With no frame or checkpoint in sight, the rows still reach the file."""
    history = fresh("growing") / "history.csv"
    words = runs.command("euler/vortex.prm", {"Mesh/Cells": 24, "End time": 1e6}, output=history.parent)
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 60
            while not history.exists() or history.read_text().count("\n") < 3:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
        finally:
            process.kill()


def test_files_of_later_releases():
    """A longer header is read, and a higher format is named."""
    stored, = (Path(__file__).parent / "sod_format_1").iterdir()
    content = stored.read_bytes()
    end = 24 + struct.unpack_from("<I", content, 12)[0]
    header = content[24:end] + b"a later field"
    for number, status, phrase in [(1, 0, "Resuming at t = 0.1 "), (3, 2, "has format 3")]:
        preamble = content[:8] + struct.pack("<III", number, len(header), zlib.crc32(header))
        preamble += struct.pack("<I", zlib.crc32(preamble))
        directory = fresh("later")
        directory.mkdir()
        (directory / stored.name).write_bytes(preamble + header + content[end:])
        run = Run("euler/sod.prm", {"Mesh/Cells": 20}, options=["--resume"], output=directory, status=status)
        assert phrase in run.stdout + run.stderr


def test_inflow_shut_off_on_resuming():
    """The pulse that has come in lies outside the range of the new data, and must not be flattened."""
    inflow = "Boundary conditions/left/Expression"
    case = runs.write_case("pulse.prm", {
        "Equation": "advection", "Physics/Velocity": 1, "Mesh/Cells": 40, "Initial condition/Expression": 0,
        "Boundary conditions/left/Type": "prescribed", inflow: "sin(pi*t/0.3)^4*(t<0.3)",
        "Exact solution/Expression": "sin(pi*(t-x)/0.3)^4*(t-x<0.3)*(t>x)", "Checkpoint/Steps": 10000})
    first = Run(case, {"End time": 0.3})
    resumed = Run(case, {"End time": 0.8, inflow: 0}, options=["--resume"], output=first.directory)
    assert resumed.error() < 0.02


runs.main(globals())
