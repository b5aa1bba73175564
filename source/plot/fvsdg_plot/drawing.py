"""Makes the figures."""

import argparse
from typing import Any, Iterator

import numpy as np
from matplotlib.collections import TriMesh
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .grid import Array, Fields, Grid, cell_edges, schlieren, triangles_of
from .reading import BadInput

BLUE = "#3f9be0"

# A profile leaves out the first field of a pair if it has the second.
STAND_INS = [
    ("momentum_x", "velocity_x"),
    ("discharge_x", "velocity_x"),
    ("energy", "pressure"),
    ("depth", "surface"),
    ("bottom", "surface"),
]


def chosen(wanted: list[str], names: list[str]) -> list[str]:
    for name in wanted:
        if name not in names:
            raise BadInput(f"There is no field '{name}'. The fields are: " f"{', '.join(names)}.")
    return wanted


def plain(text: str) -> str:
    """Keeps matplotlib from reading a name as a formula."""
    return text.replace("$", r"\$")


def frame_curves(panel: Any, options: argparse.Namespace) -> None:
    """Applies --window and --range. Without a vertical range, the panel fits what is in view."""
    limits = options.range or (options.window or [])[2:]
    if options.window:
        start, end = options.window[:2]
        panel.set_xlim(start, end)
        curves = (line.get_data() for line in panel.lines)
        seen = np.concatenate([y[(x >= start) & (x <= end) & np.isfinite(y)] for x, y in curves])
        if seen.size == 0:
            raise BadInput("The window shows nothing. Move it with --window.")
        margin = 0.05 * np.ptp(seen) * (panel.get_yscale() == "linear")
        if not limits and np.ptp(seen) > 0:
            limits = [seen.min() - margin, seen.max() + margin]
    if limits:
        panel.set_ylim(limits)


def corners_in_view(points: Array, options: argparse.Namespace) -> Array:
    """The lower left and the upper right corner of --window, or else of the points."""
    whole = np.array([points.min(axis=0), points.max(axis=0)])
    if not options.window:
        return whole
    if len(options.window) != 4:
        raise BadInput("A window on a plane needs four numbers: LEFT RIGHT BOTTOM TOP.")
    view = np.reshape(options.window, (2, 2)).T
    if (view[0] >= whole[1]).any() or (view[1] <= whole[0]).any():
        spans = " and ".join(f"from {low:.10g} to {high:.10g}" for low, high in whole.T)
        raise BadInput(f"The window misses the mesh, which goes {spans}.")
    return view


def draw_profile(table: Fields, options: argparse.Namespace) -> Any:
    if options.schlieren or options.slice:
        raise BadInput("A 1D run has no schlieren view and no slice.")
    names = [name for name in table if name not in ("x", "troubled") and not name.startswith("exact_")]
    hidden = [name for name, better in STAND_INS if better in names]
    shown = chosen(options.field, names) or sorted(
        (name for name in names if name not in hidden), key=lambda name: name != "surface"
    )
    figure = Figure((8, 2 + 2 * len(shown)), constrained_layout=True)
    panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    x, troubled = table["x"], (table["troubled"] > 0) & options.troubled
    for panel, name in zip(panels, shown):
        if f"exact_{name}" in table:
            panel.plot(x, table[f"exact_{name}"], "k", lw=0.8, label="exact", zorder=3)
        panel.plot(x, table[name], lw=2, color=BLUE, label="computed")
        if name == "surface" and "bottom" in table:
            panel.plot(x, table["bottom"], color="#8c6d46", label="bottom")
        panel.set(ylabel=plain(name), xlim=x[[0, -1]], ylim=panel.get_ylim())
        frame_curves(panel, options)
        band = panel.get_xaxis_transform()
        if troubled.any():
            panel.fill_between(
                x, 0, 1, troubled, transform=band, color="r", alpha=0.2, lw=0, label="troubled cells"
            )
        if options.mesh:
            ends = x[1:][np.diff(x) <= 1e-12 * np.ptp(x)]
            panel.vlines(ends, 0, 0.04, "k", transform=band, lw=0.4)
    panels[0].legend()
    panels[-1].set_xlabel("x")
    return figure


def paint(
    panel: Any, points: Array, triangles: Array, values: Array, colours: str, low: float, high: float
) -> Any:
    # Unlike tripcolor, this makes no Python object for each triangle.
    mesh = TriMesh(Triangulation(*points.T, triangles), cmap=colours)
    mesh.set_array(values)
    mesh.set_clim(low, high)
    return panel.add_collection(mesh, autolim=False)


