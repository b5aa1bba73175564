"""The time to a given error on shocks, against Athena++.

--athena=FOLDER names a folder with its programs for the problems blast, shu_osher, dmr and shock_tube, each
called so, and configured with --flux=hllc --nghost=3 --cxx=g++-simd. The error is the mean of
|density - reference| at many points, where finite volumes have van Leer's monotonised slopes. Each setting
runs on ever finer meshes, and its time at the target is interpolated.
"""

import re
import subprocess
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

import runs
from measures import medians, option
from subcells.cases import binned, riemann_density
from tubes import tube

THEIR_SETTINGS = [
    ("2", "vl2"),
    ("2c", "vl2"),
    ("3", "rk3"),
    ("3c", "rk3"),
    ("wenoz", "rk2"),
    ("wenoz", "rk3"),
]


@dataclass
class Problem:
    case: str
    lower: list
    upper: list
    end_time: float
    target: float
    program: str
    their_entries: dict
    # The finite volumes along y, or along a line, with which a ladder starts.
    first_size: int
    our_entries: dict = field(default_factory=dict)
    # Athena++'s lengths and times are ours over this.
    scale: float = 1

    def cells(self, size):
        lengths = np.subtract(self.upper, self.lower)
        return [round(size * length / lengths.min()) for length in lengths]

    def segments(self):
        """They run along x, at places that follow no mesh."""
        lower, upper = np.array(self.lower, float), np.array(self.upper, float)
        shares = np.random.default_rng(1).uniform(size=(60, len(lower)))
        ends = np.stack([shares, shares], axis=1)
        ends[:, :, 0] = shares[:, :1] / 200 + [0, 0.995]
        return lower + ends * (upper - lower)

    def points(self):
        return np.concatenate([np.linspace(start, end, 201) for start, end in self.segments()])


def ours(problem, degree, levels, size):
    settings = {
        "End time": problem.end_time,
        "Mesh/Lower corner": ", ".join(map(str, problem.lower)),
        "Mesh/Upper corner": ", ".join(map(str, problem.upper)),
        "Mesh/Cells": ", ".join(map(str, problem.cells(max(round(size / (degree + 1) / 2**levels), 2)))),
        "Discretization/Degree": degree,
        "Adaptivity/Levels": levels,
        "Limiter/Type": "subcells",
        "Output/Lines": "; ".join(", ".join(map(str, ends.ravel())) for ends in problem.segments()),
    }
    run = runs.Run(problem.case, {**settings, **problem.our_entries})
    lines = [run.table(f"line{i + 1}.csv") for i in range(len(problem.segments()))]
    return run.summary["stepping_seconds"], np.concatenate([line["density"][-201:] for line in lines])


def reconstruct(means, problem):
    places = (problem.points() - problem.lower) / np.subtract(problem.upper, problem.lower) * means.shape
    cells = tuple(places.astype(int).T)
    values = means[cells]
    for axis in range(means.ndim):
        below = np.diff(means, axis=axis, prepend=means.take([0], axis))[cells]
        above = np.diff(means, axis=axis, append=means.take([-1], axis))[cells]
        room = 2 * np.minimum(abs(below), abs(above)) * (below * above > 0)
        values += np.clip((below + above) / 2, -room, room) * (places[:, axis] % 1 - 0.5)
    return values


