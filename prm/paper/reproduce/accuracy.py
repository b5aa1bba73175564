"""The paper's tables of errors on smooth flows."""

import csv
import itertools
import math

from .study import ROOT, Settings, Study, scientific

Row = dict[str, str]
TOLERANCE = 0.02


def compare(study: Study, case: str, flux: str, degree: str, rows: list[Row]) -> list[list[str]]:
    """Checks one series of meshes. Gives its lines of the table, which are for the first variable."""
    sizes = sorted({int(row["cells"]) for row in rows})
    meshes = min(len(sizes), 2 if "2d" in case or case == "shallow1d" else 4) if study.quick else len(sizes)
    settings: Settings = {"Discretization/Flux": flux, "Discretization/Degree": degree,
                          "Output/Fields": "false"}
    errors = study.run(case, settings, meshes).table("convergence.csv")

    gaps, ours, papers = [], [], []
    for row in rows:
        mesh = sizes.index(int(row["cells"]))
        if mesh < meshes:
            column = errors[f"L2_{row['variable']}"]
            error = column[mesh]
            gaps.append(abs(error / float(row["expected_L2"]) - 1))
            is_met, goal = gaps[-1] <= TOLERANCE, row["expected_L2"]
            if case == "shallow1d":
                # The reference has another source term, and our errors are estimates.
                order = math.log2(column[max(mesh, 1) - 1] / column[max(mesh, 1)])
                is_met = error < float(row["paper_L2"]) and abs(order - 3) < 0.15
                goal = f"below {row['paper_L2']} at order 3; the order is {order:.2f}"
            study.judge(is_met, f"{case}, {flux}, P{degree}, {row['cells']} cells, {row['variable']}: "
                                f"L2 {error:.4e}, expected {goal}")
            if row["variable"] == rows[0]["variable"]:
                ours.append(error)
                papers.append(float(row["paper_L2"]))
    if meshes < len(sizes):
        study.skip(f"{case}, {flux}, P{degree}, from {sizes[meshes]} cells on", len(rows) - len(gaps))

    def line(values: list[float]) -> list[str]:
        blanks = [""] * (5 - len(values))
        return [*map(scientific, values), *blanks, f"{math.log2(values[-2] / values[-1]):.2f}"]

    return [[f"`{case}`, {flux}, P{degree}, {sizes[0]}", *line(ours), f"{max(gaps):.1%}"],
            ["paper", *line(papers)]]


def reproduce(study: Study) -> None:
    with open(ROOT / "tests/data/accuracy.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = []
    for series, its_rows in itertools.groupby(rows, lambda row: (row["case"], row["flux"], row["degree"])):
        lines += compare(study, *series, list(its_rows))
    study.tabulate("accuracy", ["Case, flux, degree, N", "N", "2N", "4N", "8N", "16N", "Last order", "Gap"],
                   lines)
