"""Draws sheets of small panels."""

import io
import math
from pathlib import Path
from typing import Any, Optional

import meshio
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from .profiles import Profile
from .study import Array, Run


def read_frame(run: Run, name: str, frame: int = -1) -> tuple[Array, Array, Array]:
    """The points, the quadrilaterals and one field of a frame."""
    stems = sorted({path.name.split(".")[0] for path in run.directory.glob("solution-*.vtu")})
    pieces = [meshio.read(path) for path in sorted(run.directory.glob(f"{stems[frame]}*.vtu"))]
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return (np.vstack([piece.points for piece in pieces]),
            np.vstack([piece.cells[0].data + start for piece, start in zip(pieces, starts)]),
            np.concatenate([piece.point_data[name].ravel() for piece in pieces]))


class Sheet:
    def __init__(self, n_panels: int, columns: int = 3, height: float = 2.3):
        self.shape = math.ceil(n_panels / columns), columns
        self.figure = Figure(figsize=(9, height * self.shape[0]), layout="constrained")
        self.count = 0

    def _panel(self, title: str) -> Any:
        self.count += 1
        panel = self.figure.add_subplot(*self.shape, self.count)
        panel.set_title(title, fontsize=9)
        panel.tick_params(labelsize=7)
        return panel

    def line(self, title: str, profile: Profile, reference: tuple[Array, Array],
             window: Optional[tuple[float, float]] = None) -> None:
        panel = self._panel(title)
        panel.plot(*reference, color="0.6", linewidth=2)
        panel.plot(profile.x, profile.values, color="tab:blue", linewidth=0.9)
        panel.set_xlim(window or (profile.x[0], profile.x[-1]))

    def plane(self, title: str, run: Run, name: str, frame: int = -1) -> None:
        points, cells, values = read_frame(run, name, frame)
        panel = self._panel(title)
        triangles = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
        colours = panel.tripcolor(*points.T[:2], triangles, values, shading="gouraud", cmap="viridis")
        panel.set_aspect("equal")
        panel.margins(0)
        self.figure.colorbar(colours, shrink=0.8).ax.tick_params(labelsize=7)

    def save(self, path: Path) -> None:
        """With 256 colours, which keeps the file small."""
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format="png", dpi=100)
        Image.open(buffer).convert("RGB").quantize(256, Image.MAXCOVERAGE).save(path, optimize=True)
