"""Bad input and runs that cannot go on: one short message, the right status, and nothing lost."""

import json
import re
from pathlib import Path

import runs
from runs import Run

SOD = (runs.SOURCE / "prm/euler/sod.prm").read_text()


def refused(case, settings, *phrases, ranks=1, options=(), status=2):
    run = Run(case, settings, ranks=ranks, options=options, status=status)
    assert len(run.messages) == 1 and len(run.messages[0]) < 450, run.stderr
    if ranks == 1:
        assert [
            line for line in run.stderr.splitlines() if not re.match("Warning|t = ", line)
        ] == run.messages, run.stderr
    for phrase in phrases:
        assert phrase in run.messages[0], (phrase, run.messages)
    return run


def edited(old, new):
    """Sod's file with one change, and where a message should point."""
    Path("case.prm").write_text(SOD.replace(old, new))
    return "case.prm", f"case.prm:{SOD[:SOD.index(old)].count(chr(10)) + 1}:"


def test_faults_in_the_file():
    state = "if(x<0, 1, 0.125); 0; if(x<0, 1, 0.1)"
    for old, new, phrases, ranks in [
        ("set Cells ", "set Cels ", ["Cels", "Cells"], 4),
        (state, "1; 0", ["density", "pressure"], 4),
        ("set Cells        = 400", "set File = absent.msh", ["absent.msh"], 4),
        (state, "1; 0; 1 + sn(x)", ["sn"], 1),
        (state, "1; 0; if(x<0.9, 1, -1)", ["pressure is -1", "must be positive"], 1),
        (state, "1; 0; if(x<0.9, 1, -1)", ["pressure is -1"], 3),
        (state, "sqrt(x); 0; 1", ["density is not finite"], 1),
        ("0.2\n", "0,2\n", ["comma"], 1),
    ]:
        case, place = edited(old, new)
        run = refused(case, {"Exact solution/Type": "expression"}, place, *phrases, ranks=ranks)
        assert not run.directory.exists()


def test_choices_that_do_not_fit():
    for case, settings, phrase in [
        ("burgers/sine.prm", {"Discretization/Flux": "ausm"}, "local lax friedrichs"),
        ("euler/sod.prm", {"Discretization/Degree": 9}, "8"),
        ("euler/sod.prm", {"Physics/Gamma": 1}, "above 1"),
        ("euler/sod.prm", {"Mesh/Periodic": "y"}, "no direction"),
        ("euler/sod.prm", {"Boundary conditions/lft/Type": "wall"}, "left"),
        ("euler/sod.prm", {"Boundary conditions/left/Type": "prescribed"}, "needs an Expression"),
        (
            "euler/sod.prm",
            {
                "Boundary conditions/left/Type": "prescribed",
                "Boundary conditions/left/Expression": "1; 0; 1 - 10*t",
            },
            "t = 0.1",
        ),
        ("euler/sod.prm", {"Output/Probes": "3"}, "outside"),
        ("euler/sod.prm", {"Output/Probes": "3"}, "Output/Probes: Probe 1"),
        ("euler/sod.prm", {"Adaptivity/Levels": 40}, "12"),
        ("euler/shu_osher.prm", {"Exact solution/Type": "riemann"}, "constant"),
        ("euler/riemann_2d.prm", {"Mesh/Cells": 1000000}, "GB"),
        ("shallow_water/ritter.prm", {"Dimension": 3}, "3D"),
    ]:
        refused(case, settings, phrase, options=["--check"])
    refused("euler/sod.prm", {}, "checkpoint", options=["--resume"])
    assert not Run("euler/sod.prm", options=["--check"]).directory.exists()


def test_files_as_people_save_them():
    settings = {"Mesh/Cells": 40}
    clean = Run("euler/sod.prm", settings).summary["errors"]
    for content in [
        SOD.encode("utf-8-sig"),
        SOD.replace("\n", "\r\n").encode("utf-16"),
        ("# caf\xe9\n" + SOD).encode("latin-1"),
        SOD.replace("set End time", "Set\tEND-TIME")
        .replace("euler", "Euler")
        .replace("= -1", "= \u22121")
        .encode(),
        (SOD + "set Constants = g = 7/5\nsubsection Physics\nset Gamma = g\nend\n").encode(),
    ]:
        Path("saved.prm").write_bytes(content)
        assert Run("saved.prm", settings).summary["errors"] == clean


def test_written_parameters_repeat_the_run():
    first = Run("euler/noh.prm", {"Mesh/Cells": 6, "Mesh/Cell shape": "triangle", "End time": 0.1})
    assert Run(first.directory / "parameters.prm").summary["errors"] == first.summary["errors"]


def test_a_step_far_too_large():
    run = Run("euler/sod.prm", {"Time stepping/CFL": 5})
    assert "CFL" in run.stderr and run.error() < 2e-3
    run = Run(
        "euler/blast_waves.prm", {"Time stepping/CFL": 1.7, "Discretization/Degree": 0, "Mesh/Cells": 100}
    )
    assert run.summary["rejected_steps"] > 0 and run.drift("density") < 1e-12 and run.drift("energy") < 1e-12


