"""Draws the results of an fvsdg run: a profile, a field, a slice, maps, curves, or a convergence study."""

import argparse
import io
import math
import sys
from pathlib import Path
from typing import Any, Callable, Optional

from matplotlib import rcParams
from PIL import Image

from .curves import draw_gauges, draw_history, draw_side
from .drawing import draw_convergence, draw_plane, draw_profile, plain
from .grid import AXES, joined, profile_of
from .maps import COLOURS, draw_maps
from .reading import BadInput, end_time, find_frame, read_piece, read_slice, read_table


def holds_study(directory: Path) -> bool:
    """Whether the last run into the directory was a convergence study."""
    study, summary = directory / "convergence.csv", directory / "summary.json"
    return study.exists() and not (summary.exists() and summary.stat().st_mtime > study.stat().st_mtime)


def asks_for_frame(options: argparse.Namespace) -> bool:
    return bool(options.frame is not None or options.mesh or options.schlieren or options.slice)


def other_view(options: argparse.Namespace) -> Optional[Callable[[Path, argparse.Namespace], Any]]:
    """What is drawn in place of a frame. A run with maps shows those, unless an option is for frames."""
    asked = [
        (options.maps, draw_maps),
        (options.gauges or options.measured, draw_gauges),
        (options.side, draw_side),
        (options.history, draw_history),
    ]
    views = [view for is_asked, view in asked if is_asked]
    if len(views) + asks_for_frame(options) > 1:
        raise BadInput("Choose one of --maps, --gauges, --side, --history, and the options for a frame.")
    has_maps = (options.directory / "maps.json").exists() and not holds_study(options.directory)
    if not views and has_maps and not asks_for_frame(options) and set(options.field) <= set(COLOURS):
        return draw_maps
    return views[0] if views else None


def draw(options: argparse.Namespace) -> tuple[Any, str]:
    """The figure, and what its title says after the name of the run."""
    directory = options.directory
    if not directory.is_dir():
        raise BadInput(
            f"'{directory}' is not a directory. Give the output " "directory of a run, such as output/sod."
        )
    if view := other_view(options):
        return view(directory, options), plain(f", {options.side}") if options.side else end_time(directory)
    if holds_study(directory):
        return draw_convergence(read_table(directory / "convergence.csv", {"cells"}), options), ""
    if options.frame is None and (directory / "profile.csv").exists():
        table = read_table(directory / "profile.csv", {"x", "troubled"})
        return draw_profile(table, options), end_time(directory)
    time, pieces = find_frame(directory, -1 if options.frame is None else options.frame)
    first, title = read_piece(pieces[0]), f", t = {time:g}"
    if first.points.shape[1] == 3:
        grid, axis, position = read_slice(pieces, options.slice or "z")
        if len(grid.cells) == 0:
            raise BadInput("The slice meets no cell. Move it with --slice.")
        labels = [name for name in AXES if name != AXES[axis]]
        return (draw_plane(grid, labels, options), f"{title}, {AXES[axis]} = {position:g}")
    grid = joined([first, *map(read_piece, pieces[1:])])
    if grid.points.shape[1] == 1:
        return draw_profile(profile_of(grid), options), title
    if options.slice:
        raise BadInput("A 2D run has no slice.")
    return draw_plane(grid, ["x", "y"], options), title


def save(figure: Any, path: Path, small: bool) -> None:
    dpi = 720 / max(figure.get_size_inches()) if small else 160
    if small and path.suffix.lower() == ".png":
        picture = io.BytesIO()
        figure.savefig(picture, dpi=dpi, format="png")
        Image.open(picture).convert("RGB").quantize().save(path, optimize=True)
    else:
        figure.savefig(path, dpi=dpi)


def parse(arguments: Optional[list[str]]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="fvsdg-plot", description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, help="the output directory of a run")
    add("--field", action="append", default=[], help="a name; may be repeated")
    add("--frame", type=int, help="from 0, or back from -1, the default")
    add("--range", type=float, nargs=2, metavar=("LOW", "HIGH"), help="of the colours or the vertical axis")
    add("--mesh", action="store_true", help="draw the edges of the cells")
    add("--schlieren", action="store_true", help="darken steep gradients")
    add("--no-troubled", action="store_false", dest="troubled", help="do not mark troubled cells")
    add("--slice", metavar="PLANE", help="in 3D: y=0.5, or x, y or z for the middle (default: z)")
    add("--window", type=float, nargs="+", metavar="EDGE", help="zoom in: LEFT RIGHT [BOTTOM TOP]")
    add("--maps", action="store_true", help="the maps of a flood over its terrain (the default, if any)")
    add("--gauges", action="store_true", help="the probes over time")
    add("--measured", type=Path, metavar="TABLE", help="beside them: times, and a column for each probe")
    add("--scale", type=float, default=1, help="a factor on the measurements, such as 0.01 for centimetres")
    add("--side", metavar="NAME", help="the pressure along a side of Output/Sides")
    add("--history", action="store_true", help="the residual and the forces over the run")
    add("--small", action="store_true", help="720 pixels and 256 colours")
    add("-o", "--output", type=Path, metavar="FILE", help="the picture (default: plot.png in the directory)")
    return parser.parse_args(arguments)


def is_interval(ends: list[float]) -> bool:
    return len(ends) == 2 and -math.inf < ends[0] < ends[1] < math.inf


def main(arguments: Optional[list[str]] = None) -> int:
    options = parse(arguments)
    path = options.output or options.directory / "plot.png"
    rcParams["agg.path.chunksize"] = 20000
    try:
        if path.suffix.lower() not in (".png", ".jpg", ".pdf"):
            raise BadInput(f"'{path}' must end in .png, .jpg or .pdf.")
        if options.range and not is_interval(options.range):
            raise BadInput("--range needs two finite numbers, the lower one first.")
        if (edges := options.window) and not (is_interval(edges[:2]) and is_interval(edges[2:] or [0, 1])):
            raise BadInput("--window needs LEFT RIGHT, or LEFT RIGHT BOTTOM TOP, each pair rising.")
        figure, title = draw(options)
        figure.suptitle(plain(options.directory.resolve().name) + title)
        save(figure, path, options.small)
    except (BadInput, OSError) as error:
        print(f"fvsdg-plot: {error}", file=sys.stderr)
        return 2
    print(f"Picture: {path}")
    return 0
