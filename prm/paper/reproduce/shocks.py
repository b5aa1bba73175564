"""The paper's examples with shocks, against the figures of an independent solver."""

import numpy as np

from .pictures import Sheet, read_frame
from .profiles import Profile, buckley_leverett, first_error, overshoot
from .study import Array, Run, Settings, Study, scientific

# L1 errors, to be met within 10% or bettered.
LINES = {"sod": 1.77e-3, "lax": 0.0122, "shu_osher": 0.20, "blast_waves": 0.031, "dam_break": 6.4e-3,
         "buckley_leverett": 0.0199}
DIAGONAL_SINE, QUADRANTS = 0.142, 1.22e-4

# The least and the largest density, to be met within 2% of their difference.
DENSITIES = {"riemann2d_1": (0.50, 1.60), "riemann2d_2": (0.51, 2.07), "riemann2d_3": (0.56, 1.76)}

SLOW = {"lax", "shu_osher", "blast_waves", "riemann2d_2", "riemann2d_3", "swirl"}

# Stands in for the exact solution where there is none.
FINE: Settings = {"Mesh/Cells": 4000, "Discretization/Degree": 2, "Discretization/Flux": "steger warming",
                  "Limiter/Indicator": "auto", "Limiter/TVB constant": 0, "Limiter/Freezing": "own mean",
                  "Limiter/Transform": "moments", "Limiter/Even degrees": "drop top",
                  "Limiter/Preserve bounds": "true", "Time stepping/CFL": 0.13}


def chosen(study: Study, cases: list[str]) -> list[str]:
    for case in cases:
        if study.quick and case in SLOW:
            study.skip(case)
    return [case for case in cases if not (study.quick and case in SLOW)]


def judge_error(study: Study, case: str, error: float, expected: float, excess: float,
                how: str = "") -> list[str]:
    study.judge(error <= 1.1 * expected, f"{case}{how}: L1 {error:.3e}, expected {expected:.3e}")
    return [f"`{case}`{how}", scientific(error), scientific(expected), f"{excess:.2%}"]


def reproduce_lines(study: Study) -> list[list[str]]:
    sheet, rows = Sheet(len(LINES)), []
    for case in chosen(study, list(LINES)):
        run = study.run(case)
        profile = Profile(run)
        if profile.exact is not None:
            x, exact, error = profile.x, profile.exact, first_error(run)
        elif case == "buckley_leverett":
            x, exact, error = profile.x, buckley_leverett(profile.x), profile.distance(buckley_leverett)
        else:
            fine = Profile(study.run(case, FINE))
            x, exact, error = fine.x, fine.values, profile.distance(fine)
        excess = overshoot(profile.values, exact.min(), exact.max())
        rows.append(judge_error(study, case, error, LINES[case], excess))
        sheet.line(f"{case}: {profile.name}", profile, (x, exact))
    sheet.save(study.picture("lines"))
    return rows


def error_with_points_on_the_shock(run: Run) -> float:
    """Of the diagonal sine, by 8 × 8 Gauss points a cell, and with an exact value of 0 on the shocks.

    The shocks run through such points, so this is below the integral. It is the only measure found that
    gives the independent solver's figure; see doc/results.md.
    """
    def monomials(x: Array, y: Array) -> Array:
        return np.transpose([x**i * y**j for i in range(4) for j in range(4 - i)])

    points, _, values = read_frame(run, "u")
    points, values = points.reshape(2500, -1, 3), values.reshape(2500, -1)
    width = 4 / 50
    fit = np.linalg.lstsq(monomials(*(points[0] - points[0, 0]).T[:2] / width), values.T, rcond=None)[0]
    nodes, weights = np.polynomial.legendre.leggauss(8)  # type: ignore
    x, y = (grid.ravel() / 2 + 0.5 for grid in np.meshgrid(nodes, nodes))
    to_shock = 2 - (width * (x + y)[:, None] + points[:, 0, :2].sum(axis=1)) % 4

    starts = np.linspace(0, 1.1, 10001)
    u = np.sin(np.pi * starts / 2)
    exact = np.sign(to_shock.round(9)) * np.interp(2 - abs(to_shock), starts + 3 / np.pi * u, u)
    areas = np.outer(weights, weights).ravel() * width**2 / 4
    return float((areas @ abs(monomials(x, y) @ fit - exact)).sum())


def reproduce_scalar_planes(study: Study) -> list[list[str]]:
    sheet = Sheet(4, 2, 3.3)
    sine, quadrants = study.run("burgers2d_shock"), study.run("burgers2d_quadrants")
    sheet.plane("burgers2d_shock", sine, "u")
    sheet.plane("burgers2d_quadrants", quadrants, "u")
    excess = overshoot(read_frame(sine, "u")[2], -1, 1)
    rows = [["`burgers2d_shock`", scientific(first_error(sine)), "", f"{excess:.2%}"],
            judge_error(study, "burgers2d_shock", error_with_points_on_the_shock(sine), DIAGONAL_SINE, excess,
                        ", with Gauss points on the shock"),
            judge_error(study, "burgers2d_quadrants", first_error(quadrants), QUADRANTS,
                        overshoot(read_frame(quadrants, "u")[2], -1, 0.8))]
    for case in chosen(study, ["swirl"]):
        run = study.run(case)
        study.judge(first_error(run) < run.summary["totals"]["u"]["initial"] / 4,
                    f"swirl: the shapes come back, with an L1 error of {first_error(run):.3f}")
        rows.append(["`swirl`", scientific(first_error(run)), "",
                     f"{overshoot(read_frame(run, 'u')[2], 0, 1):.2%}"])
        sheet.plane("swirl, t = 0.375", run, "u", 1)
        sheet.plane("swirl, t = 0.75", run, "u")
    sheet.save(study.picture("scalars"))
    return rows


def reproduce_riemann_problems(study: Study) -> None:
    sheet, rows = Sheet(len(DENSITIES), height=2.6), []
    for case in chosen(study, list(DENSITIES)):
        run = study.run(case, {"Output/Cell means": "true"})
        means, values = run.table("cell_means.csv")["density"], read_frame(run, "density")[2]
        low, high = DENSITIES[case]
        ranges = [f"{a:.2f} to {b:.2f}"
                  for a, b in [(means.min(), means.max()), (values.min(), values.max()), (low, high)]]
        study.judge(max(abs(values.min() - low), abs(values.max() - high)) < 0.02 * (high - low),
                    f"{case}: mean densities {ranges[0]}, point values {ranges[1]}, expected {ranges[2]}")
        rows.append([f"`{case}`", *ranges])
        sheet.plane(f"{case}: density", run, "density")
    sheet.save(study.picture("riemann"))
    study.tabulate("densities", ["Case", "Cell means", "Point values", "Independent solver"], rows)


def reproduce(study: Study) -> None:
    study.tabulate("shocks", ["Case", "L1 error", "Independent solver", "Overshoot"],
                   reproduce_lines(study) + reproduce_scalar_planes(study))
    reproduce_riemann_problems(study)
