"""What the program tells a newcomer who has made a common slip."""

import runs
from runs import Run

RAMP = runs.SOURCE / "prm/euler/ramp"


def check(case, settings, status=0, ranks=1):
    return Run(case, settings, ranks=ranks, options=["--check"], status=status)


def test_sides_and_their_conditions():
    walls = {"Boundary conditions/top/Type": "wall", "Boundary conditions/top/Where": "x < 0"}
    for ranks in (1, 2):
        run = check("euler/riemann_2d.prm", {"Mesh/Cells": 4, **walls}, ranks=ranks)
        assert "Side left: outflow (Default)\n" in run.stdout, run.stdout
        assert "Side top: wall where x < 0; outflow (Default)\n" in run.stdout, run.stdout
        assert "No boundary condition" not in run.stderr

    holed = {"Mesh/Cells": 4, "Mesh/Cut out": "x < 0 && y < 0"}
    assert "No boundary condition is given for 'obstacle'" in check("euler/riemann_2d.prm", holed).stderr
    assert (
        "No boundary"
        not in check("euler/riemann_2d.prm", {**holed, "Boundary conditions/Default": "wall"}).stderr
    )


def test_a_source_that_is_not_finite():
    friction = {
        "Physics/Source": "0; -discharge_x*abs(discharge_x)/depth^2",
        "Exact solution/Type": "expression",
    }
    (message,) = check("shallow_water/ritter.prm", friction, status=2).messages
    assert "Physics/Source" in message and "discharge_x is not finite" in message and "dry land" in message

    late = {
        "Physics/Source": "0; 0; sqrt(0.05 - t)*(x > 0.5)",
        "Mesh/Cells": 20,
        "Exact solution/Type": "expression",
    }
    for ranks in (1, 2):
        (message,) = Run("euler/sod.prm", late, ranks=ranks, status=1).messages
        assert "Physics/Source" in message and "energy is not finite" in message, message


def test_suggestions_are_near():
    def message(settings):
        return check("euler/sod.prm", settings, status=2).messages[0]

    assert "nearest valid name is 'Cells'" in message({"Mesh/Cels": 4})
    far = message({"Mesh/Xyzzy": 4})
    assert "nearest" not in far and "Lower corner" in far, far


def test_a_geometry_in_place_of_a_mesh():
    assert "gmsh -2" in check(f"{RAMP}.prm", {"Mesh/File": f"{RAMP}.geo"}, status=2).messages[0]


def test_a_line_outside_the_mesh():
    lines = {"Mesh/Cells": 4, "Output/Lines": "0, 0.3, 1, 0.3; 5, 5, 6, 6"}
    said = check("euler/riemann_2d.prm", lines, ranks=2).stderr
    assert "segment 2 has no point" in said and "segment 1" not in said, said


def test_a_scheme_that_limits_the_order():
    def study(scheme):
        settings = {
            "Mesh/Cells": 4,
            "Discretization/Degree": 3,
            "Time stepping/Scheme": scheme,
            "End time": 0.01,
        }
        return Run("burgers/sine.prm", settings, options=["--convergence", "2"]).stdout

    assert "limits it to 3" in study("tvd rk3") and "limits it" not in study("ssprk104")


runs.main(globals())
