"""A variogram for the scores of a split, with no setting to choose.

Distances vary smoothly however ragged the contact is, so a model of their own variogram is too
sure of it. The model is fitted to what the sides of the samples imply instead. A Gaussian field
with the variogram γ, cut at t, has the indicator variogram 2 T(t, √(γ / (2 - γ))), where T is
Owen's function (Lantuéjoul, Geostatistical Simulation, ch. 16).
"""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.variography.directions import Direction
from studyengine.geostat.variography.experimental import experimental_variograms

_LAGS = 6
_PROBES = 200
_LONGEST = 300  # range, in spacings of the holes
_AMPLE_PAIRS = 2000  # Few pairs cross a contact, so a lag needs many.


class SplitLags(NamedTuple):
    """In all directions of the metric together."""

    distance: Floats
    pairs: Integers
    of_scores: Floats
    of_sides: Floats  # of a Gaussian field that changes side as often as the samples do


def hole_spacing(places: Floats, holes: Integers) -> float:
    """The median distance from a sample to the nearest of another hole, or else of its own."""
    if (holes == holes[0]).all():
        holes = np.arange(len(holes))
    nearest = [
        np.square(places[holes != holes[probe]] - places[probe]).sum(axis=1).min(initial=np.inf)
        for probe in range(0, len(places), -(-len(places) // _PROBES))
    ]
    return float(np.sqrt(np.median(nearest))) if len(places) > 1 else 1.0


def lags_of(places: Floats, scores: Floats, is_second: Mask, spacing: float) -> SplitLags:
    from scipy.special import ndtri, owens_t

    values = np.column_stack([scores, is_second])
    found = experimental_variograms(places, values, spacing, _LAGS, [Direction(0, 0, 90)])
    known = found.pairs[0, 0, 0] > 0
    gammas = np.linspace(0, 1.5, 1501)
    indicators = 2 * owens_t(ndtri(is_second.mean()), np.sqrt(gammas / (2 - gammas)))
    return SplitLags(
        found.distance[0, 0, 0, known],
        found.pairs[0, 0, 0, known],
        found.gamma[0, 0, 0, known],
        np.interp(found.gamma[0, 1, 1, known], indicators, gammas),
    )


def fitted(lags: SplitLags, spacing: float) -> tuple[float, float] | None:
    """The nugget and the range of a spherical model of total sill 1. None if the lags are too few.

    The sill is held so that far from the holes each side keeps its share. Short lags count most.
    """
    if np.count_nonzero(lags.of_sides) < 3:
        return None
    # Errors are relative, but a lag within the spacing may have met no contact at all.
    levels = np.maximum(lags.of_sides, lags.of_sides[lags.of_sides > 0][:2].mean())
    weights = lags.pairs / (lags.pairs + _AMPLE_PAIRS) / (levels * (spacing + lags.distance)) ** 2
    ranges = spacing * np.geomspace(1, _LONGEST, 600)
    reach = np.minimum(lags.distance / ranges[:, None], 1)
    left = 1 - reach * (1.5 - 0.5 * reach**2)  # the correlation, as [range, lag]
    # For each range, the best sill is that of a regression through the origin.
    sills = (weights * left * (1 - lags.of_sides)).sum(axis=1)
    sills = np.clip(sills / np.maximum((weights * left**2).sum(axis=1), 1e-300), 0.01, 1)
    best = np.argmin((weights * (1 - sills[:, None] * left - lags.of_sides) ** 2).sum(axis=1))
    return 1 - float(sills[best]), float(ranges[best])
