"""Shocks on subcells, against exact solutions and against an independent program with the same method."""

import re

import numpy as np

import runs
from cases import binned, binned_error, by_default, riemann_density, run
from tubes import random_tube, tube

SOD = (1, 0, 1), (0.125, 0, 0.1)


def test_figures_of_the_method():
    """With 1200 unknowns, in as many bins. A finer run stands in where there is no exact solution."""
    cells = {"Mesh/Cells": 300}
    errors = {
        "sod": binned_error(run("euler/sod.prm", cells), *SOD, 1200),
        "leblanc": binned_error(
            run("euler/leblanc.prm", cells), (1, 0, 0.2 / 3), (1e-3, 0, 2e-10 / 3), 1200, 5 / 3, 3
        ),
    }
    for name, length in [("shu_osher", 10), ("blast_waves", 1)]:
        coarse, fine = (
            run(f"euler/{name}.prm", {"Mesh/Cells": n}) for n in (300, 4800 if runs.FULL else 1200)
        )
        errors[name] = abs(binned(coarse, 1200) - binned(fine, 1200)).mean() * length
    print(errors)
    for name, figure in [
        ("sod", 4.3e-4),
        ("leblanc", 1.8e-3),
        ("shu_osher", 2.6e-2),
        ("blast_waves", 1.5e-2),
    ]:
        assert errors[name] < 1.15 * figure, name


