"""Legacy VTK, binary and so big-endian. A grid lists its corners, so it may lie at any angle."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO
from urllib.parse import quote

import numpy as np
from numpy.typing import NDArray

from studyengine.formats.writers.fields import Field, Points, runs_of
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid

_LONGEST_TITLE = 255
_VERTEX = 1  # VTK's number for this type of cell


def write_vtk(file: BinaryIO, title: str, shape: Grid | Points, fields: Sequence[Field]) -> None:
    """The fields of a grid have i fastest, then j."""
    file.write(f"# vtk DataFile Version 4.2\n{title[:_LONGEST_TITLE]}\nBINARY\n".encode())
    if isinstance(shape, Grid):
        count, place, nodes = shape.blocks, "CELL_DATA", [n + 1 for n in shape.count]
        file.write("DATASET STRUCTURED_GRID\nDIMENSIONS {} {} {}\n".format(*nodes).encode())
        _array(file, f"POINTS {math.prod(nodes)} double", _corners(shape, nodes))
    else:
        count, place = shape.count, "POINT_DATA"
        file.write(b"DATASET UNSTRUCTURED_GRID\n")
        _array(file, f"POINTS {count} double", shape.chunks())
        cells = (np.column_stack([np.ones_like(run), run]) for run in runs_of(count))
        _array(file, f"CELLS {count} {2 * count}", cells, ">i4")
        types = (np.full_like(run, _VERTEX) for run in runs_of(count))
        _array(file, f"CELL_TYPES {count}", types, ">i4")
    file.write(f"{place} {count}\nFIELD columns {len(fields)}\n".encode())
    for field in fields:
        _array(file, f"{quote(field.name, safe='')} 1 {count} double", field.chunks())


def _corners(grid: Grid, nodes: Sequence[int]) -> Iterator[Floats]:
    for numbers in runs_of(math.prod(nodes)):
        indices = np.column_stack(np.unravel_index(numbers, nodes, order="F"))
        yield grid.points(indices)


def _array(file: BinaryIO, heading: str, chunks: Iterable[NDArray[Any]], kind: str = ">f8") -> None:
    file.write(f"{heading}\n".encode())
    for chunk in chunks:
        file.write(chunk.astype(kind).tobytes())
    file.write(b"\n")
