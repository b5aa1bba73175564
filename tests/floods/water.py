"""What the tests of floods share."""

import numpy as np

import runs

G = 9.81


def flood(settings, dimension=1, **arguments):
    """Shallow water between walls, which starts as a lake of level 0."""
    case = {
        "Dimension": dimension,
        "Equation": "shallow water",
        "Initial condition/Expression": "max(0, -bottom)" + "; 0" * dimension,
        "Boundary conditions/Default": "wall",
        "Output/Cell means": "true",
        **settings,
    }
    return runs.Run(runs.write_case("flood.prm", case), **arguments)


def side(name, kind, expression=None):
    section = f"Boundary conditions/{name}"
    return {f"{section}/Type": kind, **({f"{section}/Expression": expression} if expression else {})}


def rough_ground(seed):
    """An expression on a square of 100, with hills of about 1 and a cliff."""
    random = np.random.default_rng(seed)
    waves = [
        f"{random.uniform(0.1, 0.5)}*sin({random.normal(0, 0.25)}*x + {random.normal(0, 0.25)}*y + {phase})"
        for phase in random.uniform(0, 6, 6)
    ]
    return " + ".join(waves) + f" - 0.6 + 0.8*(x + 0.3*y > {random.uniform(70, 90)})"


def unexplained(run):
    """The share of the water's budget that no entry accounts for."""
    budget = run.summary["water_budget"]
    return abs(budget["other"]) / max(abs(value) for value in budget.values())