def test_every_degree_and_scheme():
    settings = [{"Discretization/Degree": k, "Mesh/Cells": 600 // (k + 1)} for k in range(1, 7)]
    settings += [{"Time stepping/Scheme": name, "Mesh/Cells": 150} for name in ("tvd rk3", "rk4", "tvd rk2")]
    for more in settings:
        result = run("euler/sod.prm", more)
        error, density = binned_error(result, *SOD, 600), result.table("profile.csv")["density"]
        print(more, error, density.min(), density.max(), result.summary["rejected_steps"])
        assert error < 1.4e-3 and 0.124 < density.min() and density.max() < 1.003, more
        assert result.drift("density") < 1e-13 and result.drift("energy") < 1e-13, more


def test_other_equations_beat_the_default():
    ramp = {"Initial condition/Expression": "if(x < 2, 1, -0.3)", "Mesh/Periodic": ""}
    for case, settings in [
        ("shallow_water/dam_break.prm", {}),
        ("burgers/sine.prm", {"Initial condition/Expression": "0.5 + sin(x)"}),
        ("burgers/sine.prm", ramp),
    ]:
        errors = [method(case, settings).error() for method in (run, by_default)]
        print(case, errors)
        assert errors[0] < 0.5 * errors[1], (case, errors)


def test_extreme_tubes():
    for left, right, end_time, gamma in [
        ((7, -1, 0.2), (7, 1, 0.2), 0.5, 1.4),
        ((1, -2, 0.4), (1, 2, 0.4), 0.2, 1.4),
        ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.01, 1.4),
        ((1, 1, 1e-6), (1, -1, 1e-6), 1, 5 / 3),
        ((1, 0, 1e5), (1, 0, 1e-5), 1.5e-3, 1.4),
    ]:
        for degree in (1, 3, 6) if runs.FULL else (3,):
            more = {**tube(left, right, end_time, gamma), "Discretization/Degree": degree}
            coarse, fine = (run("euler/sod.prm", {**more, "Mesh/Cells": cells}) for cells in (25, 100))
            print(left, degree, coarse.error(), fine.error(), fine.summary["rejected_steps"])
            assert min(fine.summary["minima"].values()) > 0 and fine.error() < 0.7 * coarse.error(), left


def test_random_riemann_problems():
    random = np.random.default_rng(2026)
    worst = 0
    for _ in range(200 if runs.FULL else 12):
        states = random_tube(random)
        more = {"Discretization/Degree": int(random.integers(1, 5)), "Mesh/Cells": 200}
        result = run("euler/sod.prm", {**states, **more})
        for name in ("density", "energy"):
            error = result.error("L1", name) / (2 * result.table("profile.csv")["exact_" + name].mean())
            worst = max(worst, error)
            assert error < 0.05, (states, name, error)
    print("largest relative error", worst)


def test_a_plane_shock_on_any_cells():
    """Sod's tube along a slanted line, away from the sides, on skewed, curved, hanging and 3D cells."""
    line = "0.6*(x - 0.5) + 0.8*(y - 0.5)"
    common = {
        "Dimension": 2,
        "End time": 0.08,
        "Initial condition/Expression": f"if({line} < 0, 1, 0.125); 0; 0; if({line} < 0, 1, 0.1)",
        "Output/Lines": "0.38, 0.34, 0.62, 0.66",
    }
    cube = {
        "Dimension": 3,
        "Discretization/Degree": 2,
        "Initial condition/Expression": f"if({line} < 0, 1, 0.125); 0; 0; 0; if({line} < 0, 1, 0.1)",
        "Mesh/Cells": "14, 14, 1",
        "Mesh/Periodic": "z",
        "Output/Lines": "0.38, 0.34, 0.5, 0.62, 0.66, 0.5",
    }
    disk = {"Mesh/Generator": "hyper_ball_balanced", "Mesh/Generator arguments": "0.5, 0.5 : 0.6"}
    for more in [
        {"Mesh/Cells": 12},
        {**disk, "Mesh/Global refinements": 2},
        {"Mesh/Cells": 3, "Adaptivity/Levels": 2},
        cube,
    ]:
        samples = run(common, more).table("line1.csv")
        last = samples["time"] == 0.08
        exact = riemann_density(*SOD, (samples["distance"][last] - 0.2) / 0.08)
        error = abs(samples["density"][last] - exact).mean()
        print(more, error)
        assert error < 0.017, (more, error)


def test_compound_waves():
    """The entropy solution at x / t = s is the state at which f(u) - s u is least, or greatest if u falls."""
    for text, flux, left, right, end_time in [
        ("u^3", lambda u: u**3, 1, -1, 0.25),
        ("(u^2 - 1)*(u^2 - 4)/4", lambda u: (u**2 - 1) * (u**2 - 4) / 4, 2, -2, 0.25),
        ("sin(u)", np.sin, np.pi / 64, 255 * np.pi / 64, 0.8),
        ("4*u^2/(4*u^2 + (1 - u)^2)", lambda u: 4 * u**2 / (4 * u**2 + (1 - u) ** 2), 1, 0, 0.4),
    ]:
        settings = {
            "Equation": "scalar law",
            "End time": end_time,
            "Physics/Flux function": text,
            "Mesh/Lower corner": -1,
            "Initial condition/Expression": f"if(x < 0, {left}, {right})",
        }
        states = np.linspace(left, right, 4001)
        for degree in (1, 2, 3) if runs.FULL else (2,):
            errors = []
            for cells in (50, 400):
                result = run(settings, {"Mesh/Cells": cells, "Discretization/Degree": degree})
                speeds = (np.arange(1600) + 0.5 - 800) / 800 / end_time
                exact = states[
                    np.argmin(np.sign(right - left) * (flux(states) - np.outer(speeds, states)), 1)
                ]
                errors.append(abs(binned(result, 1600, "u") - exact).mean())
            print(text, degree, errors)
            assert errors[1] < errors[0] / 3, (text, degree, errors)


def test_every_case_finishes():
    """Those that run in time, on smaller boxes and with at most one level."""
    for case in sorted((runs.SOURCE / "prm").glob("*/*.prm")) if runs.FULL else []:
        text = case.read_text()
        settings = {"Adaptivity/Levels": int("set Levels" in text), "Time stepping/Steady": "false"}
        if cells := re.search(r"set Cells *= *(.*)", text):
            counts = [int(count) for count in cells[1].split(",")]
            factor = -(-max(counts) // {"1": 400, "2": 48, "3": 8}[re.search(r"Dimension *= *(.)", text)[1]])
            settings["Mesh/Cells"] = ", ".join(str(-(-count // factor)) for count in counts)
        if "set End time" in text:
            summary = run(case, settings).summary
            print(case.name, summary["steps"], summary["rejected_steps"], flush=True)
            assert summary["status"] == "finished", case


def test_quirks_duct():
    ahead = "1.4*(1 + 1e-3*(abs(y - 4.5) < 0.5))"
    length = 256 if runs.FULL else 64
    means = run(
        {
            "Dimension": 2,
            "End time": length / 8,
            "Mesh/Upper corner": f"{length}, 8",
            "Mesh/Cells": f"{length}, 8",
            "Initial condition/Expression": f"if(x<8, 7.37561, {ahead}); if(x<8, 4.86111, 0); 0; "
            "if(x<8, 41.8333, 1)",
            "Boundary conditions/sides/Boundary": "bottom, top",
            "Boundary conditions/sides/Type": "wall",
            "Discretization/Degree": 3 if runs.FULL else 2,
        }
    ).means()
    across = abs(means["momentum_y"] / means["density"]).max()
    print(across)
    assert across < 0.02


runs.main(globals())
