"""Where drillholes enter and leave a part of space."""

from collections.abc import Callable

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

# Points are moved this far east, north and up, well above rounding and well below any survey.
# One that lies on a face then falls on the same side of it in every shape that has the face,
# however it is triangulated: a box holds its west, south and bottom faces.
NUDGE = 1e-6 * np.array([1.0, 1 / np.e, 1 / np.pi**2])
_CHORD_TOLERANCE = 1e-3
_SAME_PLACE = 1e-4
_DEPTH_DECIMALS = 5

# Which of the segments from tails to heads may meet a boundary, and at what share of their length.
Touches = Callable[[Floats, Floats], tuple[Integers, Floats]]


def crossings(
    contains: Callable[[Floats], Mask], touches: Touches, traces: Traces, ends: Floats
) -> tuple[Integers, Floats]:
    """Holes and depths, sorted, at which `contains` changes along the traces.

    Chords tell roughly where; bisection along the true arc then finds the place. A trace that
    only touches the boundary, or starts or ends on it, does not cross.
    """
    holes, depths = _depths_between_faces(touches, traces, ends)
    inside = contains(traces.positions(holes, depths))
    before = np.flatnonzero((holes[:-1] == holes[1:]) & (inside[:-1] != inside[1:]))
    holes, low, high = holes[before], depths[before], depths[before + 1]
    for _ in range(48):
        middle = (low + high) / 2
        unchanged = contains(traces.positions(holes, middle)) == inside[before]
        low, high = np.where(unchanged, middle, low), np.where(unchanged, high, middle)
    return holes, np.round(low, _DEPTH_DECIMALS)


def wall_touches(edges: Floats, tails: Floats, heads: Floats) -> tuple[Integers, Floats]:
    """`Touches` for vertical walls through edges of shape (edges, 2 ends, x and y)."""
    low, high = (np.insert(edges, 2, level, axis=2) for level in (-1.0, 1.0))
    halves = [np.concatenate(half, axis=1) for half in ((low, high[:, :1]), (high, low[:, 1:]))]
    return TriangleIndex(np.concatenate(halves)).touches(tails * [1, 1, 0], heads * [1, 1, 0])


def _depths_between_faces(
    touches: Touches, traces: Traces, ends: Floats
) -> tuple[Integers, Floats]:
    """Sorted depths along each trace, with at most one face between two in a row."""
    holes, depths = traces.polylines(ends, _CHORD_TOLERANCE)
    vertices = traces.positions(holes, depths)
    tails = np.flatnonzero(holes[:-1] == holes[1:])
    chords, shares = touches(vertices[tails], vertices[tails + 1])
    tails = tails[chords]
    touched = depths[tails] + np.clip(shares, 0, 1) * (depths[tails + 1] - depths[tails])
    marks = np.sort(np.concatenate([holes + 1j * depths, holes[tails] + 1j * touched]))
    steps = np.diff(marks)
    middles = (marks[:-1] + steps / 2)[(steps.real == 0) & (steps.imag > _SAME_PLACE)]
    return middles.real.astype(np.int64), middles.imag
