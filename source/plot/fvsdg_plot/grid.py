"""Fields on linear cells: slices, edges and gradients."""

from dataclasses import dataclass
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]
Fields = dict[str, Array]

AXES = ("x", "y", "z")
# Six tetrahedra about the diagonal of a VTK hexahedron, so neighbours match.
TETRAHEDRA = [[0, a, b, 6] for a, b in zip([1, 2, 3, 7, 4, 5], [2, 3, 7, 4, 5, 1])]
# For a tetrahedron whose first n vertices lie below a plane: the triangles
# in that plane, as the edges on which their corners lie.
CUTS = [
    (1, [[0, 1], [0, 2], [0, 3]]),
    (3, [[0, 3], [1, 3], [2, 3]]),
    (2, [[0, 2], [0, 3], [1, 3]]),
    (2, [[0, 2], [1, 3], [1, 2]]),
]


@dataclass
class Grid:
    """Linear sub-cells. Those of different mesh cells share no point."""

    points: Array
    cells: Array
    fields: Fields


def joined(grids: list[Grid]) -> Grid:
    starts = np.cumsum([0] + [len(grid.points) for grid in grids])
    return Grid(
        np.concatenate([grid.points for grid in grids]),
        np.concatenate([grid.cells + n for grid, n in zip(grids, starts)]),
        {name: np.concatenate([grid.fields[name] for grid in grids]) for name in grids[0].fields},
    )


def cut(grid: Grid, axis: int, height: Array) -> Grid:
    """The triangles of a 3D grid on which `height` turns positive."""
    above = height[grid.cells] > 0
    crossed = grid.cells[above.any(axis=1) & ~above.all(axis=1)]
    tets = crossed[:, TETRAHEDRA].reshape(-1, 4)
    tets = np.take_along_axis(tets, np.argsort(height[tets]), axis=1)
    n_below = (height[tets] <= 0).sum(axis=1)
    edges = np.concatenate([tets[n_below == n][:, e] for n, e in CUTS])
    keys, cells = np.unique(edges.reshape(-1, 2) @ [len(height), 1], return_inverse=True)
    a, b = np.divmod(keys, len(height))
    share = height[a] / (height[a] - height[b])
    x = np.delete(grid.points, axis, axis=1)
    return Grid(
        x[a] + share[:, None] * (x[b] - x[a]),
        cells.reshape(-1, 3),
        {name: v[a] + share * (v[b] - v[a]) for name, v in grid.fields.items()},
    )


def profile_of(grid: Grid) -> Fields:
    cells = grid.cells[np.argsort(grid.points[grid.cells, 0].sum(axis=1))]
    order = cells.ravel()[np.diff(cells.ravel(), prepend=-1) != 0]
    return {
        name: values[order]
        for name, values in {"x": grid.points[:, 0], **grid.fields}.items()
        if name != "level"
    }


def triangles_of(grid: Grid) -> Array:
    fan = [[0, i - 1, i] for i in range(2, grid.cells.shape[1])]
    return grid.cells[:, fan].reshape(-1, 3)


def cell_edges(grid: Grid) -> Array:
    """The pairs of points that only one sub-cell has as an edge."""
    pairs = np.stack([grid.cells, np.roll(grid.cells, 1, axis=1)], axis=2)
    keys, counts = np.unique(np.sort(pairs) @ [len(grid.points), 1], return_counts=True)
    return np.column_stack(np.divmod(keys[counts == 1], len(grid.points)))


def steepness(grid: Grid, values: Array) -> Array:
    """The size of the gradient at each point, jumps between cells included."""
    size = np.ptp(grid.points, axis=0).max()
    places = np.rint((grid.points - grid.points.min(axis=0)) / size * 2**27)
    node = np.unique(places.astype(np.int64) @ [2**28, 1], return_inverse=True)[1]
    mean = (np.bincount(node, values) / np.bincount(node))[node]
    a, b, c = triangles_of(grid).T
    ab, ac = grid.points[b] - grid.points[a], grid.points[c] - grid.points[a]
    areas = abs(ab[:, 0] * ac[:, 1] - ab[:, 1] * ac[:, 0])
    rises = np.hypot(*(mean[b] - mean[a]) * ac.T - (mean[c] - mean[a]) * ab.T)
    corners = node[np.concatenate([a, b, c])]
    rise, area = (np.bincount(corners, np.tile(v, 3)) for v in (rises, areas))
    return np.asarray(rise / np.where(area > 0, area, 1))[node]


def schlieren(grid: Grid, values: Array) -> Array:
    """Brightness from 1 where the field is flat to 0 where it is steepest."""
    values = np.where(np.isfinite(values), values, 0)
    slope = steepness(grid, values)
    noise = 1e-6 * abs(values).max() / np.ptp(grid.points, axis=0).max()
    return np.asarray(np.exp(-15 * slope / (max(slope.max(), noise) or 1)))
