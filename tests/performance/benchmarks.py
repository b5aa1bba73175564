"""The benchmarks. Each runs its contenders in turn, several times, and prints medians and their ratios.

    benchmarks.py PROGRAM MPIEXEC [--repeat=N] [--counter=LIBRARY] [--mhd=LIBRARY] [--athena=FOLDER] [NAME]...

Run it in a scratch directory, on a machine that does nothing else. The target `benchmarks` does the former.
"""

import sys
from functools import partial

import runs
from athena import athena
from choices import choices
from growth import growth, ranks, size
from measures import QUADRANTS, VORTEX, compare, medians, option, rate, wave
from peer import Peer
from runs import Run
from scaling import scaling


def our_lanes():
    return Run("euler/sod.prm", {"End time": 0}).summary["simd_lanes"]


def against_peer(dim, degree, back_end="native"):
    """The matrix free back end meets step-67 on the same deal.II, and ours on one with as many lanes."""
    peer = Peer(dim, degree, degree + 1, lanes=our_lanes() if back_end == "native" else 1)
    cells = 64 if dim == 2 else 12
    settings = {"Discretization/Degree": degree, "Discretization/Back end": back_end}

    def theirs():
        stages, seconds, _ = peer.run(cells, (2 if dim == 2 else 3) / degree**3.5)
        return 1e-6 * stages / seconds

    compare(
        f"{dim}D, degree {degree}, {cells}^{dim} cells, {back_end} / step-67",
        lambda: rate(wave(dim, cells, 10 / degree**4), settings),
        theirs,
    )


def step_67():
    against_peer(2, 3)


def other_degrees():
    for dim, degree in [(2, 2), (2, 5), (3, 3)]:
        against_peer(dim, degree)


def matrix_free():
    for dim, degree in [(2, 1), (2, 3), (3, 3)]:
        against_peer(dim, degree, "matrix free")


def coarsest_mesh(run, degree, target=1e-6):
    """The fewest cells a direction on which `run(cells)`, which gives seconds and error, meets the target."""
    cells, results = 16, {}
    while cells not in results:
        results[cells] = error = run(cells)[1]
        cells = (
            max(cells + 1, int(cells * (error / target) ** (1 / (degree + 1.5))))
            if error > target
            else cells - 1
        )
        if error <= target and results.get(cells, 0) > target:
            break
    return min(size for size, error in results.items() if error <= target)


def time_to_error():
    """The L2 error of the density after the vortex has moved by 1, with a Lax-Friedrichs flux.

    The tutorial ships with degree + 2 points a direction, but is faster and as accurate with one less.
    """

    def ours(degree, cells):
        run = Run(
            VORTEX,
            {
                "Mesh/Cells": cells,
                "Discretization/Degree": degree,
                "Discretization/Flux": "local lax friedrichs",
                "Limiter/Type": "none",
            },
        )
        return run.summary["stepping_seconds"], run.error("L2")

    def theirs(degree, cells):
        return Peer(2, degree, degree + 1, lanes=our_lanes()).run(cells, 1)[1:]

    entries = [
        (name, degree, coarsest_mesh(partial(run, degree), degree), run)
        for name, run, degrees in [("fvsdg", ours, (6, 7, 8)), ("step-67", theirs, (8, 10, 12))]
        for degree in degrees
    ]
    times = medians(*(lambda k=degree, n=cells, run=run: run(k, n)[0] for _, degree, cells, run in entries))
    best = {}
    for (name, degree, cells, _), seconds in zip(entries, times):
        print(f"  {name}, degree {degree}: {cells}^2 cells, {seconds:.3g} s")
        best[name] = min(best.get(name, seconds), seconds)
    print(f"time to an error of 1e-6, step-67 / fvsdg = {best['step-67'] / best['fvsdg']:.2f}", flush=True)


def print_shares(label, case):
    """The limiter's first look at each cell counts as the operator's."""
    summary = Run(case).summary
    shares = {name: part / summary["stepping_seconds"] for name, part in summary["phase_seconds"].items()}
    print(f"shares of {label}:", ", ".join(f"{name} {share:.1%}" for name, share in shares.items()))


def double_mach():
    print_shares("the adaptive double Mach reflection", "euler/double_mach.prm")


def limiter():
    """All runs have the mesh and the open sides of the Riemann problem."""
    print_shares("the 2D Riemann problem", QUADRANTS)
    same_mesh = {"Mesh/Lower corner": "-0.5, -0.5", "Mesh/Upper corner": "0.5, 0.5", "Mesh/Periodic": ""}
    plain = partial(rate, wave(2, 100, 0.2, same_mesh))
    compare("smooth flow, no limiter / the defaults", plain, partial(plain, {"Limiter/Type": "is l2"}))
    compare("smooth flow, no limiter / 2D Riemann problem, the defaults", plain, partial(rate, QUADRANTS))


