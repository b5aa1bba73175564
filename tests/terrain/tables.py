"""Tables under Data: the forms in which they are saved, their use in time and space, and their faults."""

from pathlib import Path

import numpy as np

import runs
from runs import Run, write_case

TANK = {
    "Dimension": 1, "Equation": "advection", "End time": 3, "Mesh/Cells": 4, "Mesh/Periodic": "x",
    "Physics/Velocity": "1e-3", "Discretization/Degree": 1, "Initial condition/Expression": "0",
    "Data/rate/File": "rate.csv", "Physics/Source": "rate(t)",
}
TIMES, RATES = [0, 0.7, 0.71, 1.9, 3], [0, 2, -5, 1, 0.5]


def tank(settings=None, text=None, **options):
    Path("rate.csv").write_text(text or "".join(f"{t},{r}\n" for t, r in zip(TIMES, RATES)))
    return Run(write_case("tank.prm", {**TANK, **(settings or {})}), **options)


def test_forms():
    """Each file holds the line through (0, 1200.5), (1, -2.25) and (4, 0.125), and fills four cells."""
    forms = [
        ("2", b"0,1200.5\n1,-2.25\n4,0.125"),
        ("level", b"Gauge 7;;\r\n;;\r\nTime (s);Q;Level (m)\r\n0;7;1.200,5\r\n\r\n1;;-2,25\r\n4;7;0,125\r\n"),
        ("water surface", b"time(s)     water surface(m)\r0.0E+00\t1.2005E+03\r1\t-2.25\r4\t1.25D-01\r"),
        ("h", b"2011 survey of levels\n# t [s] h [m]\n  0  1200,5\n  1 -2,25\n# gap\n  4 +0,125\n"),
        ("3", b'"t","a","b",\n-,-,-,\n"0","x","1,200.5",\n"1","y","-2.25",\n"4","z",".125",\n'),
        ("H\u00f6he", "t\t\tH\u00f6he\n0\t\t1200.5\n1.000\t\u22122.25\n4\t\t0.125\n".encode("utf-16")),
    ]
    settings = {"End time": 0, "Physics/Source": "0*rate(t)", "Mesh/Upper corner": 4 * len(forms),
                "Mesh/Cells": 4 * len(forms), "Limiter/Type": "none"}
    for i, (column, content) in enumerate(forms):
        Path(f"{i}.txt").write_bytes(content)
        settings |= {f"Data/f{i}/File": f"{i}.txt", f"Data/f{i}/Column": column}
    settings["Initial condition/Expression"] = "".join(
        f"x < {4 * i + 4} ? f{i}(x - {4 * i}) : " for i in range(len(forms))) + "0"
    expected = np.interp(np.arange(4) + 0.5, [0, 1, 4], [1200.5, -2.25, 0.125])
    assert np.allclose(tank(settings).means()["u"], np.tile(expected, len(forms)), rtol=1e-12)


def test_steps_land_on_kinks():
    """Then the scheme integrates the table exactly, whatever function of the time its argument is."""
    area = np.sum(np.diff(TIMES) * (np.array(RATES[1:]) + RATES[:-1]) / 2)
    for source, end, kinks, total in [
        ("rate(t)", "6*rate(3)", TIMES, area),
        ("rate(min(t/hour - 2, 3)*(t > 2*hour))", 6 * 60, 60 * (2 + np.array(TIMES)), 60 * (area + 0.5)),
    ]:
        run = tank({"Physics/Source": source, "End time": end, "Constants": "hour = 30*rate(0.7)"})
        times = run.table("history.csv")["time"]
        assert all(np.min(np.abs(times - kink)) < 1e-8 * times[-1] for kink in kinks[1:])
        assert np.allclose(run.means()["u"], total, rtol=1e-11)


def test_faults():
    for text, settings, words in [
        (None, {"End time": 4}, ["Physics/Source", "rate(4)", "from 0 to 3", "rate(min(t, 3))"]),
        ("t,q\n0,1\n2,1\n2,3\n4,1\n", {}, ["rate.csv:4:", "must rise"]),
        ("t,q\n0,n/a\n2,1\n4,1\n", {}, ["rate.csv:2:", "'n/a'"]),
        ("t;q\n0;1,250\n4;2,500\n", {}, ["rate.csv:2:", "ambiguous"]),
        ("t,q\n0,1,5\n4,2,5\n", {}, ["rate.csv:2:", "decimal commas"]),
        ("t,q\n0,1\n4,2\n", {"Data/rate/Column": "flow"}, ["rate.csv:1:", "t, q"]),
        (None, {"Physics/Source": "rate(x, t)"}, ["a table, which takes one argument"]),
    ]:
        message, = tank(settings, text, status=2).messages
        assert all(word in message for word in words), message


def test_checkpoint_notices_changes():
    first = tank({"End time": 1, "Checkpoint/Steps": 1000, "Data/spare/File": "rate.csv"})
    assert "Data/spare has no effect" in first.stderr
    again = {"output": first.directory, "options": ["--resume"]}
    assert "Data/rate was" in tank(text="0,1\n3,1\n", status=2, **again).stderr
    tank(text="time;rate\n" + "".join(f"{t};{r}\n" for t, r in zip(TIMES, RATES)), **again)


runs.main(globals())
