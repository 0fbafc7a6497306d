"""Several domains in one variogram, without what sets them apart: their means and their spreads.

Pooled as they are, the most variable domain would give the shape, and γ would change with the mix
of domains among a lag's pairs. This is the general relative variogram, in the data's own units.
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers


def members(groups: Integers | None, count: int) -> list[Integers]:
    """The rows of each group. Without groups, all are one."""
    if groups is None:
        return [np.arange(count)]
    return [np.flatnonzero(groups == number) for number in np.unique(groups)]


def variance_of(values: Floats, groups: Integers | None = None) -> float:
    """Of those that are known, about the mean of each group that varies; else exactly 0."""
    parts = (values[rows] for rows in members(groups, len(values)))
    known = [part[~np.isnan(part)] for part in parts]
    if varying := [part - part[0] for part in known if len(part) and np.ptp(part)]:
        counts = np.array([len(part) for part in varying])
        return float(counts / counts.sum() @ [np.var(part) for part in varying])
    return 0.0 if any(map(len, known)) else np.nan


def equally_spread(values: Floats, groups: Integers) -> Floats:
    """Each group scaled to the pooled variance. One that does not vary has nothing to tell."""
    pooled, scaled = variance_of(values, groups), values.copy()
    for rows in members(groups, len(values)) if pooled > 0 else ():
        scaled[rows] *= np.sqrt(pooled / (variance_of(values[rows]) or np.nan))
    return scaled


def centred(values: Floats, groups: Integers) -> Floats:
    """Each group less its mean."""
    found = values.copy()
    for rows in members(groups, len(values)):
        if not np.isnan(values[rows]).all():
            found[rows] -= np.nanmean(values[rows])
    return found
