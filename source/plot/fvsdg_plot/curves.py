"""Draws curves from the tables of a run: gauges, the fields along a side, the residual and the forces."""

import argparse
import re
from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure

from .drawing import BLUE, chosen, frame_curves, plain
from .grid import AXES, Array, Fields
from .measurements import read_measurements
from .reading import BadInput, read_table


def stacked_panels(count: int, label: str) -> Any:
    figure = Figure((8, 2 + 1.8 * count), constrained_layout=True)
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    panels[-1].set_xlabel(label)
    for panel in panels:
        panel.grid(alpha=0.3)
    return panels


def first_of(favourites: list[str], names: list[str]) -> list[str]:
    return [next((name for name in favourites if name in names), names[0])]


def add_measured(panel: Any, times: Array, values: Array, heading: str) -> None:
    """Draws them beside the panel's curve, and gives the root mean square of the difference in view."""
    own_times, own = panel.lines[0].get_data()
    start, end = panel.get_xlim()
    kept = (times >= max(start, own_times[0])) & (times <= min(end, own_times[-1])) & np.isfinite(values)
    if not kept.any():
        raise BadInput(f"The table has no measurement between t = {start:g} and {end:g}.")
    difference = np.sqrt(np.mean((np.interp(times[kept], own_times, own) - values[kept]) ** 2))
    label = f"{plain(heading) or 'measured'}, RMS difference {difference:.3g}"
    panel.plot(times[kept], values[kept], "k.", ms=2.5, label=label)
    panel.legend(loc="upper left")


def measured_columns(path: Optional[Path], n_gauges: int) -> tuple[list[str], Array]:
    if path is None:
        return [], np.empty((0, 0))
    headings, columns = read_measurements(path)
    if np.isfinite(columns[n_gauges + 1:]).any():
        raise BadInput(f"'{path}' has more columns than the time and one for each of the {n_gauges} probes.")
    return headings, columns


def draw_gauges(directory: Path, options: argparse.Namespace) -> Any:
    if not (directory / "probes.csv").exists():
        raise BadInput(f"'{directory}' has no probes.csv. Give the run Output/Probes.")
    table = read_table(directory / "probes.csv", {"time"})
    names = [name.removeprefix("probe1_") for name in table if name.startswith("probe1_")]
    name, *others = chosen(options.field, names) or first_of(["surface", "pressure"], names)
    if others:
        raise BadInput("Gauges show one field at a time.")
    gauges = [column for column in table if re.fullmatch(rf"probe\d+_{re.escape(name)}", column)]
    headings, columns = measured_columns(options.measured, len(gauges))
    panels = stacked_panels(len(gauges), "time")
    for number, (panel, gauge) in enumerate(zip(panels, gauges), 1):
        panel.plot(table["time"], table[gauge], color=BLUE, label="computed")
        panel.set(ylabel=plain(f"{name} at probe {number}"), xmargin=0)
        if options.window:
            panel.set_xlim(options.window[:2])
        if number < len(columns) and np.isfinite(columns[number]).any():
            add_measured(panel, columns[0], options.scale * columns[number], headings[number])
        frame_curves(panel, options)
    return panels[0].figure


def gaps_in(points: Array) -> Array:
    """The places at which a side leaps to another of its pieces."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    padded = np.pad(steps, 2)
    around = np.max([padded[shift:shift + len(steps)] for shift in (0, 1, 3, 4)], axis=0)
    return np.flatnonzero(steps > 5 * around) + 1


def draw_side(directory: Path, options: argparse.Namespace) -> Any:
    sides = {path.stem.removeprefix("side-"): path for path in sorted(directory.glob("side-*.csv"))}
    if options.side not in sides:
        remedy = f"It has: {', '.join(sides)}." if sides else "Name it in Output/Sides."
        raise BadInput(f"The run has no table of the side '{options.side}'. {remedy}")
    table = read_table(sides[options.side], {"x"})
    axes = [axis for axis in AXES if axis in table]
    names = [name for name in table if name not in axes]
    shown = chosen(options.field, names) or first_of(["pressure_coefficient", "pressure", "surface"], names)
    # A body is drawn along x, even if it is a little higher than long.
    along = max(axes, key=lambda axis: float(np.ptp(table[axis])) * (2 if axis == "x" else 1))
    gaps = gaps_in(np.column_stack([table[axis] for axis in axes]))
    panels = stacked_panels(len(shown), along)
    for panel, name in zip(panels, shown):
        x, values = (np.insert(table[column], gaps, np.nan) for column in (along, name))
        panel.plot(x, values, "-" if len(axes) == 2 else ".", color=BLUE)
        panel.set_ylabel(plain(name))
        frame_curves(panel, options)
        if name == "pressure_coefficient":
            panel.invert_yaxis()  # Suction is up, as is the custom.
    return panels[0].figure


def ending_in(endings: tuple[str, ...], table: Fields) -> list[str]:
    return [name for name in table if name.endswith(endings)]


def draw_history(directory: Path, options: argparse.Namespace) -> Any:
    history = read_table(directory / "history.csv", {"time"})
    sides = read_table(directory / "sides.csv", {"time"}) if (directory / "sides.csv").exists() else {}
    curves = {name: table for table in (sides, history) for name in table if name != "time"}
    forces = ending_in(("_lift_coefficient", "_drag_coefficient"), sides) or ending_in(
        ("_force_x", "_force_y", "_force_z"), sides
    )
    is_steady = "residual" in history
    shown = chosen(options.field, list(curves)) or ["residual"] * is_steady + forces or ["step_size"]
    panels = stacked_panels(len(shown), "step" if is_steady else "time")
    for panel, name in zip(panels, shown):
        times, values = curves[name]["time"], curves[name][name]
        if name in ("residual", "step_size") and (values > 0).any():
            times, values = times[values > 0], values[values > 0]
            panel.set_yscale("log")
        panel.plot(times, values, color=BLUE)
        panel.set_title(f"{plain(name)}, at last {values[-1]:.5g}", fontsize="medium")
        frame_curves(panel, options)
    return panels[0].figure
