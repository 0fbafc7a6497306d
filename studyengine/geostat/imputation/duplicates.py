"""The duplicate of each sample, given its own assays and those around it.

As in Barnett and Deutsch (2015) and Silva and Deutsch (2016), a Gaussian mixture of the pairs is
joined to a spatial estimate. They multiply the two distributions, which holds if the neighbours
say nothing of the original once the duplicate is known. For two assays of one grade that is false:
the grade is counted twice, and the draws come out too narrow. Here the estimate is a column of the
mixture, so the pairs themselves tell what it is worth.

In a Gaussian field with errors of variance e, originals o and their precision matrix Q, the
duplicates have the mean o - e Q o and the covariance 2 e I - e² Q. Row i of -Q o is the sample's
pull, and the rest of row i of Q is its kriging weights over minus its kriging variance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.imputation.inequalities import Inequality, any_broken, mended
from studyengine.geostat.imputation.mixture import Mixture
from studyengine.geostat.imputation.neighbors import Neighbors
from studyengine.geostat.imputation.scales import Scale

REDRAWS = 20
_SURE = 3  # standard errors, beyond which the pairs show a bias


@dataclass(frozen=True, eq=False)
class Assayed:
    """Tables are [sample, assay], with NaN for none."""

    originals: Floats
    duplicates: Floats
    pulls: Floats
    scales: list[Scale]
    noisy: Integers  # the assays with a pair that differs; the others are copied

    @classmethod
    def of(cls, originals: Floats, duplicates: Floats, neighbors: Sequence[Neighbors]) -> "Assayed":
        scales = list(map(Scale.of, originals.T, duplicates.T))
        logs = _logs(scales, originals).T
        pulls = np.column_stack([it.pulls(own) for it, own in zip(neighbors, logs, strict=True)])
        differs = np.abs(duplicates - originals) > 1e-12 * np.abs(originals)
        return cls(originals, duplicates, pulls, scales, np.flatnonzero(differs.any(axis=0)))

    @cached_property
    def logs(self) -> Floats:
        return _logs(self.scales, self.originals)

    @cached_property
    def errors(self) -> Floats:
        """Of the noisy assays: the logarithm of duplicate over original."""
        return (_logs(self.scales, self.duplicates) - self.logs)[:, self.noisy]

    @property
    def is_paired(self) -> Mask:
        return np.asarray(~np.isnan(self.duplicates - self.originals).all(axis=1))

    @property
    def columns(self) -> Floats:
        """Those of the mixture. Beyond the pairs it knows nothing, so it is held at their ends."""
        known = np.hstack([self.logs, self.pulls[:, self.noisy]])
        paired = known[self.is_paired]
        return np.hstack([known.clip(np.nanmin(paired, 0), np.nanmax(paired, 0)), self.errors])

    def hidden(self, rows: Integers) -> "Assayed":
        """Some of the samples, without their duplicates."""
        none = np.full_like(self.duplicates[rows], np.nan)
        return Assayed(self.originals[rows], none, self.pulls[rows], self.scales, self.noisy)


class Draw(NamedTuple):
    values: Floats  # [sample, assay]
    redrawn: int  # samples whose first draw broke an inequality
    mended: int  # samples that still did, and were moved to meet it


class Imputer:
    """`columns` are those of the mixture. Without `neighbors`, samples are drawn independently."""

    def __init__(
        self,
        data: Assayed,
        columns: Floats,
        mixture: Mixture,
        inequalities: Sequence[Inequality],
        neighbors: Sequence[Neighbors] = (),
    ) -> None:
        self._data, self._inequalities = data, inequalities
        self._is_free = np.isnan(data.duplicates) & ~np.isnan(data.originals)
        self._kept = np.where(self._is_free, data.originals, data.duplicates)
        self._neighbors = [neighbors[it] for it in data.noisy] if neighbors else []
        width = len(data.noisy)
        errors = slice(columns.shape[1] - width, None)
        self._given = given = mixture.given(columns, errors)
        self._bounds = given.shares.cumsum(axis=1)[:, :-1]
        # What rounding leaves of a known entry's variance may be a hair below zero.
        jitter = 1e-10 * mixture.covariances[:, errors, errors] * np.eye(width)
        self._factors = np.linalg.cholesky(given.covariances + jitter)
        self._shifts = np.zeros(width)
        if self._neighbors:
            self._shifts = np.array([self._shift(index) for index in range(width)])
            blind = np.hstack([columns[:, : errors.start], np.full_like(data.errors, np.nan)])
            self._centres, self._spreads = _moments(mixture, blind, errors)
            self._links = [self._link(index) for index in range(width)]

    def draw(self, random: np.random.Generator) -> Draw:
        rows = np.arange(len(self._kept))
        errors = self._errors(rows, random)
        nudges = self._nudges(errors) + self._shifts
        values = self._values(rows, errors + nudges)
        rows = rows[any_broken(self._inequalities, values) & self._is_free.any(axis=1)]
        first = len(rows)
        for _ in range(REDRAWS):
            if len(rows):
                values[rows] = self._values(rows, self._errors(rows, random) + nudges[rows])
                rows = rows[any_broken(self._inequalities, values[rows])]
        before = values[rows]
        values[rows] = mended(self._inequalities, before, self._is_free[rows])
        return Draw(values, first, int((np.abs(values[rows] - before) > 0).any(axis=1).sum()))

    def _errors(self, rows: Integers, random: np.random.Generator) -> Floats:
        components = (random.random((len(rows), 1)) > self._bounds[rows]).sum(axis=1)
        normals = random.standard_normal((len(rows), len(self._data.noisy)))
        factors = self._factors[self._given.patterns[rows], components]
        spread = np.einsum("nij,nj->ni", factors, normals)
        return np.asarray(self._given.means[rows, components] + spread)

    def _values(self, rows: Integers, errors: Floats) -> Floats:
        data, values = self._data, self._kept[rows]
        for assay, own in zip(data.noisy, errors.T, strict=True):
            drawn = data.scales[assay].reported(data.logs[rows, assay] + own)
            values[:, assay] = np.where(self._is_free[rows, assay], drawn, values[:, assay])
        return values

    def _shift(self, index: int) -> float:
        """What takes the mean of all duplicates to that of the originals, unless pairs show a bias.

        A hundred pairs differ by about 1% by chance, and the mixture would pass that on to all
        the metal of every realization. Real duplicates count too: where only ore has them, the
        waste's are rightly above their originals.
        """
        data, given, assay = self._data, self._given, self._data.noisy[index]
        differences = (data.duplicates - data.originals)[:, assay]
        differences, own = differences[~np.isnan(differences)], ~np.isnan(data.originals[:, assay])
        if abs(differences.mean()) > _SURE * differences.std() / np.sqrt(len(differences)):
            return 0.0
        variances = given.covariances[:, :, index, index][given.patterns[own]]
        ratios = (given.shares[own] * np.exp(given.means[own, :, index] + variances / 2)).sum(1)
        return -float(np.log(np.average(ratios, weights=np.exp(data.logs[own, assay]))))

    def _link(self, index: int) -> Floats:
        """k / (2 - k), where k is e over the kriging variance. Times a kriging weight, it is the
        correlation between two samples of what their means leave unexplained."""
        errors, pulls = self._data.errors[:, index], self._data.pulls[:, self._data.noisy[index]]
        paired = ~np.isnan(errors)
        pulls = pulls[paired] - pulls[paired].mean()
        slope = (pulls * errors[paired]).sum() / ((pulls**2).sum() or 1.0)
        shares = np.nan_to_num(slope * self._neighbors[index].precisions).clip(0, 1)
        return np.asarray(shares / (2 - shares))

    def _nudges(self, errors: Floats) -> Floats:
        """The kriging of those residuals from the real duplicates and the other draws. Two draws
        nudge each other, so each takes half; the variance moves by about 1% at most."""
        nudges = np.zeros_like(errors)
        for index, neighbors in enumerate(self._neighbors):
            spreads = self._spreads[:, index]
            residuals = (errors[:, index] - self._centres[:, index]) / spreads
            residuals[self._is_free[:, self._data.noisy[index]]] /= 2
            nudges[:, index] = self._links[index] * spreads * neighbors.estimates(residuals)
        return nudges


def held_out(
    data: Assayed,
    mixture: Mixture,
    inequalities: Sequence[Inequality],
    random: np.random.Generator,
    draws: int,
    folds: int = 5,
) -> Floats:
    """As [draw, paired sample, assay], each from a mixture refitted without that sample's fold."""
    rows = np.flatnonzero(data.is_paired)
    columns, values = data.columns[rows], np.empty((draws, len(rows), len(data.scales)))
    # Dealt out in order of what they lack, so that every fold leaves pairs of every assay.
    order = np.lexsort((random.random(len(rows)), *np.isnan(columns).T))
    for fold in range(folds):
        own = order[fold::folds]
        blind = columns[own]
        blind[:, blind.shape[1] - len(data.noisy) :] = np.nan
        refitted = mixture.refitted(np.delete(columns, own, axis=0))
        imputer = Imputer(data.hidden(rows[own]), blind, refitted, inequalities)
        values[:, own] = [imputer.draw(random).values for _ in range(draws)]
    return values


def _logs(scales: Sequence[Scale], values: Floats) -> Floats:
    return np.column_stack([it.logs(own) for it, own in zip(scales, values.T, strict=True)])


def _moments(mixture: Mixture, rows: Floats, wanted: slice) -> tuple[Floats, Floats]:
    """The conditional mean and standard deviation, as [row, column]."""
    given = mixture.given(rows, wanted)
    centres = np.einsum("nk,nki->ni", given.shares, given.means)
    within = np.diagonal(given.covariances, axis1=2, axis2=3)[given.patterns]
    squares = within + (given.means - centres[:, None]) ** 2
    return centres, np.sqrt(np.einsum("nk,nki->ni", given.shares, squares))
