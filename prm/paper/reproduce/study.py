"""Runs the cases, and collects verdicts, tables and pictures."""

import csv
import json
import re
import resource
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

import numpy as np

Array = np.ndarray[Any, Any]
Settings = dict[str, object]

CASES = Path(__file__).resolve().parents[1]
ROOT = CASES.parents[1]


class RunFailed(Exception):
    """A run that had to finish did not."""


@dataclass
class Run:
    """The output of one start of the program, and its CPU time."""

    directory: Path
    finished: bool
    seconds: float

    @property
    def summary(self) -> Any:
        return json.loads((self.directory / "summary.json").read_text())

    def table(self, name: str) -> dict[str, Array]:
        with open(self.directory / name, newline="") as file:
            names, *rows = csv.reader(file)
        return dict(zip(names, np.array(rows, dtype=float).T))


def children_seconds() -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


@dataclass
class Study:
    program: Path
    directory: Path
    quick: bool
    reuse: bool
    n_met: int = 0
    n_missed: int = 0
    n_skipped: int = 0
    runs: dict[str, Run] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    pictures: list[Path] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return sum(run.seconds for run in self.runs.values())

    def run(self, case: str, settings: Optional[Settings] = None, meshes: int = 0,
            may_fail: bool = False) -> Run:
        """Runs a file with {"Section/Entry": value} set, as a convergence study if there are `meshes`."""
        settings = settings or {}
        name = "-".join([case, *(re.sub(r"[^\w.]", "_", str(value)) for value in settings.values())])
        if name not in self.runs:
            words = [f"--set={path}={value}" for path, value in settings.items()]
            words += [f"--convergence={meshes}"] if meshes else []
            self.runs[name] = self._start(CASES / f"{case}.prm", words, self.directory / name, may_fail)
        return self.runs[name]

    def _start(self, file: Path, words: list[str], directory: Path, may_fail: bool) -> Run:
        record = directory / "run.json"
        given = [line for line in file.read_text().splitlines() if not line.startswith("#")] + words
        if self.reuse and record.exists() and (earlier := json.loads(record.read_text()))["input"] == given:
            return Run(directory, earlier["finished"], earlier["seconds"])

        before = children_seconds()
        done = subprocess.run([self.program, file, "--quiet", "--overwrite", "--output", directory, *words],
                              capture_output=True, text=True)
        if done.returncode not in ((0, 1) if may_fail else (0,)):
            raise RunFailed(f"{file.name} {' '.join(words)} failed:\n{done.stderr}")
        run = Run(directory, done.returncode == 0, children_seconds() - before)
        record.write_text(json.dumps({"input": given, "finished": run.finished, "seconds": run.seconds}))
        return run

    def judge(self, is_met: bool, text: str) -> None:
        self.n_met += int(is_met)
        self.n_missed += int(not is_met)
        print("met    " if is_met else "MISSED ", text, flush=True)

    def skip(self, text: str, count: int = 1) -> None:
        self.n_skipped += count
        print("skipped", text, flush=True)

    def tabulate(self, name: str, header: list[str], rows: list[list[str]]) -> None:
        lines = [header, ["---"] * len(header), *(row + [""] * (len(header) - len(row)) for row in rows)]
        self.tables[name] = "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def picture(self, name: str) -> Path:
        """Where a new picture is to go."""
        self.pictures.append(self.directory / f"paper-{name}.png")
        return self.pictures[-1]

    def write_tables(self) -> None:
        text = "\n".join(f"## {name}\n\n{table}" for name, table in self.tables.items())
        (self.directory / "tables.md").write_text(text, encoding="utf-8")

    def renew_manual(self) -> None:
        """Replaces each table that follows a line `<!-- NAME -->`."""
        page = ROOT / "doc/results.md"
        text = re.sub(r"(<!-- ([\w ]+) -->\n\n)((?:\|.*\n)*)",
                      lambda found: found[1] + self.tables.get(found[2], found[3]),
                      page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
        (ROOT / "doc/images").mkdir(exist_ok=True)
        for picture in self.pictures:
            shutil.copy(picture, ROOT / "doc/images")


def scientific(value: float) -> str:
    return re.sub(r"e([-+])0", r"e\1", f"{value:.2e}")
