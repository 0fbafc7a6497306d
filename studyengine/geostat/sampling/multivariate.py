"""How variables go together: correlations and principal components."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats


def ranks(values: Floats) -> Floats:
    """From 1; equal values share the mean of their ranks."""
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - (counts - 1) / 2)[groups], dtype=np.float64)


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's. NaN for fewer than three pairs, or for a constant."""
    if len(first) < 3 or not np.ptp(first) or not np.ptp(second):
        return np.nan
    first, second = first - first.mean(), second - second.mean()
    spread = np.sqrt(np.sum(first**2)) * np.sqrt(np.sum(second**2))
    return float(np.clip(np.sum(first * second) / spread, -1, 1))


def rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's."""
    return correlation(ranks(first), ranks(second))


class Components(NamedTuple):
    variances: Floats  # largest first; they add up to the number of variables
    loadings: Floats  # [variable, component]: the correlation between the two
    scores: Floats  # [sample, component]


def principal_components(values: Floats) -> Components:
    """Of the correlation matrix of the columns' normal scores (Hotelling 1933).

    Normal scores keep a few high grades from making a component of their own. No column may be
    constant. Each component is signed so that its largest loading is positive.
    """
    from scipy.special import ndtri

    scores = np.column_stack([ndtri((ranks(column) - 0.5) / len(column)) for column in values.T])
    scores = (scores - scores.mean(axis=0)) / scores.std(axis=0)
    variances, vectors = np.linalg.eigh(scores.T @ scores / len(scores))
    variances, vectors = np.maximum(variances[::-1], 0), vectors[:, ::-1]
    largest = np.abs(vectors).round(9).argmax(axis=0)
    vectors = vectors * np.sign(vectors[largest, np.arange(len(vectors))])
    return Components(variances, vectors * np.sqrt(variances), scores @ vectors)