def test_a_run_that_cannot_go_on():
    """The source cools the gas near the right end, which the last rank owns, until it has no pressure."""
    cooling = {
        "Physics/Source": "0; 0; -100*(x > 0.9)",
        "Exact solution/Type": "expression",
        "Output/Fields": "true",
        "Mesh/Cells": 40,
    }
    for ranks in (1, 2):
        run = refused(
            "euler/sod.prm", cooling, "t = 0.002", "cell at (0.9", "pressure", "Source", ranks=ranks, status=1
        )
        summary = json.loads((run.directory / "summary.json").read_text())
        assert summary["status"] == "failed" and summary["minima"]["pressure"] > 0
        assert (run.directory / "solution.pvd").read_text().count("<DataSet") == 2
    refused("euler/blast_waves.prm", {"Limiter/Type": "none"}, "Limiter/Type", status=1)


def test_boundary_data_that_fail_on_one_rank():
    """The state at the right end is bad only between the times at which it is checked beforehand."""
    settings = {
        "Boundary conditions/right/Type": "prescribed",
        "Boundary conditions/right/Expression": "0.125; 0; if(abs(t - 0.10151) < 1e-8, -1, 0.1)",
        "Output/Interval": 0.10151,  # A step ends there, but no sample of the set-up lies so near.
    }
    for levels in (0, 1):
        more = {"Adaptivity/Levels": levels}
        run = refused("euler/sod.prm", {**settings, **more}, "pressure is -1", ranks=2, status=1)
        assert run.summary["status"] == "failed" and 0.09 < run.summary["time"] < 0.1025, run.summary
        assert run.error() < 5e-3 and run.drift("density") < 1e-12, run.summary


def test_a_time_factor_that_fails_during_the_run():
    """Like other data that prove bad after the start, it leaves the results so far."""
    settings = {
        "Equation": "advection",
        "End time": 0.2,
        "Mesh/Cells": 200,
        "Initial condition/Expression": 1,
        "Physics/Velocity": 1,
        "Physics/Velocity time factor": "if(abs(t - 0.10151) < 1e-8, sqrt(-1), 1)",
        "Output/Interval": 0.10151,
    }
    run = refused(runs.write_case("factor.prm", settings), {}, "time factor", "last good state", status=1)
    assert run.summary["status"] == "failed" and run.summary["time"] < 0.1025


def test_a_velocity_that_fails_on_one_rank():
    settings = {
        "Mesh/Cells": 16,
        "Physics/Velocity": "1; if(y > 0.9 && abs(t - 0.21001) < 1e-8, sqrt(-1), 1)",
        "Output/Interval": 0.21001,
        "Exact solution/Type": "expression",
    }
    phrases = ["Velocity", "not finite", "last good state"]
    refused("advection/square_wave.prm", settings, *phrases, ranks=2, status=1)


def test_entries_that_miss_their_aim():
    def warnings(case, settings, ranks=1):
        return Run(case, settings, ranks=ranks, options=["--check"]).stderr

    assert "second jump" in warnings("euler/sod.prm", {"Mesh/Periodic": "x"})
    assert "Expression has no effect" in warnings("euler/sod.prm", {"Exact solution/Expression": "1; 0; 1"})
    assert warnings("burgers/sine.prm", {"Physics/Gamma": 2}).count("Gamma has no effect") == 1
    ends = {"Boundary conditions/ends/Boundary": "left, right", "Boundary conditions/ends/Type": "wall"}
    where = "Boundary conditions/ends/Where"
    assert where in warnings("euler/sod.prm", {**ends, where: "x > 5"})
    assert where not in warnings("euler/sod.prm", {**ends, where: "x > 0"}, ranks=2)


def test_a_bad_exact_solution_costs_no_result():
    exact = {"Exact solution/Type": "expression", "Exact solution/Expression": "sqrt(0.9 - x); 0; 1"}
    plane = {"Mesh/Cells": 4, "Output/Cell means": "true", "Exact solution/Expression": "sqrt(-y); 0; 0; 1"}
    for case, settings in [("euler/riemann_2d.prm", plane), ("euler/sod.prm", {"Mesh/Cells": 20})]:
        run = refused(case, {**exact, **settings}, "density is not finite", ranks=2)
        assert run.summary["status"] == "finished" and "errors" not in run.summary
        assert len(run.means()["density"]) == run.summary["cells"]
    assert "exact_density" not in run.table("profile.csv")

    cooling = {**exact, "Physics/Source": "0; 0; -100", "Mesh/Cells": 20}
    assert refused("euler/sod.prm", cooling, "cannot go on", status=1).summary["status"] == "failed"


def test_the_input_is_not_overwritten():
    own = Path("own/parameters.prm")
    own.parent.mkdir(exist_ok=True)
    own.write_text(SOD)
    assert "Rename" in Run(own, output=own.parent, status=2).messages[0] and own.read_text() == SOD
    first = Run("euler/sod.prm", {"Mesh/Cells": 10})
    Run(first.directory / "parameters.prm", output=first.directory)


runs.main(globals())