def limiter_in_step_67():
    """On FE_DGQ, in the vortex, where no cell is troubled. The tutorial ships with degree 5 and 7 points."""
    for degree, n_points in [(3, 4), (5, 7)]:
        peer = Peer(2, degree, n_points, limits=True)

        def share(peer=peer, degree=degree):
            total = peer.run(64, 2 / degree**3.5)[1]
            return peer.timer("limiter")[1] / (total - peer.timer("limiter")[1])

        print(f"degree {degree}: the limiter adds {medians(share)[0]:.1%} to step-67", flush=True)


def from_flux():
    """Brio and Wu's tube against Sod's, which has the same densities and pressures, with the defaults."""
    mhd = {
        "Plugins": option("mhd", ""),
        "Equation": "mhd",
        "Initial condition/Expression": "if(x<0, 1, 0.125); 0; 0; 0; if(x<0, 1, -1); 0; "
        "0.78125 + if(x<0, 1, 0.1)",
        "Exact solution/Type": "expression",
    }
    for cells, degree in [(400, 2), (400, 3), (1600, 2)]:
        tube = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        compare(
            f"{cells} cells, degree {degree}, Euler / MHD from its flux",
            partial(rate, "euler/sod.prm", tube),
            partial(rate, "euler/sod.prm", {**tube, **mhd}),
        )


def subcells():
    """A wave far below the mesh's resolution keeps all cells on subcells."""
    chosen = {"Limiter/Type": "subcells"}
    rough = {**chosen, "Initial condition/Expression": "1 + 0.2*sin(2*pi*37*(x + y)); 0.5; 0.5; 1"}
    assert Run(wave(2, 64, 0.02, rough)).summary["troubled_fraction"] == 1
    for label, end_time, settings in [("none", 0.2, chosen), ("all", 0.02, rough)]:
        compare(
            f"no limiter / subcells with {label} of the cells on them",
            lambda: rate(wave(2, 64, 0.2)),
            lambda: rate(wave(2, 64, end_time, settings)),
        )


def forces():
    def with_entries(entries):
        return partial(rate, wave(2, 32, 1, {"Limiter/Type": "is l2"}), entries)

    for label, entries in [
        ("Acceleration", {"Physics/Acceleration": "0; -0.1"}),
        ("Acceleration in y", {"Physics/Acceleration": "0; -0.1*sin(2*pi*y)"}),
        ("the same as a Source", {"Physics/Source": "0; 0; -0.1*density; -0.1*momentum_y"}),
    ]:
        compare(f"no force / {label}", with_entries({}), with_entries(entries))


def floods():
    """A beach whose lake covers all of it, or a tenth."""
    beach = {
        "Dimension": 2,
        "Equation": "shallow water",
        "End time": 1,
        "Mesh/Upper corner": "100, 100",
        "Physics/Bottom elevation": "0.1*x + 0.1*sin(y/7)",
        "Initial condition/Expression": "max(0, level*(1 + 0.02*cos(x/3)*cos(y/5)) - bottom); 0; 0",
        "Boundary conditions/Default": "wall",
    }

    def lake(degree, level, entries):
        settings = {"Discretization/Degree": degree, "Constants": f"level = {level}", **entries}
        return partial(rate, runs.write_case("beach.prm", beach), settings)

    rough = {"Physics/Manning": 0.03}
    for degree in (1, 2, 3):
        compare(f"degree {degree}, no friction / Manning", lake(degree, 14, {}), lake(degree, 14, rough))
        compare(f"degree {degree}, nine tenths dry / wet", lake(degree, 1, rough), lake(degree, 14, rough))


def meshes():
    def uniform():
        return rate(wave(2, 64, 0.04))

    def hanging():
        """Three levels follow the rim of a dense disc."""
        state = "1 + 0.2*((x - 0.5)^2 + (y - 0.5)^2 < 0.06); 0.5; 0.5; 1"
        summary = Run(
            wave(2, 16, 0.05, {"Initial condition/Expression": state, "Adaptivity/Levels": 3})
        ).summary
        assert 4 * 16**2 < summary["cells"] < 128**2 / 2, summary["cells"]
        return (
            1e-6
            * summary["cell_stages"]
            / (summary["stepping_seconds"] - summary["phase_seconds"]["adaptation"])
        )

    ring = {
        "Mesh/Periodic": "",
        "Mesh/Generator": "hyper_shell",
        "Mesh/Generator arguments": "0, 0 : 1 : 2 : 16 : false",
        "Mesh/Global refinements": 4,
    }
    compare("hanging faces / uniform", hanging, uniform)
    compare("curved / uniform", lambda: rate(wave(2, 1, 0.05, ring)), uniform)


def one_dimension():
    compare("1D / 2D", lambda: rate(wave(1, 4096, 0.005)), lambda: rate(wave(2, 64, 0.04)))


ALL = {
    function.__name__: function
    for function in (
        step_67,
        other_degrees,
        matrix_free,
        time_to_error,
        limiter,
        double_mach,
        limiter_in_step_67,
        from_flux,
        subcells,
        athena,
        forces,
        floods,
        meshes,
        size,
        growth,
        ranks,
        one_dimension,
        scaling,
        choices,
    )
}
for chosen in [word for word in sys.argv[3:] if not word.startswith("--")] or ALL:
    ALL[chosen]()
