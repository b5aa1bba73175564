"""Runs the program with the equation, flux, limiter and hook of plugin.cc."""

import os
import subprocess
import sys

import numpy as np

import runs

PLUGIN = next(word for word in sys.argv if word.startswith("--plugin=")).split("=", 1)[1]
SOD = {"Plugins": PLUGIN, "Mesh/Cells": 40, "Discretization/Degree": 2}


def sod(settings, **others):
    return runs.Run("euler/sod.prm", {**SOD, **settings}, **others)


def distance(a, b):
    first, second = a.means(), b.means()
    return max(np.abs(first[name] - second[name]).max() for name in ("density", "momentum_x", "energy"))


def test_euler_from_its_flux():
    settings = {
        "Initial condition/Variables": "conserved",
        "Initial condition/Expression": "if(x<0, 1, 0.125); 0; if(x<0, 2.5, 0.25)",
        "Exact solution/Type": "expression",
        "Limiter/Indicator": "tvb",
        "Limiter/Preserve bounds": "false",
    }
    for flux, gamma in (("steger warming", 1.4), ("local lax friedrichs", 1.6)):
        both = [sod({**settings, "Equation": name, "Discretization/Flux": flux, "Physics/Gamma": gamma})
                for name in ("euler", "gas")]
        print(f"{flux}: {distance(*both):.1e}")
        assert distance(*both) < 1e-8


def test_subcells_of_a_system_from_its_flux():
    """They reconstruct other variables than Euler's do, and must be about as close to a finer run."""
    tube = {"Limiter/Type": "subcells", "Initial condition/Variables": "conserved",
            "Initial condition/Expression": "if(x<0, 1, 0.125); 0; if(x<0, 2.5, 0.25)",
            "Exact solution/Type": "expression"}
    fine = sod({**tube, "Mesh/Cells": 320}).means()["density"].reshape(40, 8).mean(axis=1)
    errors = [abs(sod({**tube, **more}).means()["density"] - fine).mean()
              for more in ({"Equation": "gas"}, {}, {"Limiter/Type": "is l2"})]
    print(errors)
    assert errors[0] < 1.5 * errors[1] and errors[0] < 0.6 * errors[2]


def test_boundaries_of_a_system():
    gas = {"Equation": "gas", "Exact solution/Type": "expression",
           "Initial condition/Expression": "1; 0; 2.5"}
    closed = {**gas, "Boundary conditions/Default": "wall"}
    assert "wall_state" in sod(closed, status=2, ranks=2).messages[0]
    sod({**closed, "Mesh/Periodic": "x"}, options=["--check"])

    # A shock that enters is passed on exactly, and a jump that would leave is not.
    def fed(state):
        left = "Boundary conditions/left/"
        return sod({**gas, left + "Type": "prescribed", left + "Expression": state})

    # With a pressure ratio of 4.5 the density is 8/3, and the velocity 1.25 times the speed of sound.
    momentum = 8 / 3 * 1.25 * 1.4**0.5
    shock = fed(f"8/3; {momentum}; 4.5/0.4 + 3/16*{momentum}^2")
    assert np.isclose(shock.summary["totals"]["density"]["final"], 2 + 0.2 * momentum, rtol=5e-3)
    assert "jump" not in shock.stderr and "jump" in fed("0.1; 0; 0.25").stderr


def test_flux_for_a_built_in_equation():
    steps = {"Time stepping/Largest step": 1e-3}
    own = sod({**steps, "Discretization/Flux": "damped", "Discretization/Damping speed": 2.5})
    built_in = sod(
        {**steps, "Discretization/Flux": "global lax friedrichs", "Discretization/Global wave speed": 2.5}
    )
    assert distance(own, built_in) < 1e-8 and distance(own, sod(steps)) > 1e-3
    assert "does not suit gas" in sod({"Equation": "gas", "Discretization/Flux": "damped"}, status=2).stderr


