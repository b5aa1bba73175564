"""Writes the image of a square of cells as a mesh file, after the manuals of Gmsh and SU2."""

import itertools
import struct
from pathlib import Path

import numpy as np

SIDES = ["left", "right", "bottom", "top"]
GMSH_TYPES = {2: [1, 8, 26, 27], 3: [2, 9, 21, 23], 4: [3, 10, 36, 37]}
SU2_TYPES = {2: 3, 3: 5, 4: 9}


def element_nodes(corners, order):
    """Gmsh's order on a lattice: the corners, the edges, and then the same for what lies inside."""
    n = len(corners)
    if order <= 0:
        return corners[: order + 1] if order == 0 else []
    steps = [(corners[(i + 1) % n] - corners[i]) // order for i in range(n)]
    nodes = corners + [corners[i] + k * steps[i] for i in range(1 if n == 2 else n) for k in range(1, order)]
    inner = [corners[i] + steps[i] - steps[i - 1] for i in range(n)]
    return nodes if n == 2 else nodes + element_nodes(inner, order - (3 if n == 3 else 2))


class Patch:
    """The image under place(u, v) of the unit square. Cells for which is_cut(i, j) holds are two triangles.

    The elements are pairs of a number of corners and the indices of the nodes. Each row of cells starts at
    another corner, and every other column is clockwise.
    """

    def __init__(self, place, nx, ny, order=1, is_cut=lambda i, j: False):
        self.order, width = order, nx * order + 1
        rows = range(ny * order + 1)
        self.nodes = [place(i / (nx * order), j / (ny * order)) for j in rows for i in range(width)]

        def element(*corners):
            nodes = element_nodes([order * np.array(corner) for corner in corners], order)
            return len(corners), [int(i + j * width) for i, j in nodes]

        self.cells = []
        for j, i in itertools.product(range(ny), range(nx)):
            ring = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
            a, b, c, d = (ring[j % 4:] + ring[: j % 4])[:: -1 if i % 2 else 1]
            self.cells += [element(a, b, c), element(a, c, d)] if is_cut(i, j) else [element(a, b, c, d)]
        self.sides = [[element((i, j), (i, j + 1)) for j in range(ny)] for i in (0, nx)]
        self.sides += [[element((i, j), (i + 1, j)) for i in range(nx)] for j in (0, ny)]

    def write_gmsh(self, name="patch.msh", version=2, byte_order=None, edges_only=False):
        """The cells have the numbers from 1 on. A byte order of < or > makes the file binary."""
        def row(layout, *numbers):
            if byte_order:
                return struct.pack(byte_order + layout, *numbers)
            return " ".join(map(str, numbers)).encode() + b"\n"

        def section(title, rows):
            end = "\n" * bool(byte_order) + f"$End{title}\n"
            return b"".join([f"${title}\n".encode(), *rows, end.encode()])

        elements = []
        for group, members in [(5, self.cells), *enumerate(self.sides, 1)]:
            for n, nodes in members:
                kind = GMSH_TYPES[n][self.order - 1]
                if edges_only and n == 4:
                    kind, nodes = [16, 39, 40][self.order - 2], nodes[: 4 * self.order]
                elements.append((len(elements) + 1, kind, group, [node + 1 for node in nodes]))

        size = len(self.nodes)
        start = f"{2.2 if version == 2 else 4.1} {int(bool(byte_order))} 8\n".encode()
        names = [b"4\n", *(f'1 {i} "{side}"\n'.encode() for i, side in enumerate(SIDES, 1))]
        parts = [section("MeshFormat", [start, row("i", 1) * bool(byte_order)])]
        parts.append(section("PhysicalNames", names))
        if version == 2:
            rows = [row("i3d", i, x, y, 0) for i, (x, y) in enumerate(self.nodes, 1)]
            parts.append(section("Nodes", [f"{size}\n".encode(), *rows]))
            rows = [f"{len(elements)}\n".encode()]
            for number, kind, group, nodes in elements:
                head = (kind, 1, 1, number, group) if byte_order else (number, kind, 1, group)
                rows.append(row(f"{len(head) + len(nodes)}i", *head, *nodes))
        else:
            rows = [row("i6dQiQ", group, *[0] * 6, 1, group, 0) for group in range(1, 6)]
            parts.append(section("Entities", [row("4Q", 0, 4, 1, 0), *rows]))
            rows = [row("4Q", 1, size, 1, size), row("3iQ", 2, 5, 0, size)]
            rows += [row("Q", i + 1) for i in range(size)] + [row("3d", x, y, 0) for x, y in self.nodes]
            parts.append(section("Nodes", rows))
            rows = [row("4Q", len(elements), len(elements), 1, len(elements))]
            for number, kind, group, nodes in elements:
                rows.append(row("3iQ", 2 if group == 5 else 1, group, kind, 1))
                rows.append(row(f"{1 + len(nodes)}Q", number, *nodes))
        Path(name).write_bytes(b"".join([*parts, section("Elements", rows)]))
        return name

    def write_su2(self, name="patch.su2"):
        def rows(elements):
            return [" ".join(map(str, [SU2_TYPES[n], *nodes])) for n, nodes in elements]

        lines = ["NDIME= 2", f"NPOIN= {len(self.nodes)}", *(f"{x} {y}" for x, y in self.nodes)]
        lines += ["% The cells", f"NELEM={len(self.cells)}", *rows(self.cells), "NMARK = 4"]
        for side, members in zip(SIDES, self.sides):
            lines += [f"MARKER_TAG= {side}", f"MARKER_ELEMS= {len(members)}", *rows(members)]
        Path(name).write_text("\n".join([*lines, "FFD_NBOX= 1", "0 0 0"]))
        return name
