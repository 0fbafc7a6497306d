"""Where a discrete Gaussian model may not be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.support.model import DiscreteGaussian

_FEW = 30
_TIED = 0.1  # of the weight, at one value
_HELD = 0.95  # of the variance, by the polynomials
_COARSE = 0.05  # of the block variance, against a finer discretization
_UNCHANGED = 0.99  # of the variance, left to the blocks


def not_declustered(name: str) -> Finding:
    return Finding(
        "warning",
        "support_without_declustering",
        "{name} takes every composite to stand for the same ground. Where drilling is denser in "
        "high grades, that overstates them: add declustering.",
        {"name": name},
    )


@dataclass(frozen=True)
class About:
    name: str
    domain: str
    variables: Sequence[str]

    def _values(self, **more: str | float) -> dict[str, str | float]:
        return {"name": self.name, "domain": self.domain, **more}

    def data(self, data: Sequence[tuple[Floats, Floats]]) -> Iterator[Finding]:
        for variable, (values, weights) in zip(self.variables, data, strict=True):
            about = self._values(variable=variable)
            if not weights.any():
                wording = "{name} has no model in {domain}, where no composite has {variable}."
                yield Finding("warning", "doubtful_change_of_support", wording, about)
                continue
            if len(values) < _FEW:
                wording = (
                    "{name} rests on {count:# composite|# composites} of {variable} in {domain}, "
                    "too few to show a distribution."
                )
                yield Finding(
                    "warning", "doubtful_change_of_support", wording, about, count=len(values)
                )
            levels, ranks, counts = np.unique(values, return_inverse=True, return_counts=True)
            shares = np.bincount(ranks, weights) / weights.sum() * (counts > 1)
            if shares.max() > _TIED:
                yield Finding(
                    "warning",
                    "many_equal_values",
                    "In {domain}, {share:.0f}% of {variable} is {value:g}. The model of {name} is "
                    "unfit for many zeros or equal values: give them a domain of their own.",
                    about | {"share": 100 * shares.max(), "value": levels[shares.argmax()]},
                    count=int(counts[shares.argmax()]),
                )

    def variogram(self, variogram: str, of_scores: bool, is_borrowed: bool) -> Iterator[Finding]:
        about = self._values(variogram=variogram)
        if is_borrowed:
            wording = "{name} uses {variogram} in {domain}, though it is of another domain."
            yield Finding("warning", "borrowed_variogram", wording, about)
        if of_scores:
            wording = (
                "{variogram} is of normal scores. In {domain}, {name} turns it into a variogram "
                "of the values, which assumes that pairs of scores are bivariate normal."
            )
            yield Finding("note", "variogram_of_scores_converted", wording, about)

    def variances(self, model: DiscreteGaussian, finer: Floats) -> Iterator[Finding]:
        blocks = model.covariances.diagonal()
        for index, (variable, point) in enumerate(zip(self.variables, model.points, strict=True)):
            about, block = self._values(variable=variable), blocks[index]
            if point.variance_held < _HELD:
                wording = (
                    "In {domain}, the polynomials of {name} hold only {share:.0f}% of the variance "
                    "of {variable}. Look for outliers, or a gap in its values."
                )
                held = {"share": 100 * point.variance_held}
                yield Finding("warning", "doubtful_change_of_support", wording, about | held)
            if point.variance and not 0 < block < _UNCHANGED * point.variance:
                wording = (
                    "In {domain}, the blocks of {name} keep {share:.0f}% of the variance of "
                    "{variable}. Check the variogram's nugget and ranges."
                )
                kept = {"share": 100 * block / point.variance}
                yield Finding("warning", "doubtful_change_of_support", wording, about | kept)
            if block > (1 + _COARSE) * finer[index] > 0:
                wording = (
                    "In {domain}, the discretization of {name} overstates the block variance of "
                    "{variable} by {share:.0f}%. Use more points."
                )
                excess = {"share": 100 * (block / finer[index] - 1)}
                yield Finding("warning", "doubtful_change_of_support", wording, about | excess)

    def correlations(self, model: DiscreteGaussian) -> Iterator[Finding]:
        for first, second in model.unsolved:
            yield Finding(
                "warning",
                "block_correlations_changed",
                "In {domain}, blocks of {first} and {second} cannot be as closely correlated as "
                "the variogram asks. {name} uses the closest that their distributions allow.",
                self._values(first=self.variables[first], second=self.variables[second]),
            )
        if model.repair:
            yield Finding(
                "warning" if model.repair > 0.05 else "note",
                "block_correlations_changed",
                "In {domain}, the correlations of {name} could not all hold at once. They were "
                "changed by up to {change:.2g} to make a valid matrix.",
                self._values(change=model.repair),
            )
