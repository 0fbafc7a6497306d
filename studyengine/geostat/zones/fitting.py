"""A variogram for the scores of a split, with no setting to choose.

It is the same in all directions of the metric in which the distances were measured.
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.variography.directions import Direction
from studyengine.geostat.variography.experimental import experimental_variograms
from studyengine.geostat.variography.fitting import Lags, Wanted, fit_model
from studyengine.geostat.variography.model import VariogramModel

_LAGS = 10
_PROBES = 200
_SHAPES = ("spherical",)


def hole_spacing(places: Floats, holes: Integers) -> float:
    """The median distance from a sample to the nearest of another hole, or else of its own."""
    if (holes == holes[0]).all():
        holes = np.arange(len(holes))
    nearest = [
        np.square(places[holes != holes[probe]] - places[probe]).sum(axis=1).min(initial=np.inf)
        for probe in range(0, len(places), -(-len(places) // _PROBES))
    ]
    return float(np.sqrt(np.median(nearest))) if len(places) > 1 else 1.0


def lags_of(places: Floats, scores: Floats, spacing: float) -> Lags:
    found = experimental_variograms(places, scores[:, None], spacing, _LAGS, [Direction(0, 0, 90)])
    known = found.pairs[0, 0, 0] > 0
    distance, gamma, pairs = (
        it[0, 0, 0, known].astype(np.float64) for it in (found.distance, found.gamma, found.pairs)
    )
    moments = np.tile(np.eye(3), (len(distance), 1, 1))
    return Lags(np.array([0.0, 1, 0]), spacing, distance, gamma, pairs, moments)


def fitted(lags: Lags) -> VariogramModel | None:
    """None if the lags are too few."""
    if np.count_nonzero(lags.gamma) < 1 + 2 * len(_SHAPES):
        return None
    return fit_model([lags], [Wanted(it, ranges=(None,)) for it in _SHAPES], None, 3).model
