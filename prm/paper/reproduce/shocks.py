"""The paper's examples with shocks, against the figures of an independent solver."""

from .pictures import Sheet, read_frame
from .profiles import Profile, buckley_leverett, first_error, overshoot
from .study import Settings, Study, scientific

# L1 errors, to be met within 10% or bettered.
LINES = {"sod": 1.77e-3, "lax": 0.0122, "shu_osher": 0.20, "blast_waves": 0.031, "dam_break": 6.4e-3,
         "buckley_leverett": 0.0199}
PLANES = {"burgers2d_shock": 0.142, "burgers2d_quadrants": 1.22e-4}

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


def judge_error(study: Study, case: str, error: float, expected: float, excess: float) -> list[str]:
    study.judge(error <= 1.1 * expected, f"{case}: L1 {error:.3e}, expected {expected:.3e}")
    return [f"`{case}`", scientific(error), scientific(expected), f"{excess:.2%}"]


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


def reproduce_scalar_planes(study: Study) -> list[list[str]]:
    sheet, rows = Sheet(4, 2, 3.3), []
    for (case, expected), highest in zip(PLANES.items(), (1, 0.8)):
        run = study.run(case)
        excess = overshoot(read_frame(run, "u")[2], -1, highest)
        rows.append(judge_error(study, case, first_error(run), expected, excess))
        sheet.plane(case, run, "u")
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
        study.judge(max(abs(means.min() - low), abs(means.max() - high)) < 0.02 * (high - low),
                    f"{case}: mean densities {ranges[0]}, point values {ranges[1]}, expected {ranges[2]}")
        rows.append([f"`{case}`", *ranges])
        sheet.plane(f"{case}: density", run, "density")
    sheet.save(study.picture("riemann"))
    study.tabulate("densities", ["Case", "Cell means", "Point values", "Independent solver"], rows)


def reproduce(study: Study) -> None:
    study.tabulate("shocks", ["Case", "L1 error", "Independent solver", "Overshoot"],
                   reproduce_lines(study) + reproduce_scalar_planes(study))
    reproduce_riemann_problems(study)
