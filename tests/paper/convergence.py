"""--convergence, with and without an exact solution."""

import numpy as np

import runs

WAVE = "paper/euler2d_triangles.prm"
NO_EXACT = {"Exact solution/Expression": ""}


def study(case, settings, ranks=1, meshes=2, options=()):
    return runs.Run(case, settings, ranks, ["--convergence", str(meshes), *options])


def test_table():
    run = study("paper/euler1d.prm", {}, meshes=3)
    table = run.table("convergence.csv")
    single = runs.Run("paper/euler1d.prm", {"Mesh/Cells": 40})
    np.testing.assert_allclose(table["Linf_energy"][2], single.error("Linf", "energy"), rtol=1e-6)

    lines = run.stdout.split("of energy, against the exact solution:\n")[1].splitlines()
    assert lines[0].split() == ["cells", "L1", "L2", "Linf"]
    cells, *_, error, order = map(float, lines[3].split())
    assert cells == 40 and abs(error / table["Linf_energy"][2] - 1) < 1e-4
    assert abs(order - runs.orders(table["Linf_energy"])[1]) < 0.006

    again = runs.Run(run.directory / "mesh-3/parameters.prm")
    assert again.error("Linf", "energy") == table["Linf_energy"][2]


def test_against_a_finer_run():
    """By the triangle inequality, the estimate is within the finer mesh's error of the true one."""
    ring = {"Mesh/Generator": "hyper_shell", "Mesh/Generator arguments": "0, 0 : 0.5 : 1 : 12 : false",
            "Mesh/Periodic": "", "Mesh/Cell shape": "box", "End time": 0}
    cube = {"Dimension": 3, "Equation": "burgers", "Discretization/Flux": "auto", "Mesh/Cells": 2,
            "Mesh/Lower corner": "0, 0, 0", "Mesh/Upper corner": "1, 2, 1", "Mesh/Cell shape": "box",
            "Initial condition/Expression": "sin(x + y*z)", "Exact solution/Expression": "sin(x + y*z)",
            "End time": 0}
    for case, settings in [("paper/euler1d.prm", {"End time": 0.1}),
                           (WAVE, {"End time": 0.05, "Mesh/Cells": 5}), (WAVE, ring), (WAVE, cube)]:
        true = study(case, settings, meshes=3).table("convergence.csv")
        column = list(true)[2]
        one, three = (study(case, {**settings, **NO_EXACT}, ranks) for ranks in (1, 3))
        estimate = one.table("convergence.csv")
        assert "against the next finer mesh" in one.stdout
        assert list(estimate["cells"]) == list(true["cells"][:2])
        assert (abs(estimate[column] - true[column][:2]) < true[column][1:]).all(), (estimate, true)
        np.testing.assert_allclose(three.table("convergence.csv")[column], estimate[column], rtol=1e-9)


def test_no_error():
    still = {"Initial condition/Expression": "0", "End time": 0, "Exact solution/Type": "expression"}
    run = study("paper/burgers1d.prm", still)
    assert "nan" not in run.stdout and not run.table("convergence.csv")["L2_u"].any()


def test_resume():
    settings = {"Checkpoint/Steps": 100}
    first = study("paper/euler1d.prm", settings)
    errors = first.table("convergence.csv")["L2_density"]
    more = runs.Run("paper/euler1d.prm", settings, 1, ["--convergence", "3", "--resume"], first.directory)
    assert more.stdout.count("Resuming") == 2
    assert list(more.table("convergence.csv")["L2_density"][:2]) == list(errors)


runs.main(globals())