def panels_for(view: Array, count: int, labels: list[str]) -> Iterator[Any]:
    low, high = view
    ratio = float((high[1] - low[1]) / (high[0] - low[0]))
    shape = min(max(ratio, 1 / 12), 4)
    rows, columns = (count, 1) if shape < 0.6 else (1, count)
    if count == 4 and 0.3 < shape < 2:
        rows, columns = 2, 2
    width = 6.4 if shape < 0.6 else 3.8 / max(shape, 1)
    figure = Figure(
        (columns * (width + 1.3) + 0.3, rows * (width * shape + 0.9) + 0.3), constrained_layout=True
    )
    for panel in figure.subplots(rows, columns, squeeze=False).flat:
        panel.set(
            xlim=(low[0], high[0]),
            ylim=(low[1], high[1]),
            xlabel=labels[0],
            ylabel=labels[1],
            facecolor="0.6",
        )
        panel.set_box_aspect(shape)
        panel.ticklabel_format(useOffset=False, scilimits=(-4, 8))
        panel.locator_params(axis="x", nbins=4 if abs(view).max() > 1e4 else "auto")
        yield panel


def wet(grid: Grid, triangles: Array) -> Array:
    """Leaves out dry land, whose height would take all the colours, unless there is nothing else."""
    depth = grid.fields["depth"]
    kept = triangles[(depth[triangles] > 1e-3 * depth.max()).all(axis=1)]
    return np.asarray(kept) if len(kept) else triangles


def draw_plane(grid: Grid, labels: list[str], options: argparse.Namespace) -> Any:
    names = list(grid.fields)
    has_bottom = {"depth", "surface", "bottom"} <= set(names) and grid.fields["bottom"].any()
    shown = chosen(options.field, names) or (["surface"] if has_bottom else names[:1])
    view = corners_in_view(grid.points, options)
    triangles = triangles_of(grid)
    if options.window:
        corners = grid.points[triangles]
        triangles = triangles[((corners.max(axis=1) > view[0]) & (corners.min(axis=1) < view[1])).all(axis=1)]
        if len(triangles) == 0:
            raise BadInput("The window shows no cell. Move it with --window.")
    troubled = (grid.fields["troubled"] > 0) & options.troubled
    titles = ["mesh"] * options.mesh + ["troubled cells"] * int(troubled.any())
    panels = list(panels_for(view, len(shown) + bool(titles), labels))
    for panel, name in zip(panels, shown):
        values = grid.fields[name]
        covered = wet(grid, triangles) if has_bottom and name == "surface" else triangles
        finite = values[covered][np.isfinite(values[covered])]
        if finite.size == 0:
            raise BadInput(f"The field '{name}' is nowhere finite.")
        if options.schlieren:
            paint(panel, grid.points, triangles, schlieren(grid, values), "gray", 0, 1)
        else:
            margin = 1e-9 * abs(finite).max()  # Round-off gets no colours.
            low, high = options.range or (finite.min() - margin, finite.max() + margin)
            mesh = paint(panel, grid.points, covered, values, "viridis", low, high)
            panel.figure.colorbar(mesh, ax=panel, cax=panel.inset_axes([1.02, 0, 0.03, 1]))
        panel.set_title(plain(name) + ", schlieren" * options.schlieren)
    if titles:
        paint(panels[-1], grid.points, triangles, 1.0 * troubled, "Reds", 0, 1.5)
        panels[-1].set_title(" and ".join(titles))
    if options.mesh:
        ends = grid.points[cell_edges(grid)]
        ends = ends[((ends.max(axis=1) >= view[0]) & (ends.min(axis=1) <= view[1])).all(axis=1)]
        lines = np.concatenate([ends, np.nan * ends[:, :1]], axis=1)
        panels[-1].plot(
            *lines.reshape(-1, 2).T, "k", snap=False, lw=min(max(30 / (len(ends) or 1) ** 0.5, 0.05), 0.6)
        )
    return panels[0].figure


def draw_convergence(table: Fields, options: argparse.Namespace) -> Any:
    """The errors against the cells, with the order between the last two meshes."""
    if options.schlieren or options.slice or options.mesh or options.window or options.frame is not None:
        raise BadInput("This is a convergence study. Its fields are in the folders mesh-1, mesh-2 and so on.")
    names = [name.removeprefix("L1_") for name in table if name.startswith("L1_")]
    shown = chosen(options.field, names) or names[:1]
    figure = Figure((6, 1 + 3.5 * len(shown)), constrained_layout=True)
    for panel, name in zip(figure.subplots(len(shown), squeeze=False)[:, 0], shown):
        for norm in ("L1", "L2", "Linf"):
            errors = table[f"{norm}_{name}"]
            has_order = len(errors) > 1 and (errors[-2:] > 0).all()
            order = f", order {np.log2(errors[-2] / errors[-1]):.2f}" if has_order else ""
            panel.plot(table["cells"], errors, "o-", label=norm + order)
        panel.set(xscale="log", yscale="log" if errors.any() else "linear")
        panel.set(xlabel="cells", ylabel=f"error of {plain(name)}", ylim=options.range)
        panel.legend()
    return figure