def test_limiter():
    def variation(run):
        return np.abs(np.diff(run.means()["u"])).sum()

    box = {
        "Equation": "burgers",
        "Initial condition/Expression": "abs(x)<0.4",
        "Exact solution/Type": "expression",
        "Limiter/Indicator": "tvb",
        "Limiter/Preserve bounds": "false",
    }
    assert variation(sod({**box, "Limiter/Type": "none"})) > 2.01
    assert variation(sod({**box, "Limiter/Type": "shrink"})) < 2 + 1e-12
    one, three = (sod({"Limiter/Type": "shrink", "Discretization/Degree": 3}, ranks=n) for n in (1, 3))
    assert one.error() < 0.7 * sod({"Discretization/Degree": 0}).error() and distance(one, three) < 1e-13


def test_hook():
    run = sod({"Hooks/Names": "Centre of mass", "Hooks/Centre file": "moving.txt"}, ranks=2)
    time, mass, centre = np.loadtxt(run.directory / "moving.txt").T
    assert len(time) == run.summary["steps"] + 1 and time[0] == 0 and time[-1] == 0.2
    assert np.abs(mass - 1.125).max() < 1e-12
    # The pressures at the two ends move the centre by 0.016.
    assert np.abs(centre - (-0.4375 + 0.45 * time**2) / 1.125).max() < 1e-3

    again = runs.Run(run.directory / "parameters.prm")
    assert np.allclose(np.loadtxt(again.directory / "moving.txt")[:, 2], centre, rtol=0, atol=1e-14)
    assert not (sod({}).directory / "centre.txt").exists()


def test_failures():
    """The last state is written where all ranks know of the failure. Otherwise the job is ended."""
    choices = {
        "flux": {"Discretization/Flux": "damped"},
        "limiter": {"Limiter/Type": "quitter", "Limiter/Indicator": "all cells"},
        "end of the hook": {"Hooks/Names": "barrier"},
        "start of the hook": {"Hooks/Names": "barrier"},
    }
    for place, where, ranks, is_written in [
        ("flux", 0, 1, True),
        ("flux", 1, 2, False),
        ("end of the hook", 1, 2, True),
        ("start of the hook", "all", 2, True),
        *[("limiter", 0, 3, False), ("start of the hook", 1, 2, False)] * runs.FULL,
    ]:
        os.environ["FAILURE"] = f"{place} on {where}"
        run = sod(choices[place], ranks=ranks, status=1)
        (message,) = run.messages
        assert f"The {place} gives up." in message and "MPI_ERR" not in run.stderr, run.stderr
        assert ("last good state" in message) == (run.directory / "summary.json").exists() == is_written
        if is_written:
            means = run.means()
            assert run.summary["status"] == "failed"
            assert abs(means["density"] @ means["volume"] - 1.125) < 1e-12
    del os.environ["FAILURE"]


def test_entries_of_plugins_that_are_not_chosen():
    said = sod({"Discretization/Damping speed": 2, "Hooks/Centre file": "a"}, options=["--check"]).stderr
    assert "Damping speed has no effect without the flux 'damped'" in said, said
    assert "Centre file has no effect without the step hook 'centre of mass'" in said, said


def test_printed_parameters():
    words = runs.command("euler/sod.prm", SOD, options=["--print-parameters"])
    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    for phrase in ("set Damping speed = 3", "set Centre file = centre.txt", "`shrink`", "set Cells = 40"):
        assert phrase in text, phrase


def test_mistakes():
    assert "is not one of: barrier, centre of mass" in sod({"Hooks/Names": "centre"}, status=2).stderr
    assert "cannot load" in sod({"Plugins": __file__}, status=2).stderr
    for mistake, phrase in {
        "taken": "the limiter 'is l2' has a name that is taken",
        "capitals": "lower case",
        "default": "none of its choices",
        "clash": "'Smoothness weight' of the limiter 'mine' clashes with that of 'is l2'",
        "reserved": "clashes with that of the program",
    }.items():
        os.environ["MISTAKE"] = mistake
        assert phrase in sod({}, status=2).stderr, mistake
    del os.environ["MISTAKE"]


runs.main(globals())