def their_means(problem, order, integrator, size):
    cells = problem.cells(size)
    entries = {
        "job": {"problem_id": "peer"},
        "output1": {"file_type": "tab", "variable": "d", "data_format": "%.9e", "dt": 1e9},
        "time": {"tlim": problem.end_time / problem.scale, "xorder": order, "integrator": integrator},
        "hydro": {"gamma": 1.4},
        "mesh": {},
    }
    entries["time"] |= {"cfl_number": [0.9, 0.45, 0.3][len(cells) - 1], "ncycle_out": 0}
    for axis, (n, low, high) in zip(
        range(3), zip(cells + [1, 1], problem.lower + [-1, -1], problem.upper + [1, 1])
    ):
        entries["mesh"] |= {f"nx{axis + 1}": n, f"x{axis + 1}min": low / problem.scale}
        entries["mesh"] |= {f"x{axis + 1}max": high / problem.scale}
        entries["mesh"] |= {f"{side}x{axis + 1}_bc": "outflow" for side in "io"}
    text = ""
    for name in entries.keys() | problem.their_entries.keys():
        section = entries.get(name, {}) | problem.their_entries.get(name, {})
        text += f"<{name}>\n" + "".join(f"{key} = {value}\n" for key, value in section.items())
    Path("athinput").write_text(text)
    log = subprocess.check_output([Path(option("athena", "")) / problem.program, "-i", "athinput"], text=True)
    means = np.loadtxt("peer.block0.out1.00001.tab")[:, -1].reshape(cells[::-1]).T
    return float(re.search(r"cpu time used *= *(\S+)", log)[1]), means


def theirs(problem, *settings):
    seconds, means = their_means(problem, *settings)
    return seconds, reconstruct(means, problem)


def time_to_target(problem, reference, run, patience):
    """Infinite if a run that misses the target takes longer than `patience` already."""
    size, last = problem.first_size, None
    while True:
        seconds, density = run(size)
        error = np.abs(density - reference).mean()
        if error <= problem.target and last is None:
            size = round(size * min(error / problem.target, 0.7))
            continue
        if error <= problem.target:
            share = np.log(last[1] / problem.target) / np.log(last[1] / error)
            return last[0] * (medians(lambda: run(size)[0])[0] / last[0]) ** share
        if seconds > patience:
            return np.inf
        size, last = round(size * np.clip(error / problem.target, 1.2, 2)), (seconds, error)


def race(name, problem, reference, our_settings):
    best = {}
    for code, run, settings in (("fvsdg", ours, our_settings), ("Athena++", theirs, THEIR_SETTINGS)):
        for setting in settings[:: 1 if code == "fvsdg" else -1]:
            patience = min(best.get(code, np.inf), 20)
            seconds = time_to_target(problem, reference, partial(run, problem, *setting), patience)
            print(f"  {code} {setting}: {seconds:.3g} s", flush=True)
            best[code] = min(best.get(code, np.inf), seconds)
    print(
        f"{name}, to {problem.target}: Athena++ / fvsdg = {best['Athena++'] / best['fvsdg']:.2f}", flush=True
    )


def explosion(dim, target, first_size):
    """Sod's states in and round a ball of radius 0.4, with a fine line of radii as the reference."""
    inside = " + ".join(f"{axis}^2" for axis in "xyz"[:dim]) + " < 0.16"
    state = {"Initial condition/Expression": f"{inside} ? 1 : 0.125{'; 0' * dim}; {inside} ? 1 : 0.1"}
    case = runs.write_case("ball.prm", {"Dimension": dim, "Boundary conditions/Default": "wall", **state})
    walls = {f"{side}x{axis + 1}_bc": "reflecting" for side in "io" for axis in range(dim)}
    ball = {"problem": {"radius": 0.4, "damb": 0.125, "pamb": 0.1, "drat": 8, "prat": 10}, "mesh": walls}
    problem = Problem(case, [0] * dim, [1] * dim, 0.25, target, "blast", ball, first_size)

    radii = {"Dimension": 1, "End time": 0.25, "Mesh/Upper corner": 1.75, "Mesh/Cells": 1400}
    radii |= {"Initial condition/Expression": "x < 0.4 ? 1 : 0.125; 0; x < 0.4 ? 1 : 0.1"}
    radii |= {"Mesh/Symmetry": ["axial", "spherical"][dim - 2], "Limiter/Type": "subcells"}
    profile = runs.Run(case, radii).table("profile.csv")
    return problem, np.interp(np.linalg.norm(problem.points(), axis=1), profile["x"], profile["density"])


