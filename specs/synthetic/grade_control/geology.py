"""The true grades and mineral zones of the benches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from synthetic.field import Floats, GaussianField, lognormal
from synthetic.files import Indices

ORIGIN = np.array([482_000.0, 7_315_000.0, 2_900.0])
BLOCK = 10.0  # also the height of a bench
ZONES = ("leached", "oxide", "mixed", "enriched", "primary")  # from the top down
_MEANS = np.array([0.05, 0.45, 0.55, 0.75, 0.3])  # % Cu
_SPREADS = np.array([0.3, 0.5, 0.45, 0.45, 0.4])  # of its logarithm
# The soluble shares change gradually down the profile, in which zone n lies from n to n + 1.
_ACID = ([0, 1, 2, 3, 3.5, 5], [0.6, 0.75, 0.55, 0.3, 0.12, 0.03])
_FERRIC = ([0, 2, 3, 3.5, 4, 5], [0.05, 0.12, 0.4, 0.55, 0.3, 0.05])
_POINTS = 4  # along each side of a block, for its true grade


@dataclass(frozen=True)
class Pit:
    seed: int = 1
    blocks: tuple[int, int] = (24, 20)  # of each bench, east and north
    benches: int = 4
    zones: int = 5  # the deepest so many
    assay_error: float = 0.08  # the relative standard deviation of taking a sample
    duplicates: float = 0.04  # the share of the holes that have one
    setback: tuple[int, int] = (0, 0)  # blocks by which each bench lies beyond the one below

    @property
    def zone_names(self) -> tuple[str, ...]:
        return ZONES[-self.zones :]

    def grades(self, points: Floats) -> Floats:
        """Total, acid-soluble and ferric-soluble copper. A point stands for its bench's height."""
        broad, rough, *of_zones = self._fields
        depth = np.sqrt(3) * (1 - 2 * (points[:, 2] - ORIGIN[2]) / (BLOCK * self.benches))
        share = ndtr(0.6 * depth + 0.78 * broad(points) + 0.15 * rough(points))
        profile = len(ZONES) - self.zones * (1 - share)
        zones, total = np.minimum(profile.astype(int), len(ZONES) - 1), np.empty(len(points))
        for zone in np.unique(zones):
            scores = of_zones[zone](points[zones == zone])
            total[zones == zone] = _MEANS[zone] * lognormal(scores, _SPREADS[zone])
        shares = [np.ones(len(points)), np.interp(profile, *_ACID), np.interp(profile, *_FERRIC)]
        return np.asarray(total[:, None] * np.column_stack(shares))

    def zone_of(self, grades: Floats) -> NDArray[np.str_]:
        """The mine's rule."""
        total, acid, ferric = grades.T
        rules = [total < 0.1, acid >= 0.55 * total, acid >= 0.3 * total, ferric >= 0.3 * total]
        met = np.array([*rules, np.ones(len(total), dtype=np.bool_)])[-self.zones :]
        return np.asarray(np.array(self.zone_names)[met.argmax(axis=0)])

    def block_points(self, indices: Indices) -> Floats:
        """Evenly over each block in plan, as [block, point, axis]."""
        steps = (np.arange(_POINTS) + 0.5) / _POINTS
        offsets = np.array([(east, north, 0.5) for east in steps for north in steps])
        return np.asarray(ORIGIN + BLOCK * (indices[:, None] + offsets))

    def block_truth(self, indices: Indices) -> tuple[Floats, NDArray[np.str_]]:
        """Total copper and the zone, as [block, point]."""
        grades = self.grades(self.block_points(indices).reshape(-1, 3))
        shape = len(indices), -1
        return grades[:, 0].reshape(shape), self.zone_of(grades).reshape(shape)

    @cached_property
    def _fields(self) -> list[GaussianField]:
        first = 100 * self.seed
        return [
            GaussianField(first, (140, 100, 50), azimuth=30, smooth=True),
            GaussianField(first + 1, (30, 30, 15)),
            *(GaussianField(first + 2 + zone, (60, 60, 30)) for zone in range(len(ZONES))),
        ]
