"""The shares of a variance that nested simulations add, and their sampling errors."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats

FOLDS = 20


class Shares(NamedTuple):
    """By simulation, from the innermost."""

    variance: Floats
    added: Floats  # to that of the one before, and so perhaps negative
    added_error: Floats
    share: Floats
    error: Floats


def variances(values: Floats) -> Floats:
    """Of the known values along the last axis. That axis becomes: the variance of all, and then
    the variance without each fold of the realizations."""
    count, known = values.shape[-1], ~np.isnan(values)
    folds = np.arange(count) % min(FOLDS, count)
    kept = 1.0 * (folds[:, None] != np.arange(-1, folds.max() + 1))
    first = np.take_along_axis(values, known.argmax(axis=-1)[..., None], -1)
    centred = np.where(known, values - first, 0)
    counts, sums, squares = (it @ kept for it in (1.0 * known, centred, centred**2))
    counts = np.where(counts > 1, counts, np.nan)
    return np.asarray(np.maximum(squares - sums**2 / counts, 0) / (counts - 1))


def floored_shares(variance: Floats) -> Floats:
    """Differences along the first axis, floored at zero, as shares. NaN where nothing varies."""
    added = np.maximum(np.diff(variance, axis=0, prepend=0), 0)
    return np.asarray(added / _positive(added.sum(axis=0)))


def shares(replicates: Floats) -> Shares:
    """From [simulation, replicate], as `variances` gives them or as their means over blocks.

    The error is of the share before its floor, or a share of zero would seem certain.
    """
    added = np.diff(replicates, axis=0, prepend=0)
    unfloored = added / _positive(np.maximum(added, 0).sum(axis=0))
    return Shares(
        replicates[:, 0],
        added[:, 0],
        _jackknife(added[:, 1:]),
        floored_shares(replicates[:, 0]),
        _jackknife(unfloored[:, 1:]),
    )


def _jackknife(replicates: Floats) -> Floats:
    """√((G - 1)/G Σ(θ₍g₎ - θ̄)²) over G folds (Efron and Tibshirani 1993, ch. 11)."""
    return np.asarray(np.sqrt((replicates.shape[1] - 1) * replicates.var(axis=1)))


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
