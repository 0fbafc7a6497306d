"""Tables and meshes as text files."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from synthetic.field import Floats

Row = dict[str, str]
Indices = NDArray[np.int64]
Mesh = tuple[Floats, Indices]


def write_table(path: Path, rows: list[Row]) -> None:
    _write(path, [",".join(rows[0]), *(",".join(row.values()) for row in rows)])


def write_mesh(path: Path, mesh: Mesh) -> None:
    """As OBJ, since the 32-bit numbers of binary STL round a UTM northing to half a metre."""
    vertices, triangles = mesh
    points = (f"v {x:.2f} {y:.2f} {z:.2f}" for x, y, z in vertices)
    faces = (f"f {a} {b} {c}" for a, b, c in triangles + 1)
    _write(path, ["# Synthetic: no real place.", *points, *faces])


def triangulate(grid: Indices) -> Indices:
    """Two triangles for each cell of a grid of vertex numbers."""
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def _write(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
