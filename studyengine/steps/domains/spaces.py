"""Shapes combined by and, or and not.

Beyond the edge of a surface, nothing is known of its sides unless the spec says. So the logic has
three values (Kleene's), and stops the run only for a place whose answer depends on the unknown.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from studyengine.faults import Fault, SpecPath, StudyError
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.sides import Side, everywhere

_NO, _UNKNOWN, _YES = 0, 1, 2


class Shape(Protocol):
    @property
    def bounds(self) -> Floats:
        """The least and the greatest coordinates as two rows, perhaps infinite; none if empty."""

    def contains(self, points: Floats) -> Mask: ...

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """Holes and depths that include all at which the traces enter or leave it."""


# For shapes whose answer is at hand, which of the points they hold.
Known = Mapping[Shape, Mask]


@dataclass(frozen=True, eq=False)
class SurfaceSide(Side):
    file: str
    path: SpecPath
    is_settled: bool  # whether the spec gave `beyond_edge`

    def fault(self, point: Floats) -> Fault:
        (west, south, _), (east, north, _) = self.surface.bounds
        return Fault(
            f"{self.file} does not reach ({point[0]:.1f}, {point[1]:.1f}), so nothing tells "
            f"whether that place is {self.path[-1]} it",
            f"It spans x {west:.0f} to {east:.0f} and y {south:.0f} to {north:.0f}. Enlarge it, "
            f"or write {{file: {self.file}, beyond_edge: outside}}; or inside, or extend.",
            path=self.path,
        )


@dataclass(frozen=True, eq=False)
class Space:
    join: Literal["all_of", "any_of", "none_of"]
    parts: Sequence[Shape]

    @property
    def shapes(self) -> Iterator[Shape]:
        """The plain shapes that it is made of."""
        for part in self.parts:
            yield from part.shapes if isinstance(part, Space) else [part]

    @property
    def extended(self) -> "Space":
        """With no unknown: surfaces go on beyond their edges, where the spec does not say."""
        return Space(self.join, [_extended(part) for part in self.parts])

    @property
    def bounds(self) -> Floats:
        if self.join == "none_of":
            return everywhere()
        boxes = np.array([box for part in self.parts if len(box := part.bounds)])
        if self.join == "any_of" and len(boxes):
            return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
        if len(boxes) == len(self.parts):
            box = np.array([boxes[:, 0].max(axis=0), boxes[:, 1].min(axis=0)])
            if (box[0] <= box[1]).all():
                return box
        return np.empty((0, 3))

    def contains(self, points: Floats, known: Known | None = None) -> Mask:
        verdicts = self._verdicts(points, known or {})
        if (verdicts == _UNKNOWN).any():
            row = np.flatnonzero(verdicts == _UNKNOWN)[:1]
            raise StudyError(
                self._to_blame(points[row], at(known or {}, row)).fault(points[row[0]])
            )
        return np.asarray(verdicts == _YES)

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        holes, depths = zip(*(part.crossings(traces, ends) for part in self.parts), strict=True)
        return np.concatenate(holes), np.concatenate(depths)

    def _verdicts(self, points: Floats, known: Known) -> Integers:
        combine, final = (np.minimum, _NO) if self.join == "all_of" else (np.maximum, _YES)
        verdicts = np.full(len(points), _YES - final)
        for part in self.parts:
            rows = np.flatnonzero(verdicts != final)
            verdicts[rows] = combine(verdicts[rows], _of(part, points[rows], at(known, rows)))
        return _YES - verdicts if self.join == "none_of" else verdicts

    def _to_blame(self, point: Floats, known: Known) -> SurfaceSide:
        part = next(part for part in self.parts if _of(part, point, known)[0] == _UNKNOWN)
        if isinstance(part, Space):
            return part._to_blame(point, known)
        assert isinstance(part, SurfaceSide)
        return part


def at(known: Known, rows: Integers) -> Known:
    return {shape: mask[rows] for shape, mask in known.items()}


def _extended(shape: Shape) -> Shape:
    if isinstance(shape, SurfaceSide) and not shape.is_settled:
        return replace(shape, beyond_edge="extend", is_settled=True)
    return shape.extended if isinstance(shape, Space) else shape


def _of(part: Shape, points: Floats, known: Known) -> Integers:
    if isinstance(part, Space):
        return part._verdicts(points, known)
    verdicts = np.where(known[part] if part in known else part.contains(points), _YES, _NO)
    if isinstance(part, SurfaceSide) and not part.is_settled:
        verdicts[part.is_beyond(points)] = _UNKNOWN
    return verdicts
