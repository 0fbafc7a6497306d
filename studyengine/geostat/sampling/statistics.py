"""Weighted summaries of a set of values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers


def mean_and_std(values: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """Of the population, as GSLIB gives them. NaN where there is no value, or no weight."""
    if not len(values) or (weights is not None and not weights.any()):
        return np.nan, np.nan
    mean = np.average(values, weights=weights)
    return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))


def quantiles(values: Floats, weights: Floats, shares: Sequence[float] | Floats) -> Floats:
    """Each value stands at the middle of its own weight; between values the curve is straight."""
    values, weights = values[weights > 0], weights[weights > 0]
    if not len(values):
        return np.full(len(shares), np.nan)
    order = np.argsort(values, kind="stable")
    middles = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    return np.asarray(np.interp(shares, middles, values[order]), dtype=np.float64)


def variation(mean: float, std: float) -> float:
    """The coefficient of variation, which only a positive mean has."""
    return std / mean if mean > 0 else np.nan


class Summary(NamedTuple):
    count: int  # type: ignore[assignment]
    mean: float
    std: float
    cv: float
    min: float
    p05: float
    p25: float
    median: float
    p75: float
    p95: float
    max: float


def summary(values: Floats, weights: Floats) -> Summary:
    mean, std = mean_and_std(values, weights)
    inner = quantiles(values, weights, [0.05, 0.25, 0.5, 0.75, 0.95])
    return Summary._make(
        (len(values), mean, std, variation(mean, std), values.min(), *inner, values.max())
    )


def class_means(classes: Integers, values: Floats, weights: Floats, count: int) -> Floats:
    """The weighted mean of each class from 0 to count - 1; NaN where it has no weight."""
    totals = np.bincount(classes, weights, count)
    sums = np.bincount(classes, weights * values, count)
    return np.asarray(sums / np.where(totals > 0, totals, np.nan), dtype=np.float64)


def evenly(count: int, most: int) -> Integers:
    """At most so many of `count` positions, evenly spread, to thin what is drawn."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
