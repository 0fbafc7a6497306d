"""Densities for the samples that lack one."""

import numpy as np

from studyengine.geostat.arrays import Floats

_SAMPLES_PER_GRADE = 10


def filled_densities(densities: Floats, grades: Floats) -> Floats:
    """By least squares on the grades, [sample, grade], and within the range that was measured.

    The volumes of minerals add up, so it is 1/ρ that is linear in the grades. Few measurements
    support only the grades that correlate best, or none. A missing grade counts as its mean.
    """
    measured = ~np.isnan(densities)
    if measured.all():
        return densities
    volumes, known = 1 / densities[measured], ~np.isnan(grades)
    means = np.nansum(grades[measured], axis=0) / np.maximum(known[measured].sum(axis=0), 1)
    departures = np.where(known, grades - means, 0)
    spreads = np.linalg.norm(departures[measured], axis=0)
    departures /= np.where(spreads > 1e-9 * np.abs(means), spreads, np.inf)
    excess = volumes - volumes.mean()
    best = np.argsort(-np.abs(excess @ departures[measured]), kind="stable")
    departures = departures[:, best[: len(volumes) // _SAMPLES_PER_GRADE]]
    slopes = np.linalg.lstsq(departures[measured], excess)[0]
    fitted = np.clip(volumes.mean() + departures @ slopes, volumes.min(), volumes.max())
    return np.where(measured, densities, 1 / fitted)
