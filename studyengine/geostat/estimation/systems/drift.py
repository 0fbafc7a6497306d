"""The drift: the functions of which the unknown mean is a combination."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.samples import Samples
from studyengine.geostat.estimation.targets import Targets


@dataclass(frozen=True)
class Drift:
    """Besides a constant: a polynomial in some axes (0 is X), and the samples' covariates."""

    axes: tuple[int, ...] = ()
    degree: int = 1
    external: bool = False

    def __post_init__(self) -> None:
        if self.degree not in (1, 2) or not set(self.axes) <= {0, 1, 2}:
            raise ValueError("a drift is of degree 1 or 2, in the axes 0, 1 and 2")


class Terms:
    """The drift's functions: none for simple kriging, and else the constant first.

    Each is measured from an anchor, a sample of the system. That changes no weight, and keeps the
    digits that the square of a UTM northing would lose.
    """

    def __init__(self, samples: Samples, drift: Drift | None, offsets: Floats) -> None:
        self._samples = samples
        self._offsets = offsets
        degrees = range(drift.degree + 1) if drift else ()
        axes = drift.axes if drift else ()
        self._monomials = [
            list(factors)
            for degree in degrees
            for factors in combinations_with_replacement(axes, degree)
        ]
        self._covariates = samples.covariates if drift and drift.external else None
        if drift and drift.external and samples.covariates is None:
            raise ValueError("an external drift needs covariates at the samples")

    def __len__(self) -> int:
        return len(self._monomials) + (0 if self._covariates is None else self._covariates.shape[1])

    def at_samples(self, members: Integers, anchors: Integers) -> Floats:
        """As [term, member]."""
        covariates = None if self._covariates is None else self._covariates[members]
        return self._at(self._samples.coordinates[members], covariates, anchors)

    def at_targets(self, targets: Targets, anchors: Integers) -> Floats:
        """The means over each target's support, as [target, term]."""
        if self._covariates is not None and (
            np.shape(targets.covariates)[1:] != self._covariates.shape[1:]  # type: ignore[arg-type]
        ):
            raise ValueError("an external drift needs the same covariates at samples and targets")
        centre = self._offsets.mean(axis=0)
        terms = self._at(targets.coordinates + centre, targets.covariates, anchors)
        for number, factors in enumerate(self._monomials):
            if len(factors) == 2:
                terms[number] += (self._offsets - centre)[:, factors].prod(axis=1).mean()
        return np.ascontiguousarray(terms.T)

    def _at(self, points: Floats, covariates: Floats | None, anchors: Integers) -> Floats:
        local = points - self._samples.coordinates[anchors]
        local[abs(local) <= self._samples.resolution] = 0.0  # Rounding is no slope.
        terms = [local[:, factors].prod(axis=1) for factors in self._monomials]
        if self._covariates is not None and covariates is not None:
            change = covariates - self._covariates[anchors]
            terms += list(np.where(abs(change) <= 1e-12 * abs(covariates), 0.0, change).T)
        return np.array(terms).reshape(len(terms), len(points))
