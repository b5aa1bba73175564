"""The limiters that IS/L2 is compared with, and KXRCF, against their published formulas in NumPy."""

import functools
import math

import numpy as np
from numpy.polynomial import Legendre, Polynomial

import runs

CELLS = 12
ROUGH = runs.write_case("rough.prm", {
    "Equation": "burgers", "End time": 0, "Mesh/Cells": CELLS, "Mesh/Periodic": "x",
    "Initial condition/Expression": "sin(2*pi*x) + if(x>0.3 && x<0.69, 0.8, 0) + 0.1*cos(50*x)",
    "Limiter/Indicator": "all cells", "Limiter/Preserve bounds": "false"})
X = Polynomial([0, 1])


def polynomials(degree, settings):
    """Of each cell, on [-1/2, 1/2]."""
    values = runs.Run(ROUGH, {"Discretization/Degree": degree, **settings}).table("profile.csv")["u"]
    x = np.linspace(-0.5, 0.5, len(values) // CELLS)
    return [Polynomial.fit(x, row, degree).convert() for row in values.reshape(CELLS, -1)]


def mean(p, centre=0):
    powers = np.arange(1, len(p.coef) + 1)
    return p.coef @ (((centre + 0.5)**powers - (centre - 0.5)**powers) / powers)


@functools.cache
def mode(n):
    return math.sqrt(2 * n + 1) * Legendre.basis(n, [-0.5, 0.5]).convert(kind=Polynomial)


def smoothness(p):
    return sum(mean(p.deriv(n)**2) for n in range(1, p.degree() + 1))


def minmod(*numbers):
    return min(numbers, key=abs) if abs(np.sign(numbers).sum()) == len(numbers) else 0


def compare(name, formula, settings=None, tolerance=1e-9):
    """`formula` takes five cells in a row, and all cells."""
    x = np.linspace(-0.5, 0.5, 9)
    for degree in (1, 2, 3, 5):
        old = polynomials(degree, {**(settings or {}), "Limiter/Type": "none"})
        new = polynomials(degree, {**(settings or {}), "Limiter/Type": name})
        assert max(abs(a(x) - b(x)).max() for a, b in zip(old, new)) > 0.005
        for i, limited in enumerate(new):
            expected = formula([old[(i + j) % CELLS] for j in range(-2, 3)], old)
            np.testing.assert_allclose(limited(x), expected(x), rtol=0, atol=tolerance)


def limited_deviations(row):
    p, steps = row[2], np.diff([mean(q) for q in row[1:4]])
    old = [mean(p) - p(-0.5), p(0.5) - mean(p)]
    return old, [minmod(deviation, *steps) for deviation in old], steps


def test_minmod():
    def formula(row, _):
        old, new, steps = limited_deviations(row)
        return row[2] if old == new else mean(row[2]) + 2 * X * minmod(6 * mean(row[2] * X), *steps)
    compare("minmod", formula)


def test_least_squares():
    def formula(row, _):
        modes = [mode(n + 1) for n in range(row[2].degree())]
        ends = [[-m(-0.5) for m in modes], [m(0.5) for m in modes]]
        amounts = np.linalg.lstsq(ends, limited_deviations(row)[1], rcond=None)[0]
        return mean(row[2]) + sum(m * amount for m, amount in zip(modes, amounts))
    compare("least squares", formula)


def weno_factors(candidates, cells):
    epsilon = 1e-6 * np.ptp([mean(p) for p in cells])**2
    return 1 / (epsilon + np.array([smoothness(p) for p in candidates]))**2


# The program's ε goes with the range of the data, and ours with that of the means.
WENO_TOLERANCE = 1e-4


def test_simple_weno():
    def formula(row, cells):
        extended = [row[2 + j](X - j) for j in (-1, 0, 1)]
        shares = [0.001, 0.998, 0.001] * weno_factors(extended, cells)
        return mean(row[2]) + sum((p - mean(p)) * share for p, share in zip(extended, shares / shares.sum()))
    compare("simple weno", formula, tolerance=WENO_TOLERANCE)


def test_weno_js():
    def through_means(means, centres):
        moments = [[mean(X**n, centre) for n in range(len(centres))] for centre in centres]
        return Polynomial(np.linalg.solve(moments, [means[2 + centre] for centre in centres]))

    stencils = [range(s - 2, s + 1) for s in range(3)]
    points, weights = np.array(np.polynomial.legendre.leggauss(6)) / 2
    linear = [np.linalg.lstsq([[through_means(unit, s)(x) for s in stencils] for unit in np.eye(5)],
                              [through_means(unit, range(-2, 3))(x) for unit in np.eye(5)], rcond=None)[0]
              for x in points]
    assert np.min(linear) > 0

    def formula(row, cells):
        candidates = [through_means([mean(p) for p in row], s) for s in stencils]
        shares = np.array(linear) * weno_factors(candidates, cells)
        values = (shares * np.transpose([p(points) for p in candidates])).sum(axis=1) / shares.sum(axis=1)
        return mean(row[2]) + sum(mode(n + 1) * (weights * values @ mode(n + 1)(points))
                                  for n in range(row[2].degree()))
    compare("weno js", formula, tolerance=WENO_TOLERANCE)


def test_oedg():
    step = 5e-4

    def formula(row, cells):
        p, k = row[2], row[2].degree()
        points = np.polynomial.legendre.leggauss(k + 1)[0] / 2
        amplitude = abs(np.array([q(points) for q in cells]) - np.mean([mean(q) for q in cells])).max()
        sigma = [(2 * m + 1) / (2 * (2 * k - 1) * math.factorial(m) * amplitude) *
                 sum(abs(a.deriv(m)(0.5) - b.deriv(m)(-0.5)) for a, b in (row[1:3], row[2:4]))
                 for m in range(k + 1)]
        factors = np.exp(-step * abs(mean(p)) * CELLS * np.cumsum(sigma))
        return mean(p) + sum(mode(n) * mean(p * mode(n)) * factors[n] for n in range(1, k + 1))
    compare("oedg", formula, {"End time": step, "Time stepping/Scheme": "forward euler",
                              "Time stepping/CFL": 0.02}, 2e-4)


def test_kxrcf():
    for degree in (1, 2, 3):
        cells = polynomials(degree, {"Limiter/Type": "none"})
        points = np.polynomial.legendre.leggauss(degree + 1)[0] / 2
        expected = []
        for i, p in enumerate(cells):
            side = -1 if mean(p) > 0 else 1
            jump = abs(p(side / 2) - cells[(i + side) % CELLS](-side / 2))
            expected.append(jump > (0.5 / CELLS)**((degree + 1) / 2) * abs(p(points)).max())
        run = runs.Run(ROUGH, {"Discretization/Degree": degree, "Limiter/Indicator": "kxrcf"})
        assert 0 < sum(expected) < CELLS
        assert list(run.table("profile.csv")["troubled"][::2 * degree + 1]) == expected


def test_simple_weno_keeps_the_order_in_2d():
    for shape in ("box", "triangle"):
        settings = {"End time": 0.1, "Mesh/Cell shape": shape, "Limiter/Type": "simple weno",
                    "Limiter/Indicator": "all cells"}
        errors = [runs.Run("paper/euler2d_triangles.prm", {**settings, "Mesh/Cells": n}).error()
                  for n in (12, 24)]
        assert runs.orders(errors)[0] > 2.8, (shape, errors)


def test_a_strip_is_like_a_line():
    for name, indicator in [("minmod", "kxrcf"), ("least squares", "all cells"), ("oedg", "auto")]:
        settings = {"Limiter/Type": name, "Limiter/Indicator": indicator, "End time": 0.02,
                    "Time stepping/Largest step": 0.002, "Output/Cell means": "true"}
        strip = {"Dimension": 2, "Mesh/Cells": f"{CELLS}, 1", "Mesh/Upper corner": "1, 0.02",
                 "Mesh/Periodic": "x, y", "Equation": "scalar law", "Physics/Flux function": "u^2/2; 0"}
        line = {"Equation": "scalar law", "Physics/Flux function": "u^2/2"}
        one, two = (runs.Run(ROUGH, {**settings, **mesh}).means()["u"] for mesh in (line, strip))
        np.testing.assert_allclose(one, two, rtol=0, atol=1e-8, err_msg=name)


def test_polynomials_pass_on_skewed_cells():
    """Then all candidates are the same, and nothing jumps."""
    exact = "1 + 2*x - y + (2*x - y)^2"
    case = runs.write_case("skewed.prm", {
        "Dimension": 2, "Equation": "advection", "Physics/Velocity": "1; 2", "End time": 0.02,
        "Mesh/Generator": "general_cell",
        "Mesh/Generator arguments": "0, 0; 1, 0.2; 0.3, 0.7; 1.3, 0.9 : false",
        "Mesh/Global refinements": 2, "Discretization/Degree": 2, "Limiter/Preserve bounds": "false",
        "Initial condition/Expression": exact, "Exact solution/Expression": exact,
        "Boundary conditions/0/Type": "prescribed", "Boundary conditions/0/Expression": exact})
    for shape in ("box", "triangle"):
        for name in ("simple weno", "oedg"):
            settings = {"Mesh/Cell shape": shape, "Limiter/Type": name, "Limiter/Indicator": "all cells"}
            assert runs.Run(case, settings).error() < 1e-9
        assert runs.Run(case, {"Limiter/Indicator": "kxrcf"}).summary["troubled_fraction"] == 0


def test_ranks():
    tube = "paper/sod.prm", {"Mesh/Cells": 30, "Mesh/Periodic": "x", "Exact solution/Type": "expression"}
    plane = "paper/riemann2d_3.prm", {"Mesh/Cells": 9, "Mesh/Periodic": "x, y", "End time": 0.05}
    for (case, settings), name, indicator, shape in [
            (tube, "weno js", "kxrcf", "box"), (tube, "oedg", "tvb", "box"), (plane, "minmod", "tvb", "box"),
            (plane, "simple weno", "kxrcf", "triangle"), (plane, "oedg", "tvb", "box")]:
        settings = {**settings, "Limiter/Type": name, "Limiter/Indicator": indicator,
                    "Mesh/Cell shape": shape, "Limiter/Preserve bounds": "true", "Output/Cell means": "true"}
        one, three = (runs.Run(case, settings, ranks) for ranks in (1, 3))
        assert one.summary["troubled_fraction"] > 0 and three.drift("energy") < 1e-13
        np.testing.assert_allclose(one.means()["density"], three.means()["density"], 1e-12, err_msg=name)


def test_weno_js_needs_a_uniform_line():
    run = runs.Run("paper/riemann2d_1.prm", {"Limiter/Type": "weno js"}, ranks=2, status=2)
    assert len(run.messages) == 1 and "1D mesh of equal cells" in run.messages[0]
    run = runs.Run("paper/sod.prm", {"Limiter/Type": "weno js", "Adaptivity/Levels": 1}, status=2)
    assert "needs equal cells" in run.messages[0]


def test_adaptive_meshes():
    """Hanging faces, on two ranks: a level must bring the error down."""
    strip = {"Dimension": 2, "Mesh/Lower corner": "-0.5, 0", "Mesh/Upper corner": "0.5, 0.1",
             "Mesh/Cells": "20, 2", "Mesh/Periodic": "y", "Discretization/Degree": 2, "End time": 0.1,
             "Initial condition/Expression": "if(x<0, 1, 0.125); 0; 0; if(x<0, 1, 0.1)"}
    for name, indicator in [("minmod", "tvb"), ("simple weno", "kxrcf"), ("oedg", "auto")]:
        settings = {**strip, "Limiter/Type": name, "Limiter/Indicator": indicator}
        fine = runs.Run("euler/sod.prm", {**settings, "Adaptivity/Levels": 1}, ranks=2)
        assert 40 < fine.summary["cells"] < 160 and fine.drift("density") < 1e-6, (name, fine.summary)
        assert fine.error() < 0.75 * runs.Run("euler/sod.prm", settings).error(), name


runs.main(globals())