def sod():
    tube = {"problem": {"radius": 1, "x1_0": -1, "damb": 0.125, "pamb": 0.1, "drat": 8, "prat": 10}}
    problem = Problem("euler/sod.prm", [-0.5], [0.5], 0.2, 3.3e-4, "blast", tube, 400)
    fine = {"Mesh/Lower corner": -0.5, "Mesh/Upper corner": 0.5, "End time": 0.2, "Limiter/Type": "none"}
    exact = runs.Run(problem.case, {**fine, "Mesh/Cells": 10000, "Discretization/Degree": 0}).table(
        "profile.csv"
    )
    reference = np.interp(problem.points()[:, 0], exact["x"], exact["exact_density"])
    race("Sod", problem, reference, [(3, 3), (2, 3), (3, 2), (3, 0), (5, 0)])


def shu_osher():
    """Athena++ has the waves sin(5 pi x), and the shock at -0.8."""
    start = -0.8 * np.pi
    state = "x < s ? 3.857143 : 1 + 0.2*sin(5*x); x < s ? 2.629369 : 0; x < s ? 10.33333 : 1"
    entries = {"Constants": f"s = {start}", "Initial condition/Expression": state}
    problem = Problem(
        "euler/shu_osher.prm", [start - 1], [start + 9], 1.8, 5e-3, "shu_osher", {}, 600, entries, np.pi
    )
    race("Shu-Osher", problem, ours(problem, 4, 0, 12000)[1], [(3, 0), (4, 0), (5, 0), (3, 2), (4, 1)])


def explosion_2d():
    race("Toro's explosion", *explosion(2, 1.7e-3, 100), [(3, 0), (2, 0), (4, 0), (2, 1), (3, 1)])


def explosion_3d():
    race("The explosion in 3D", *explosion(3, 3e-3, 32), [(2, 0), (1, 0), (3, 0)])


def double_mach():
    """The reference is a run of ours that is four times as fine, which may favour us."""
    sides = {"mesh": {f"{side}_bc": "user" for side in ("ix1", "ix2", "ox2")}}
    problem = Problem("euler/double_mach.prm", [0, 0], [3.25, 1], 0.2, 0.1, "dmr", sides, 48)
    race("Double Mach reflection", problem, ours(problem, 2, 2, 240)[1], [(2, 0), (3, 0), (2, 1)])


def random_tubes():
    """The errors of the means over 600 bins, with 600 unknowns each."""
    random, ratios = np.random.default_rng(16), []
    for _ in range(16):
        density, pressure = 10 ** random.uniform(-1, 1, (2, 2))
        sound = np.sqrt(1.4 * pressure / density)
        velocity = random.uniform(-1, 1, 2) * sound
        left, right = np.transpose([density, velocity, pressure]).tolist()
        end_time = 0.8 / (abs(velocity) + 1.5 * sound).max()
        states = dict(zip(["dl", "ul", "pl", "dr", "ur", "pr"], left + right))
        states |= dict.fromkeys(["vl", "wl", "vr", "wr", "xshock"], 0) | {"shock_dir": 1}
        problem = Problem("", [-1], [1], end_time, 0, "shock_tube", {"problem": states}, 600)
        places = (np.arange(600 * 64) + 0.5) / (300 * 64) - 1
        exact = riemann_density(left, right, places / end_time).reshape(600, -1).mean(axis=1)
        ppm = abs(their_means(problem, "3c", "rk3", 600)[1] - exact).mean()
        settings = [{"Mesh/Cells": 150, "Limiter/Type": name} for name in ("subcells", "is l2")]
        found = [runs.Run("euler/sod.prm", {**tube(left, right, end_time), **more}) for more in settings]
        ratios.append([abs(binned(run, 600) - exact).mean() / ppm for run in found])
    print("random tubes, errors of subcells and of IS/L2 over PPM's:", np.exp(np.log(ratios).mean(axis=0)))


def athena():
    if not option("athena", ""):
        print("Athena++: skipped, since there is no --athena=FOLDER")
        return
    everything = "random_tubes,sod,shu_osher,explosion_2d,explosion_3d,double_mach"
    for name in option("problems", everything).split(","):
        globals()[name]()
