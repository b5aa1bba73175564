"""What the tests of bodies in a gas share."""

import runs


def gas(dimension, initial, settings, **arguments):
    """Euler's equations between walls."""
    case = {
        "Dimension": dimension,
        "Initial condition/Expression": initial,
        "Boundary conditions/Default": "wall",
        "Output/Cell means": "true",
        **settings,
    }
    return runs.Run(runs.write_case("gas.prm", case), **arguments)


def side(name, kind, expression):
    return {f"Boundary conditions/{name}/Type": kind, f"Boundary conditions/{name}/Expression": expression}
