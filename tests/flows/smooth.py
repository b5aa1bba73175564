"""The default indicator leaves smooth flow alone, whatever its amplitude and the size of the domain.

The measure is the error with no limiter, against an exact solution.
"""

import numpy as np

import runs
from runs import Run

FREE = {"Limiter/Type": "none"}
SQUARE = {"Mesh/Lower corner": "-5, -5", "Mesh/Upper corner": "5, 5", "Mesh/Periodic": "x, y"}


def exactly(dim, state, end_time):
    """The settings for a solution in x, y, z and T."""
    return {
        "Dimension": dim,
        "End time": end_time,
        "Initial condition/Expression": state.replace("T", "0"),
        "Exact solution/Expression": state.replace("T", "t"),
    }


def vortex(swirl):
    """An isentropic vortex that drifts by (1, 0.5) in unit time."""
    x, y = "(x - T)", "(y - T/2)"
    spin = f"{swirl}*exp(1 - {x}^2 - {y}^2)"
    heat = f"(1 - ({spin})^2/14)"
    return f"{heat}^2.5; 1 - {spin}*{y}; 0.5 + {spin}*{x}; {heat}^3.5"


def check(settings):
    case = runs.write_case("smooth.prm", settings)
    limited, free = Run(case), Run(case, FREE)
    ratio = max(limited.error("L2", name) / free.error("L2", name) for name in free.summary["errors"])
    print(f"{ratio:.3g} times {free.error('L2'):.1e}")
    assert ratio < 3, settings


def test_vortices_on_boxes_and_triangles():
    """The meshes are about the coarsest on which the strong vortex is right to 1% at every point."""
    sizes = [("box", 2, 24), ("box", 3, 16), ("box", 5, 10), ("triangle", 2, 22), ("triangle", 4, 11)]
    if runs.FULL:
        sizes += [("box", 4, 13), ("triangle", 3, 14), ("triangle", 5, 9)]
    for shape, degree, cells in sizes:
        for swirl in (0.8, 0.3, 0.05) if runs.FULL or degree == 3 else (0.8,):
            mesh = {**SQUARE, "Mesh/Cells": cells, "Mesh/Cell shape": shape}
            check({**exactly(2, vortex(swirl), 1), **mesh, "Discretization/Degree": degree})


def test_a_vortex_on_curved_cells():
    disc = {
        "Mesh/Generator": "hyper_ball_balanced",
        "Mesh/Generator arguments": "0, 0 : 4.5",
        "Mesh/Global refinements": 2,
        "Boundary conditions/rim/Boundary": 0,
        "Boundary conditions/rim/Type": "far field",
        "Boundary conditions/rim/Expression": "1; 1; 0.5; 1",
    }
    check({**exactly(2, vortex(0.8), 0.5), **disc})


def test_a_vortex_on_an_adaptive_mesh():
    check({**exactly(2, vortex(0.8), 1), **SQUARE, "Mesh/Cells": 8, "Adaptivity/Levels": 1})


def test_a_vortex_in_shallow_water():
    spin = "0.5*exp(1 - (x - T)^2 - y^2)"
    state = f"1 - ({spin})^2/4; 1 - {spin}*y; {spin}*(x - T)"
    water = {"Equation": "shallow water", "Physics/Gravity": 1}
    check({**exactly(2, state, 1), **SQUARE, **water, "Mesh/Cells": 14})


def test_a_bubble_in_three_dimensions():
    state = "1 - 0.6*exp(-3*(cos(pi*(x - T))^2 + cos(pi*(y - T/2))^2 + cos(pi*z)^2)); 1; 0.5; 0; 1"
    check({**exactly(3, state, 0.1), "Mesh/Cells": 8, "Mesh/Periodic": "x, y, z"})


