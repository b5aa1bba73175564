"""Subcells leave smooth flow alone."""

import runs
from cases import run


def test_order():
    waves = {
        "euler": {
            "Initial condition/Expression": "1 + 0.2*sin(2*pi*x); 1; 1",
            "Exact solution/Expression": "1 + 0.2*sin(2*pi*(x - t)); 1; 1",
        },
        "burgers": {
            "Initial condition/Expression": "0.2 + 0.1*sin(2*pi*x)",
            "Exact solution/Type": "characteristics",
        },
    }
    for equation, data in waves.items():
        for degree in (1, 2, 3, 4):
            case = {
                "Equation": equation,
                "End time": 0.5,
                "Mesh/Periodic": "x",
                "Discretization/Degree": degree,
            }
            sizes = (160, 320) if degree == 1 else (20, 40)
            errors = [run({**case, **data, "Mesh/Cells": cells}).error() for cells in sizes]
            print(equation, degree, errors)
            assert runs.orders(errors)[0] > degree + 0.7, (equation, degree, errors)


def test_a_vortex_is_about_as_good_as_unlimited():
    """Where only its core is on subcells, their second order shows in the L2 norm."""
    meshes = [(2, 12), (3, 16), (4, 12), (5, 12)]
    if runs.FULL:
        meshes = [(k, n) for k in (1, 2, 3, 4, 5) for n in (12, 16, 20, 24, 32, 48)]
    for degree, cells in meshes:
        more = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        limited = run("euler/vortex.prm", more)
        unlimited = run(
            "euler/vortex.prm", {**more, "Limiter/Type": "none", "Limiter/Preserve bounds": "true"}
        )
        ratios = [limited.error(norm) / unlimited.error(norm) for norm in ("L1", "L2")]
        print(degree, cells, ratios, limited.summary["troubled_fraction"])
        assert ratios[0] < 1.5 and ratios[1] < 3, (degree, cells, ratios)


def test_polynomials_return():
    """Once a shock has left, no subcells remain."""
    result = run(
        "euler/sod.prm",
        {
            "Mesh/Cells": 30,
            "End time": 1,
            "Initial condition/Expression": "if(x<0, 3.857143, 1); if(x<0, 5.629369, 3); if(x<0, 31/3, 1)",
        },
    )
    troubled = result.table("history.csv")["troubled_fraction"]
    assert troubled[0] > 0 and troubled[-1] == 0 and result.error("Linf") < 1e-4


runs.main(globals())
