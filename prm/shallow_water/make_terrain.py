#!/usr/bin/env python3
"""Writes the made-up terrain of this folder's cases, beside this file."""

from pathlib import Path
from typing import Any, Callable

import numpy as np

Array = np.ndarray[Any, Any]


def bump(x: Array, y: Array, width: float) -> Array:
    return np.asarray(np.exp(-(x**2 + y**2) / width**2))


def hillocks(x: Array, y: Array, length: float) -> Array:
    """About 1 high."""
    u, v = x / length, y / length
    return np.asarray(0.6 * np.sin(u + np.sin(0.7 * v)) * np.cos(1.1 * v) + 0.4 * np.sin(1.7 * u - 2.3 * v))


def bay(x: Array, y: Array) -> Array:
    """A shelf with an island, and a low plain behind a bay between two headlands."""
    inland = x - 2500 - 600 * np.exp(-((y - 1500) / 600) ** 2)
    hills = inland * (1 - np.exp(-((y - 1500) / 800) ** 2)) * (0.05 + 0.008 * hillocks(x, y, 150))
    ground = np.where(inland < 0, 40 * np.tanh(inland / 1500), 0.012 * inland + hills)
    return np.asarray(ground + 42 * bump(x - 1600, y - 800, 260) + 0.4 * hillocks(x, y, 110))


def valley(x: Array, y: Array) -> Array:
    """A winding valley that falls to the east and opens on a plain with a knoll."""
    across = y - 400 - 110 * np.sin(x / 190) * np.exp(-((x - 800) / 600) ** 2)
    flanks = 1 - np.exp(-(across / (130 + 220 / (1 + np.exp((1500 - x) / 120)))) ** 2)
    height = 45 - 33 / (1 + np.exp((1500 - x) / 150))
    knoll = 16 * bump(x - 1650, y - 420, 60)
    return np.asarray(130 - 0.012 * x + flanks * (height + 3 * hillocks(x, y, 60)) + knoll)


def catchment(x: Array, y: Array) -> Array:
    """Two slopes with gullies, which drain through one stream to the east."""
    across = np.hypot(y - 300 - 30 * np.sin(x / 110), 15)
    gullies = (1 - np.exp(-across / 80)) * np.hypot(np.sin((x + 0.6 * across) / 75), 0.25)
    return np.asarray(50 - 0.025 * x + 0.07 * across + 6 * gullies)


def write(ground: Callable[[Array, Array], Array], columns: int, rows: int, size: int) -> None:
    x, y = np.meshgrid(size * (np.arange(columns) + 0.5), size * (np.arange(rows) + 0.5))
    header = f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {size}"
    path = Path(__file__).with_name(f"{ground.__name__}.asc")
    np.savetxt(path, ground(x, y)[::-1], fmt="%.2f", header=header, comments="")


write(bay, 100, 75, 40)
write(valley, 125, 50, 16)
write(catchment, 100, 60, 10)
