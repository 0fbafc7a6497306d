"""A Gaussian mixture of rows that may lack entries, fitted by expectation-maximization.

Sums over rows go through `einsum`, which uses no threads, and nothing is random: the same rows
always give the same mixture.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

_RIDGE = 1e-6  # of each column's variance
_MOST_ROUNDS, _SETTLED = 60, 1e-3  # in the log-likelihood of a row
_EVERY = slice(None)


class Conditional(NamedTuple):
    """Given each row's known entries, the mixture of the others. A known one has no variance."""

    shares: Floats  # [row, component]
    means: Floats  # [row, component, column]
    covariances: Floats  # [pattern, component, column, column]
    patterns: Integers  # by row: rows that lack the same entries share their covariances
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class Mixture:
    shares: Floats  # [component]
    means: Floats  # [component, column]
    covariances: Floats  # [component, column, column]

    def given(self, rows: Floats, wanted: slice = _EVERY) -> Conditional:
        """μ + Σ·ₖ Σₖₖ⁻¹ (x - μₖ) and Σ - Σ·ₖ Σₖₖ⁻¹ Σₖ·, where k are the entries known."""
        is_known = ~np.isnan(rows)
        packed = np.packbits(is_known, axis=1)
        keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
        _, firsts, patterns = np.unique(keys, return_index=True, return_inverse=True)
        count, width = self.means[:, wanted].shape
        logs, means = np.empty((len(rows), count)), np.empty((len(rows), count, width))
        covariances = np.empty((len(firsts), count, width, width))
        for pattern, known in enumerate(is_known[firsts]):
            members = np.flatnonzero(patterns == pattern)
            entries = np.ascontiguousarray(rows[members][:, known].T)
            whiteners = np.linalg.inv(np.linalg.cholesky(self.covariances[:, known][:, :, known]))
            gains = whiteners @ self.covariances[:, known, wanted]
            covariances[pattern] = self.covariances[:, wanted, wanted] - gains.mT @ gains
            for index, (whitener, mean) in enumerate(zip(whiteners, self.means, strict=True)):
                white = np.einsum("ij,jn->in", whitener, entries - mean[known, None])
                logs[members, index] = np.log(np.diag(whitener)).sum() - (white**2).sum(axis=0) / 2
                means[members, index] = mean[wanted] + np.einsum("ij,in->jn", gains[index], white).T
        logs += np.log(self.shares)
        highest = logs.max(axis=1, keepdims=True)
        shares = np.exp(logs - highest)
        totals = shares.sum(axis=1, keepdims=True)
        likelihood = float((highest + np.log(totals)).sum())
        return Conditional(shares / totals, means, covariances, patterns, likelihood)

    def refitted(self, rows: Floats) -> "Mixture":
        """The nearest optimum of the likelihood (Dempster, Laird and Rubin 1977).

        Each component also holds one row's worth of the covariance of all, so that none can
        collapse on tied values.
        """
        mixture, before = self, -math.inf
        ridge = np.diag(_RIDGE * _variances(rows))
        for _ in range(_MOST_ROUNDS):
            found = mixture.given(rows)
            counts = found.shares.sum(axis=0) + 1e-9
            means = np.einsum("nk,nki->ki", found.shares, found.means) / counts[:, None]
            offsets = np.ascontiguousarray((found.means - means).transpose(1, 2, 0))
            squares = np.einsum("kin,kjn->kij", offsets * found.shares.T[:, None], offsets)
            for pattern, unseen in enumerate(found.covariances):
                squares += found.shares[found.patterns == pattern].sum(0)[:, None, None] * unseen
            apart = means - np.average(means, axis=0, weights=counts)
            whole = (squares.sum(0) + np.einsum("k,ki,kj->ij", counts, apart, apart)) / len(rows)
            covariances = (squares + whole) / (counts + 1)[:, None, None] + ridge
            mixture = Mixture(counts / counts.sum(), means, covariances)
            if abs(found.log_likelihood - before) < _SETTLED * len(rows):
                break
            before = found.log_likelihood
        return mixture


def most_components(rows: Floats) -> int:
    """That leave each, on average, three rows for every column."""
    return max(1, len(rows) // (3 * rows.shape[1]))


def fit_mixture(rows: Floats, least: int, most: int) -> Mixture:
    """Grown a component at a time, and chosen by the Bayesian information criterion."""
    width = rows.shape[1]
    parameters = (width + 1) * (width + 2) / 2
    start = Mixture(np.ones(1), np.nanmean(rows, axis=0)[None], np.diag(_variances(rows))[None])
    grown, best, lowest = start.refitted(rows), start, math.inf
    for count in range(1, most + 1):
        if count > 1:
            trials = [it.refitted(rows) for it in _splits(grown, np.sqrt(_variances(rows)))]
            grown = max(trials, key=lambda it: it.given(rows).log_likelihood)
        criterion = count * parameters * math.log(len(rows)) - 2 * grown.given(rows).log_likelihood
        if count <= least or criterion < lowest:
            best, lowest = grown, criterion
        elif count > len(best.shares) + 1:
            break
    return best


def _splits(mixture: Mixture, scales: Floats) -> list[Mixture]:
    """The widest component as two side by side, and as a narrow one inside a broad one."""
    standard = mixture.covariances / np.outer(scales, scales)
    widest = int(np.argmax(mixture.shares * np.trace(standard, axis1=1, axis2=2)))
    variances, axes = np.linalg.eigh(standard[widest])
    step = 0.8 * math.sqrt(variances[-1]) * axes[:, -1] * scales
    step *= np.sign(step[np.abs(step).argmax()])  # an eigenvector's sign is arbitrary
    mean, covariance = mixture.means[widest], mixture.covariances[widest]
    narrowed = covariance - np.outer(step, step)
    return [
        Mixture(
            np.append(np.delete(mixture.shares, widest), [mixture.shares[widest] / 2] * 2),
            np.concatenate([np.delete(mixture.means, widest, 0), means]),
            np.concatenate([np.delete(mixture.covariances, widest, 0), covariances]),
        )
        for means, covariances in (
            ([mean - step, mean + step], [narrowed, narrowed]),
            ([mean, mean], [covariance / 2, covariance * 1.5]),
        )
    ]


def _variances(rows: Floats) -> Floats:
    variances = np.nanvar(rows, axis=0)
    return np.where(variances > 1e-20, variances, 1.0)
