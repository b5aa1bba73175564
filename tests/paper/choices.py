"""Every flux, limiter and scheme does its job."""

import itertools

import numpy as np

import runs

FLUXES = ["steger warming", "van leer", "ausm", "local lax friedrichs", "global lax friedrichs", "roe", "hll",
          "hllc"]
LIMITERS = ["is l2", "minmod", "least squares", "simple weno", "weno js", "oedg"]
INDICATORS = ["auto", "tvb", "kxrcf"]
SOD = "euler/sod.prm"
LINE = {"Mesh/Cells": 60}
STRIP = {"Dimension": 2, "Mesh/Lower corner": "-0.5, 0", "Mesh/Upper corner": "0.5, 0.1",
         "Initial condition/Expression": "if(x<0, 1, 0.125); 0; 0; if(x<0, 1, 0.1)", "Mesh/Periodic": "y",
         "Discretization/Degree": 2}
TRIANGLES = {**STRIP, "Mesh/Cell shape": "triangle", "Mesh/Cells": "30, 3"}


def first_order_error(case, settings):
    """A limiter or a flux that works at a higher degree does better than this."""
    return runs.Run(case, {**settings, "Discretization/Degree": 0}).error()


def test_fluxes():
    for case, mesh in [(SOD, TRIANGLES), ("paper/dam_break.prm", LINE)]:
        bar = first_order_error(case, mesh)
        for flux in FLUXES:
            error = runs.Run(case, {**mesh, "Discretization/Flux": flux}).error()
            assert error < 0.7 * bar, (case, mesh, flux, error, bar)


def test_unsuitable_flux():
    run = runs.Run("paper/burgers1d.prm", {"Discretization/Flux": "ausm"}, status=2)
    assert "local lax friedrichs" in run.messages[0]


def test_limiters():
    for mesh, usual in [(LINE, "auto"), (TRIANGLES, "kxrcf")]:
        bar = first_order_error(SOD, mesh)
        for name, indicator in itertools.product(LIMITERS, INDICATORS if runs.FULL else [usual]):
            if (name, mesh) != ("weno js", TRIANGLES):
                error = runs.Run(SOD, {**mesh, "Limiter/Type": name, "Limiter/Indicator": indicator}).error()
                assert error < bar, (mesh, name, indicator, error, bar)


def test_freezing_and_transforms():
    for case, size in [("paper/dam_break.prm", {"Mesh/Cells": 40, "End time": 0.02}),
                       ("paper/riemann2d_1.prm", {"Mesh/Cells": 6, "End time": 0.003})]:
        results = []
        for freezing, average in [("own mean", "roe"), ("cell means", "roe"), ("face means", "roe"),
                                  ("face means", "arithmetic")]:
            settings = {**size, "Limiter/Freezing": freezing, "Limiter/Average": average,
                        "Output/Cell means": "true"}
            moments, points = (list(runs.Run(case, {**settings, "Limiter/Transform": way}).means().values())
                               for way in ("moments", "interpolation"))
            np.testing.assert_allclose(moments, points, rtol=0, atol=1e-9)
            results.append(np.array(moments))
        for a, b in itertools.combinations(results, 2):
            assert 1e-7 < abs(a - b).max() < 0.1, case


def test_sod_on_triangles():
    """As many squares as triangles, to 3%."""
    triangles = runs.Run(SOD, {**TRIANGLES, "Mesh/Cells": "70, 7"}).error()
    squares = runs.Run(SOD, {**STRIP, "Mesh/Cells": "100, 10"}).error()
    print(f"L1 {triangles:.3e} on triangles, {squares:.3e} on squares")
    assert triangles < 2 * squares


def test_order_of_shallow_water_in_2d():
    """A vortex whose depth balances its spin, carried by a stream."""
    state = "1 - 0.02*exp(2*{e}); 1 - 0.2*(y - 0.5*t)*exp({e}); 0.5 + 0.2*(x - t)*exp({e})".format(
        e="(1 - (x - t)^2 - (y - 0.5*t)^2)/2")
    case = runs.write_case("vortex.prm", {
        "Dimension": 2, "Equation": "shallow water", "Physics/Gravity": 1, "End time": 0.5,
        "Mesh/Lower corner": "-7, -7", "Mesh/Upper corner": "7, 7", "Mesh/Periodic": "x, y",
        "Initial condition/Expression": state, "Exact solution/Expression": state, "Limiter/Type": "none"})
    for degree in (1, 2, 3):
        errors = [runs.Run(case, {"Discretization/Degree": degree, "Mesh/Cells": n}).error("L2")
                  for n in ((64, 128) if degree == 1 else (32, 64))]
        print(f"degree {degree}: order {runs.orders(errors)[0]:.2f}")
        assert runs.orders(errors)[0] > degree + 0.8


def test_orders_in_time():
    """One cell holds this wave to round-off, and all of it comes in through the boundary."""
    exact = "1 + (x - t)^6"
    case = runs.write_case("inflow.prm", {
        "Equation": "advection", "Physics/Velocity": 1, "End time": 2, "Mesh/Cells": 1,
        "Discretization/Degree": 6, "Limiter/Type": "none", "Initial condition/Expression": exact,
        "Exact solution/Expression": exact, "Boundary conditions/left/Type": "prescribed",
        "Boundary conditions/left/Expression": exact})
    for scheme, order in [("forward euler", 1), ("tvd rk2", 2), ("tvd rk3", 3), ("rk4", 4), ("ssprk104", 4)]:
        errors = [runs.Run(case, {"Time stepping/Scheme": scheme, "Time stepping/CFL": cfl}).error("L2")
                  for cfl in (0.008, 0.004)]
        print(f"{scheme}: order {runs.orders(errors)[0]:.2f}")
        assert abs(runs.orders(errors)[0] - order) < 0.15


runs.main(globals())
