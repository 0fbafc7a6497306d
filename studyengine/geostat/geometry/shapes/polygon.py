"""The space inside polygons, seen from above.

A point is inside a ring when a ray to the east crosses it an odd number of times. As with the
shells of a solid, a ring wholly within another of the same named part is a hole, and all others
are united.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.crossings import NUDGE, crossings, wall_touches


class Polygon:
    def __init__(self, rings: Sequence[Floats], parts: Sequence[int] | None = None) -> None:
        """Each ring is its vertices' x and y, in order either way round."""
        self.rings = list(rings)
        boxes = np.array([[ring.min(axis=0), ring.max(axis=0)] for ring in rings])
        self.bounds: Floats = np.array(
            [[*boxes[:, 0].min(axis=0), -np.inf], [*boxes[:, 1].max(axis=0), np.inf]]
        )
        self._signs = []
        self.united = 0  # rings within another that are no hole, being of another part
        numbers = np.array(parts or [0] * len(rings))
        for ring, part, (low, high) in zip(rings, numbers, boxes, strict=True):
            wider = np.flatnonzero(((boxes[:, 0] < low) & (boxes[:, 1] > high)).all(axis=1))
            ordered = ring[np.argsort(ring[:, 1])]
            around = [numbers[it] for it in wider if _in_ring(self.rings[it], *ordered.T).all()]
            self._signs.append(-1 if around.count(part) % 2 else 1)
            self.united += bool(around) and part not in around
        self.holes = self._signs.count(-1)

    def contains(self, points: Floats) -> Mask:
        order = np.argsort(points[:, 1])
        x, y = points[order, 0] + NUDGE[0], points[order, 1] + NUDGE[1]
        cover = np.zeros(len(points), dtype=np.int64)
        for ring, sign in zip(self.rings, self._signs, strict=True):
            band = slice(*np.searchsorted(y, [ring[:, 1].min(), ring[:, 1].max()]))
            cover[order[band]] += sign * _in_ring(ring, x[band], y[band])
        return cover > 0

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        edges = np.concatenate([_edges(ring) for ring in self.rings])
        return crossings(self.contains, partial(wall_touches, edges), traces, ends)


def self_crossing(ring: Floats) -> Floats | None:
    """A place where two of the ring's sides cut through each other, if there is one."""
    edges = _edges(ring)
    edges = edges[np.argsort(edges[:, :, 0].min(axis=1))]
    stops = np.searchsorted(edges[:, :, 0].min(axis=1), edges[:, :, 0].max(axis=1), "right")
    for number, ((tail, head), stop) in enumerate(zip(edges, stops, strict=True)):
        tails, heads = edges[number + 1 : stop].transpose(1, 0, 2)
        before, after = _turn(tails, heads, tail), _turn(tails, heads, head)
        cut = (before * after < 0) & (_turn(tail, head, tails) * _turn(tail, head, heads) < 0)
        if cut.any():
            return np.asarray(tail + (head - tail) * before[cut][0] / (before - after)[cut][0])
    return None


def area(ring: Floats) -> float:
    return float(abs(_turn(ring[0], ring[:-1], ring[1:]).sum()) / 2)


def _turn(tail: Floats, head: Floats, point: Floats) -> Floats:
    """Twice the triangle's area: positive if the point is to the left."""
    along, across = head - tail, point - tail
    return np.asarray(along[..., 0] * across[..., 1] - along[..., 1] * across[..., 0])


def _edges(ring: Floats) -> Floats:
    return np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)


def _in_ring(ring: Floats, x: Floats, y: Floats) -> Mask:
    """The points are sorted by y, so that each side meets only those level with it."""
    edges, inside = _edges(ring), np.zeros(len(x), dtype=np.bool_)
    bands = np.searchsorted(y, np.sort(edges[:, :, 1], axis=1))
    for number in np.flatnonzero(bands[:, 0] < bands[:, 1]):
        ((x0, y0), (x1, y1)), band = edges[number], slice(*bands[number])
        inside[band] ^= x[band] - x0 < (y[band] - y0) * (x1 - x0) / (y1 - y0)
    return inside
