"""The manual and the cases in prm/ against the program as it is."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import runs
from runs import SOURCE, Run

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "doc").glob("*.md"))]
PREFACE = "# Parameters\n\nThe command `build/fvsdg --print-parameters markdown` generates this page.\n\n"


def blocks(language):
    for page in PAGES:
        for text in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S):
            yield page.name, text


def test_reference_is_current():
    current = PREFACE + subprocess.check_output([sys.argv[1], "--print-parameters", "markdown"], text=True)
    Path("parameters.md").write_text(current)
    stored = SOURCE / "doc/parameters.md"
    assert stored.read_text() == current, f"Copy {Path('parameters.md').resolve()} to {stored}."


def test_every_case_runs():
    """Each takes a few steps, on a box that is at most 24 cells long and with at most one level.

    Only the paper's settings may draw a warning.
    """
    for case in sorted((SOURCE / "prm").glob("*/*.prm")):
        text = case.read_text()
        assert text.startswith("# "), f"{case} does not say what it is"
        end_time = re.search(r"set End time *= *(.*)", text)
        settings = {"End time": f"({end_time[1]})/200"} if end_time else {"Discretization/Degree": 0}
        if cells := re.search(r"set Cells *= *(.*)", text):
            counts = [int(count) for count in cells[1].split(",")]
            factor = -(-max(counts) // (12 if re.search(r"Dimension *= *3", text) else 24))
            settings["Mesh/Cells"] = ", ".join(str(-(-count // factor)) for count in counts)
        if "set Levels" in text:
            settings["Adaptivity/Levels"] = 1
        run = Run(case, settings)
        assert run.summary["status"] == "finished" and run.summary["steps"] > 0, case
        assert case.parent.name == "paper" or "Warning" not in run.stderr, (case, run.stderr)


def test_commands():
    """Runs them with a short end time. Those that install, build or test are what .ci/run itself calls."""
    root = Path("checkout").resolve()
    shutil.rmtree(root, ignore_errors=True)
    (root / "build").mkdir(parents=True)
    (root / "prm").symlink_to(SOURCE / "prm")
    for name, line in [
        ("fvsdg", f"'{sys.argv[1]}' \"$@\" --set 'End time=0.002'"),
        ("fvsdg-plot", f"'{sys.executable}' '{SOURCE}/source/plot/fvsdg-plot' \"$@\" --small"),
    ]:
        (root / "build" / name).write_text(f"#!/bin/sh\nexec {line}\n")
        (root / "build" / name).chmod(0o755)

    for page, text in blocks("prm"):
        if name := re.match(r"# (\S+\.prm)\n", text):
            (root / name[1]).write_text(text)
        else:
            (root / "part.prm").write_text(f"include {SOURCE}/prm/euler/riemann_2d.prm\n{text}")
            Run(root / "part.prm", {"Mesh/Cells": 4, "Mesh/Upper corner": "2, 1"}, options=["--check"])
    for page, text in blocks("sh"):
        for command in text.replace("\\\n", "").splitlines():
            if re.match(r"(mpirun -n \d+ )?build/fvsdg", command):
                command = command.replace("mpirun", sys.argv[2], 1)
                done = subprocess.run(command, shell=True, cwd=root, capture_output=True, text=True)
                assert done.returncode == 0, (page, command, done.stderr)
            else:
                assert re.match(r"\./quickstart|cmake |prm/paper/run-all", command), (page, command)


def test_snippets_come_from_compiled_files():
    def bare(text):
        return re.sub(r"\s+", "", re.sub(r"//.*", "", text))

    folders = [SOURCE / "doc/examples", SOURCE / "tests"]
    files = [path for folder in folders for path in folder.rglob("*") if path.suffix in (".cc", ".h", ".txt")]
    code = "".join(bare(path.read_text()) for path in files)
    for language in ("cpp", "cmake"):
        for page, text in blocks(language):
            for part in re.split(r"(?://|#) \.\.\.", text) if language == "cpp" else text.splitlines():
                assert bare(part) in code, (page, part)


def test_links():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#: ]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


runs.main(globals())
