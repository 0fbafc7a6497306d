"""The true volumes of domains that a domain model bounds. It has no faces, so it is sampled."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.domains.geology import Logged

_FEWEST, _MOST = 1 << 11, 1 << 16  # points
_STANDARD_ERRORS = 3
_PRECISION = 0.03  # of the whole statement, at so many standard errors
_MODEL_ERROR = 0.1  # the most by which a model's own spacing may misread a unit
# Roberts's R3 sequence: any number of its first points lie evenly, and in step with no grid.
_STEPS = 1.2207440846057596 ** -np.arange(1.0, 4.0)


class Overstatement(NamedTuple):
    """The share by which the blocks overstate a domain, and by how much that may be wrong."""

    share: float
    allowance: float

    @property
    def least(self) -> float:
        """How far the blocks are off beyond doubt, either way."""
        return max(abs(self.share) - self.allowance, 0)


class VolumeSample:
    """Holds the domain at points against the domain at the centres of their sub-cells.

    Only pairs that differ add to the error, so a thick domain needs few points. So does one that
    has little `weight`, which is its share of the statement.
    """

    def __init__(
        self,
        ground: Ground,
        grid: Grid,
        subdivide: Sequence[int] | None,
        domain: int,
        weight: float,
    ) -> None:
        self._ground, self._domain = ground.extended, domain
        self._window = grid.around(ground.shapes[ground.regions.names[domain]].bounds)[1]
        self._subdivide = subdivide or (1, 1, 1)
        self._drawn, self._places = 0, np.empty((0, 3))
        self._is_inside, is_modelled = np.zeros((2, 0), np.bool_)
        self.overstatement = Overstatement(0, 0)
        while self._window.blocks and self._drawn < _MOST:
            places = self._draw(max(self._drawn, _FEWEST))
            self._places = np.vstack([self._places, places])
            self._is_inside = np.append(self._is_inside, self._holds(places))
            is_modelled = np.append(is_modelled, self._holds(_centres(places, self._subdivide)))
            self.overstatement = self._compared(is_modelled)
            if weight * self.overstatement.allowance <= _PRECISION:
                break

    @property
    def blocks(self) -> float:
        """The true volume of the domain's remaining rock, in whole blocks."""
        return float(self._window.blocks * self._is_inside.sum() / max(self._drawn, 1))

    def is_off(self, limit: float) -> bool:
        """Beyond doubt, and by more than the model itself may be for reading the logs in steps."""
        least, logs = self.overstatement.least, self._ground.regions.logs
        if not (logs and limit < least <= _MODEL_ERROR and self._ground.dimensions == 3):
            return least > limit
        raised = self._window.points(self._places) + np.array([0, 0, logs.spacing / 2])
        crossed = np.sum(self._holds(self._window.places(raised)) != self._is_inside)
        return bool(least * self._is_inside.sum() > crossed)

    def overstated_with(self, subdivide: Sequence[int]) -> float:
        """A domain that is off must be shown to be right; any other, only not to be wrong."""
        # The first few points show most subdivisions to be off.
        for places in (self._places[: len(self._places) // 8], self._places):
            found = self._compared(self._holds(_centres(places, subdivide)))
            if found.least > _PRECISION:
                break
        return found.share if self.overstatement.least else found.least

    def facing(self) -> Floats:
        """The area of the contacts as seen along each of the grid's axes, in faces of a block."""
        centres = _centres(self._places, (1, 1, 1))
        moved = (np.where(axis, centres, self._places) for axis in np.eye(3, dtype=np.bool_))
        crossed = np.array([np.sum(self._holds(places) != self._is_inside) for places in moved])
        # A point is on average a quarter of a block from the centre.
        return np.asarray(4 * crossed * self._window.blocks / max(self._drawn, 1))

    def _draw(self, count: int) -> Floats:
        """Those of the next places that are neither air nor mined."""
        numbers = np.arange(self._drawn, self._drawn + count) + 1
        self._drawn += count
        places = (0.5 + numbers[:, None] * _STEPS) % 1 * self._window.count
        places[:, self._ground.dimensions :] = 0.5
        rows = np.arange(count)
        found = self._ground.probe_rock(self._window.points(places), rows, rows)
        return np.asarray(places[~found.is_air & (found.mined < 0)])

    def _holds(self, places: Floats) -> Mask:
        ground, points = self._ground, self._window.points(places)
        # Many points share a centre, and neighbours in space share their searches.
        order = np.lexsort(points.T)
        is_new = np.diff(points[order], axis=0, prepend=np.nan).any(axis=1)
        domains = np.empty(len(points), np.int64)
        found = ground.regions.assign(points[order[is_new]], ground.shapes, {})
        domains[order] = found[np.cumsum(is_new) - 1]
        return np.asarray(domains == self._domain)

    def _compared(self, is_modelled: Mask) -> Overstatement:
        is_inside = self._is_inside[: len(is_modelled)]
        inside, differing = int(is_inside.sum()), np.sum(is_modelled != is_inside)
        excess, error = int(is_modelled.sum()) - inside, math.sqrt(differing + 1)
        return Overstatement(excess / max(inside, 1), _STANDARD_ERRORS * error / max(inside, 1))


def _centres(places: Floats, subdivide: Sequence[int]) -> Floats:
    cells = np.array([*subdivide, 1][:3])
    return np.asarray((np.floor(places * cells) + 0.5) / cells)


def volume_samples(
    ground: Ground, grid: Grid, subdivide: Sequence[int] | None, weights: Floats
) -> dict[int, VolumeSample]:
    """By number, for each domain of some weight that the model bounds, or an earlier domain's."""
    samples, is_modelled = {}, False
    for number, space in enumerate(ground.shapes.values()):
        is_modelled |= any(isinstance(shape, Logged) for shape in space.shapes)
        if is_modelled and weights[number] > 0:
            samples[number] = VolumeSample(ground, grid, subdivide, number, weights[number])
    return samples
