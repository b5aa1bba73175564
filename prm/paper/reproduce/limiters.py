"""The paper's comparisons of limiters and of scalar fluxes."""

import itertools

import numpy as np

from .pictures import Sheet
from .profiles import Profile, buckley_leverett, first_error, overshoot, variation
from .study import Run, Settings, Study, scientific

LIMITERS: dict[str, Settings] = {
    "IS": {},
    "L2": {"Limiter/Smoothness weight": 0},
    "minmod": {"Limiter/Type": "minmod"},
    "least squares": {"Limiter/Type": "least squares"},
    "simple WENO": {"Limiter/Type": "simple weno"},
    "WENO-JS": {"Limiter/Type": "weno js"},
    "OEDG": {"Limiter/Type": "oedg"},
    "defaults": {"Limiter/Indicator": "auto", "Limiter/TVB constant": 0, "Limiter/Freezing": "own mean",
                 "Limiter/Transform": "moments", "Limiter/Weight scaling": "scale free",
                 "Limiter/Even degrees": "drop top", "Limiter/Preserve bounds": "true"}}

PROBLEMS: dict[str, tuple[str, Settings]] = {
    "Burgers P3": ("burgers_shock", {}),
    "Burgers P5": ("burgers_shock", {"Discretization/Degree": 5}),
    "Buckley-Leverett": ("buckley_leverett", {}),
    "Sod": ("sod", {})}


class Outcome:
    """A 1D run beside its exact solution."""

    def __init__(self, run: Run):
        self.run, self.profile = run, Profile(run)
        if self.profile.exact is None:
            self.exact, self.error = buckley_leverett(self.profile.x), self.profile.distance(buckley_leverett)
        else:
            self.exact, self.error = self.profile.exact, first_error(run)
        self.overshoot = overshoot(self.profile.values, self.exact.min(), self.exact.max())
        self.variation = variation(self.profile.values) / variation(self.exact)

    @property
    def text(self) -> str:
        return f"{scientific(self.error)}, {self.overshoot:.1%}" if self.run.finished else "fails"

    def draw(self, sheet: Sheet, title: str) -> None:
        sheet.line(title + ("" if self.run.finished else " (fails)"), self.profile,
                   (self.profile.x, self.exact))


def compare_limiters(study: Study) -> None:
    outcomes = {}
    for problem, (case, settings) in PROBLEMS.items():
        if study.quick and case == "sod":
            study.skip("the limiters side by side on Sod's problem")
            continue
        for name, limiter in LIMITERS.items():
            outcomes[problem, name] = Outcome(study.run(case, {**settings, **limiter}, may_fail=True))

    for problem, picture in [("Burgers P3", "burgers"), ("Buckley-Leverett", "buckley-leverett")]:
        sheet = Sheet(len(LIMITERS), 4, 1.9)
        for name in LIMITERS:
            outcomes[problem, name].draw(sheet, name)
        sheet.save(study.picture(picture))

    rows = []
    for name in LIMITERS:
        rows.append([name, *(outcomes[key].text for key in outcomes if key[1] == name)])
        if (sod := outcomes.get(("Sod", name))) and sod.run.finished:
            rows[-1].append(f"{sod.run.seconds:.1f} s")
    study.tabulate("limiters", ["Limiter", *PROBLEMS, "CPU time of Sod"], rows)

    error = outcomes["Burgers P3", "IS"].error
    study.judge(error <= 1.1 * 0.142, f"burgers_shock: L1 {error:.3e}, expected 1.420e-01")
    for problem in ("Burgers P3", "Burgers P5", "Buckley-Leverett"):
        smooth, close = outcomes[problem, "IS"], outcomes[problem, "L2"]
        study.judge(smooth.run.finished and smooth.overshoot < 0.01 and close.overshoot > 0.01,
                    f"{problem}: IS overshoots by {smooth.overshoot:.1%}, and L2 by {close.overshoot:.1%}")


def refine_burgers(study: Study) -> None:
    if study.quick:
        study.skip("IS and OEDG on finer meshes")
        return
    sizes = (20, 100, 500)
    rows = [[name, *(Outcome(study.run("burgers_shock", {"Mesh/Cells": cells, **LIMITERS[name]})).text
                     for cells in sizes)] for name in ("IS", "OEDG")]
    study.tabulate("refinement", ["Limiter", *(f"{cells} cells" for cells in sizes)], rows)


def compare_indicators(study: Study) -> None:
    sheet, rows = Sheet(3), []
    for indicator in ("all cells", "tvb", "kxrcf"):
        fit, smooth = (Outcome(study.run("burgers_least_squares",
                                         {"Limiter/Indicator": indicator, "Limiter/Type": name}))
                       for name in ("least squares", "is l2"))
        fit.draw(sheet, f"least squares, {indicator}")
        rows.append([f"`{indicator}`", *(f"{each.text}, {each.variation:.2f}" for each in (fit, smooth))])
    sheet.save(study.picture("least-squares"))
    study.tabulate("indicators", ["Indicator", "Least squares", "IS"], rows)


def compare_fluxes(study: Study) -> None:
    sheet, rows = Sheet(8, 4, 1.9), []
    for degree, cells in itertools.product((1, 3), (10, 100)):
        rows.append([f"P{degree}, {cells} cells"])
        for flux, short in [("steger warming", "SW"), ("local lax friedrichs", "LF")]:
            outcome = Outcome(study.run("burgers_unlimited", {
                "Discretization/Degree": degree, "Mesh/Cells": cells, "Discretization/Flux": flux}))
            rows[-1].append(f"{outcome.text}, {outcome.variation:.2f}")
            reach = 3 * 2 * np.pi / cells
            sheet.line(f"{short}, {rows[-1][0]}", outcome.profile, (outcome.profile.x, outcome.exact),
                       (np.pi - reach, np.pi + reach))
    sheet.save(study.picture("fluxes"))
    study.tabulate("fluxes", ["Mesh", "Steger-Warming", "Local Lax-Friedrichs"], rows)


def reproduce(study: Study) -> None:
    compare_limiters(study)
    refine_burgers(study)
    compare_indicators(study)
    compare_fluxes(study)
