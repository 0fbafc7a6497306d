"""The mine's estimate against the mean of the realizations, by class of uncertainty."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.quality import amprd
from studyengine.steps.control.groups import QUADRANTS, UNESTIMATED

CLASSES = ("low", "middle", "high")
FEWEST_CLASSED = 4  # to have quartiles


class Agreement(NamedTuple):
    uncertainty: str
    classed_by: str
    units: int
    cv_from: float | None
    cv_to: float | None
    blocks: int
    agreement: float
    amprd_mean: float
    amprd_p90: float


class Quadrant(NamedTuple):
    quadrant: str
    blocks: int
    tonnes: float
    estimate: float | None
    simulated: float | None


def classes_of(cv: Floats) -> Integers:
    """Places in CLASSES: up to the lower quartile, up to the upper, and above. -1 without any."""
    known = np.isfinite(cv)
    if known.sum() < FEWEST_CLASSED:
        return np.full(len(cv), -1)
    return np.where(known, np.searchsorted(np.quantile(cv[known], (0.25, 0.75)), cv), -1)


@dataclass(frozen=True)
class Comparison:
    """One value to each row of `blocks`."""

    tonnes: Floats
    estimates: Floats
    means: Floats
    quadrants: Integers

    def by_quadrant(self) -> Iterator[Quadrant]:
        for place, name in enumerate(QUADRANTS):
            tonnes = self.tonnes[rows := self.quadrants == place]
            estimate, simulated = (
                float(np.average(it[rows], weights=tonnes)) if rows.any() else None
                for it in (self.estimates, self.means)
            )
            yield Quadrant(name, len(tonnes), float(tonnes.sum()), estimate, simulated)

    def by_class(self, unit: str, places: Integers, cv: Floats) -> Iterator[Agreement]:
        """`cv` is of each unit, such as a blast, and `places` has each block's unit or -1."""
        compared, classes = self.quadrants != UNESTIMATED, classes_of(cv)
        of_blocks = np.append(classes, -1)[places]
        cases = {it: (of_blocks == n, cv[classes == n]) for n, it in enumerate(CLASSES)}
        for name, (rows, own) in (cases | {"all": (compared, cv[np.isfinite(cv)])}).items():
            if (rows := rows & compared).any():
                low, high = (float(own.min()), float(own.max())) if len(own) else (None, None)
                yield Agreement(name, unit, len(own), low, high, *self._scores(rows))

    def _scores(self, rows: Mask) -> tuple[int, float, float, float]:
        agrees = np.isin(self.quadrants[rows], [QUADRANTS.index(it) for it in ("waste", "ore")])
        # A negative estimate stands for no metal, and would put AMPRD beyond its 200%.
        pair = (np.maximum(it[rows], 0) for it in (self.estimates, self.means))
        apart = np.nan_to_num(amprd(*pair))  # Two zeros agree.
        return len(apart), float(agrees.mean()), float(apart.mean()), float(np.quantile(apart, 0.9))