def test_pulses_on_a_line():
    pulse = "exp(-30*cos(pi*(x - T))^2)"
    line = {"Mesh/Cells": 30, "Mesh/Periodic": "x"}
    check({**exactly(1, pulse, 1), **line, "Equation": "advection", "Physics/Velocity": 1})
    check({**exactly(1, f"1 + 3*{pulse}; 1; 1", 1), **line})
    for sound in (f"1e-3*{pulse}", f"1e-6*{pulse}"):
        check({**exactly(1, f"1 + {sound}; {sound}; 1/1.4 + {sound}", 0.2), **line, "Mesh/Cells": 12})


def test_empty_space_changes_nothing():
    """No wave gets as far as the end of the shorter channel."""
    tube = {
        "Dimension": 1,
        "End time": 2,
        "Initial condition/Expression": "if(x < 0, 1, 0.4); 0; if(x < 0, 1, 0.3)",
        "Exact solution/Type": "riemann",
        "Mesh/Lower corner": -5,
    }
    channel = {**exactly(2, vortex(0.1), 0.5), **SQUARE, "Mesh/Periodic": "y", "Discretization/Degree": 2}
    for settings, corner, cells in [(tube, "{}", "{}"), (channel, "{}, 5", "{}, 20")]:
        case = runs.write_case("space.prm", settings)
        near, far = (
            Run(case, {"Mesh/Upper corner": corner.format(end), "Mesh/Cells": cells.format(2 * end + 10)})
            for end in (5, 200)
        )
        assert abs(far.error("L2") / near.error("L2") - 1) < 0.01, settings


def test_the_flow_round_a_cylinder_recovers_from_its_start():
    """The sudden start sends out a shock. What stays is smooth and isentropic."""
    stream = "1; 0.35; 0; 1/1.4"
    settings = {
        "Dimension": 2,
        "End time": 60,
        "Mesh/Generator": "concentric_hyper_shells",
        "Mesh/Generator arguments": "0, 0 : 0.5 : 15 : 10 : 3 : 28 : true",
        "Discretization/Degree": 2,
        "Initial condition/Expression": stream,
        "Boundary conditions/Default": "wall",
        "Boundary conditions/far/Boundary": 1,
        "Boundary conditions/far/Type": "far field",
        "Boundary conditions/far/Expression": stream,
        "Output/Cell means": "true",
    }
    run = Run(runs.write_case("cylinder.prm", settings))
    means = run.means()
    kinetic = (means["momentum_x"] ** 2 + means["momentum_y"] ** 2) / (2 * means["density"])
    entropy = abs(1.4 * 0.4 * (means["energy"] - kinetic) / means["density"] ** 1.4 - 1).max()
    print(entropy)
    assert entropy < 0.003 and run.table("history.csv")["troubled_fraction"][-1] == 0


def test_a_hydraulic_jump_is_washed_off_a_bump():
    """The steady flow is critical on the crest, and has one discharge and one head (Bernoulli)."""
    discharge = 1.53
    settings = {
        "Dimension": 1,
        "Equation": "shallow water",
        "End time": 100,
        "Mesh/Upper corner": 20,
        "Physics/Bottom elevation": "max(0, 0.2 - 0.05*(x - 8)^2)",
        "Initial condition/Expression": "0.66 - bottom; 0",
        "Boundary conditions/left/Type": "inlet",
        "Boundary conditions/left/Variables": "conserved",
        "Boundary conditions/left/Expression": f"0.66; {discharge}",
        "Boundary conditions/right/Type": "pressure outlet",
        "Boundary conditions/right/Expression": 0.66,
    }
    head = 0.2 + 1.5 * (discharge**2 / 9.81) ** (1 / 3)
    last_depth = np.sort(np.roots([1, -head, 0, discharge**2 / (2 * 9.81)]))[1]
    for degree, cells in [(2, 60), (3, 40), (4, 20)]:
        more = {"Mesh/Cells": cells, "Discretization/Degree": degree}
        means = Run(runs.write_case("bump.prm", {**settings, **more})).means()
        assert abs(means["discharge_x"] - discharge).max() < 1e-3, (degree, means["discharge_x"])
        assert abs(means["depth"][-1] - last_depth) < 1e-4, (degree, means["depth"][-1], last_depth)


runs.main(globals())
