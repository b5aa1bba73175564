"""Draws the maps of a flood over its shaded terrain."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from .drawing import chosen, corners_in_view, panels_for
from .grid import Array
from .reading import BadInput

# The palest blues would pass for dry ground.
WATER = ListedColormap(colormaps["Blues"](np.linspace(0.3, 1, 256)))
COLOURS = {"max_depth": WATER, "max_surface": "viridis", "max_speed": "YlOrRd", "arrival_time": "plasma_r"}


@dataclass
class Raster:
    """Rows from the south, with NaN for no data, and the lower left corner."""

    values: Array
    corner: Array
    spacing: float

    def corners(self) -> Array:
        return np.array([self.corner, self.corner + self.spacing * np.array(self.values.shape[::-1])])

    def within(self, corners: Array) -> "Raster":
        """The pixels that a rectangle meets."""
        first = np.maximum(np.floor((corners[0] - self.corner) / self.spacing), 0).astype(int)
        last = np.maximum(np.ceil((corners[1] - self.corner) / self.spacing), 0).astype(int)
        values = self.values[first[1]:last[1], first[0]:last[0]]
        return Raster(values, self.corner + self.spacing * first, self.spacing)


def read_map(path: Path) -> Raster:
    if not path.exists():
        raise BadInput(f"'{path.parent}' has no {path.name}. Run 2D shallow water with Output/Map spacing.")
    try:
        lines = path.read_text().splitlines()
        columns, rows, x, y, spacing, no_data = (float(line.split()[1]) for line in lines[:6])
        values = np.array(" ".join(lines[6:]).split(), dtype=float).reshape(int(rows), int(columns))[::-1]
    except (ValueError, IndexError) as error:
        raise BadInput(f"'{path}' is damaged.") from error
    return Raster(np.where(values == no_data, np.nan, values), np.array([x, y]), spacing)


def shading(terrain: Raster) -> Array:
    """Lambert's law with the sun in the north-west, 45 degrees high. Gentle ground is made steeper."""
    ground = terrain.values
    north, east = (
        np.nan_to_num(np.gradient(ground, axis=axis)) if ground.shape[axis] > 1 else np.zeros(ground.shape)
        for axis in (0, 1)
    )
    usual = np.percentile(np.hypot(north, east), 90)
    scale = 1 / min(terrain.spacing, 1.5 * usual or np.inf)
    light = (1 + scale * (east - north) / 2**0.5) / np.sqrt(2 + 2 * scale**2 * (east**2 + north**2))
    return np.where(np.isnan(ground), np.nan, light)


def draw_maps(directory: Path, options: argparse.Namespace) -> Any:
    shown = chosen(options.field, list(COLOURS)) or list(COLOURS)
    terrain = read_map(directory / "terrain.asc")
    view = corners_in_view(terrain.corners(), options)
    terrain = terrain.within(view)
    light = shading(terrain)
    place = {"extent": terrain.corners().T.ravel(), "origin": "lower", "aspect": "auto"}
    for panel, name in zip(panels_for(view, len(shown), ["x", "y"]), shown):
        panel.set(title=name, facecolor="white")
        panel.imshow(light, cmap="gray", vmin=-0.4, vmax=1.1, **place)
        values = read_map(directory / f"{name}.asc").within(view).values
        finite = values[np.isfinite(values)]
        if finite.size > 0:
            low, high = options.range or (finite.min(), finite.max())
            image = panel.imshow(
                values, cmap=COLOURS[name], vmin=low, vmax=high, alpha=0.85, interpolation="nearest", **place
            )
            panel.figure.colorbar(image, ax=panel, cax=panel.inset_axes([1.02, 0, 0.03, 1]))
    return panel.figure
