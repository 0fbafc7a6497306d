"""Cokriging weighted by density: Z* = m + Σ λᵢ ρᵢ (zᵢ - m) / ρ*, over the data of all variables.

A grade's m is about its mean, so that the secondary weights, which sum to zero, make no metal out
of differences in density. Variables that are sampled alike share ρ*, and so keep any linear
relation. It takes the weights that the first of them gives to its own samples.
"""

from collections.abc import Callable, Sequence

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.cokriging.model import Cokriging
from studyengine.geostat.estimation.samples import Samples


class ByMass:
    """In the standardized residuals of `method`. Data are numbered through the variables."""

    def __init__(
        self, samples: Sequence[Samples], residuals: Sequence[Floats], method: Cokriging,
        alike: Sequence[Sequence[int]],
    ) -> None:  # fmt: skip
        self._samples = samples
        self.weighted = [number for number, each in enumerate(samples) if each.masses]
        densities = [each.masses.densities for each in samples if each.masses]
        self.density = float(np.concatenate(densities).mean())
        self.variables = np.repeat(np.arange(len(samples)), [len(each) for each in samples])
        self.ratios = np.ones(len(self.variables))
        self.ratios[np.isin(self.variables, self.weighted)] = (
            np.concatenate(densities) / self.density
        )
        # An accumulation is no mixture: where there is no vein, it must stay at zero.
        means = [
            0.0 if not len(each) or _is_accumulation(each) else values.mean()
            for each, values in zip(samples, residuals, strict=True)
        ]
        self.centres: Floats = method.drift @ np.linalg.lstsq(method.drift, means)[0]
        self._sharing = [
            sharing
            for variables in alike
            for kind in (False, True)
            if (sharing := [v for v in variables if self._is_weighted_as(v, accumulation=kind)])
        ]

    def metal(self, members: Integers, residuals: Floats) -> Floats:
        centres = self.centres[self.variables[members]]
        return np.asarray((residuals - centres) * self.ratios[members])

    def densities(self, count: int, total: Callable[[str, int, Floats], Floats]) -> Floats:
        """ρ* as [target, variable], or NaN for a variable that is not weighted.

        `total(name, variable, data)` is Σ λᵢ · dataᵢ, with the weights that estimate the variable.
        """
        found = np.full((count, len(self._samples)), np.nan)
        for first, *others in self._sharing:
            masses, sums = self._samples[first].masses, []
            assert masses
            for name, amounts, mean in zip(
                ("mass", "volume"), masses.amounts, masses.means, strict=True
            ):
                data = np.zeros(len(self.variables))
                data[self.variables == first] = amounts - mean
                excess = total(f"{name} {first}", first, data) if data.any() else np.zeros(count)
                sums.append(mean + excess)
            found[:, [first, *others]] = masses.density(*sums)[:, None]
        return found

    def scale(self, weights: Floats, owners: Integers, members: Integers, count: int) -> None:
        """Takes density into explicit weights, [member, variable], of the `owners` targets."""

        def total(_: str, variable: int, data: Floats) -> Floats:
            return np.asarray(np.bincount(owners, weights[:, variable] * data[members], count))

        densities = self.densities(count, total)[owners][:, self.weighted]
        weights[:, self.weighted] *= self.ratios[members, None] * self.density / densities

    def _is_weighted_as(self, variable: int, *, accumulation: bool) -> bool:
        samples = self._samples[variable]
        return samples.masses is not None and _is_accumulation(samples) == accumulation


def _is_accumulation(samples: Samples) -> bool:
    return samples.masses is not None and samples.masses.thicknesses is not None
