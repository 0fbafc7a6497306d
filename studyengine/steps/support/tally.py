"""Tonnes and grades above cut-offs, counted alike for samples and for every kind of block."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.support.selectivity import sums_above
from studyengine.spec.sections.simulation.outcomes import Outcome, Tonnage, variables_of
from studyengine.steps.simulation.outcomes import Values, tonnage_factor, values_of
from studyengine.steps.support.fitting import weights_for
from studyengine.steps.tables import floats


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums over the whole, and then over what is above each cut-off. Tallies add up."""

    cutoffs: list[float]
    tonnes: Floats
    sums: dict[str, Floats]  # by grade: the weights of those that have it, and weight × grade
    ground: float = 0  # the area or volume that was counted, times its density
    without_value: float = 0  # and that which had no grade to cut on

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.cutoffs,
            self.tonnes + other.tonnes,
            {name: own + other.sums[name] for name, own in self.sums.items()},
            self.ground + other.ground,
            self.without_value + other.without_value,
        )

    def standing_for(self, ground: float) -> "Tally":
        """The same shares, of so much ground."""
        factor = ground / self.ground if self.ground else 0
        sums = {name: own * factor for name, own in self.sums.items()}
        return Tally(self.cutoffs, self.tonnes * factor, sums, ground, self.without_value * factor)

    @property
    def proportions(self) -> Floats:
        return _divided(self.tonnes[1:], self.tonnes[0])

    def grades(self, name: str) -> Floats:
        weights, metal = self.sums[name]
        return _divided(metal, weights)[1:]

    def mean(self, name: str) -> float:
        weights, metal = self.sums[name]
        return float(_divided(metal, weights)[0])

    def rows(self, name: str | None = None) -> Iterator[tuple[float, float, float, float]]:
        """Cut-off, proportion, grade and share of the metal; by default of the grade cut on."""
        name = name or next(iter(self.sums))
        metal = self.sums[name][1]
        shares = _divided(metal[1:], metal[0])
        return zip(self.cutoffs, self.proportions, self.grades(name), shares, strict=True)

    def undefined(self, name: str, domain: str, grade: str) -> Iterator[Finding]:
        if self.without_value > 1e-6 * self.ground:
            share = self.without_value / (self.ground + self.without_value)
            yield Finding(
                "warning",
                "left_out_of_selectivity",
                "{name} leaves out {share:.3g}% of {domain}, where {grade} has no value.",
                {"name": name, "share": 100 * share, "domain": domain, "grade": grade},
            )


def _divided(parts: Floats, wholes: Floats) -> Floats:
    return np.asarray(parts / np.where(wholes != 0, wholes, np.nan))


@dataclass(frozen=True)
class Cut:
    """Cut-offs on one outcome, and the others to report above them."""

    on: Outcome
    cutoffs: list[float]
    others: list[Outcome]
    tonnage: Tonnage

    @classmethod
    def of(
        cls,
        known: Mapping[str, Outcome],
        on: str,
        cutoffs: Iterable[float],
        others: Iterable[str],
        tonnage: Tonnage,
    ) -> "Cut":
        return cls(known[on], sorted(cutoffs), [known[it] for it in others if it != on], tonnage)

    @property
    def variables(self) -> list[str]:
        return variables_of([self.on, *self.others, self.tonnage])

    def along(self, cutoffs: Iterable[float]) -> "Cut":
        """At other cut-offs, and without the other grades."""
        return replace(self, cutoffs=sorted(set(cutoffs)), others=[])

    def tested(self, values: Values, domain: str) -> Floats:
        return values_of(self.on, values, domain)

    def tally(self, values: Values, domain: str, ground: Floats | float) -> Tally:
        """`ground` is what each value stands for: a weight, or area or volume times density."""
        tested, factor = self.tested(values, domain), tonnage_factor(self.tonnage, values)
        ground = np.broadcast_to(ground, tested.shape)
        # A vein without thickness has no grade, but it is known to have no tonnes.
        counted = (np.isfinite(tested) & np.isfinite(factor)) | (factor == 0)
        area, tonnes = ground[counted], (ground * factor)[counted]
        ranked = np.nan_to_num(tested[counted], nan=-np.inf)
        limits = np.array([-np.inf, *self.cutoffs])
        sums = {}
        for outcome in (self.on, *self.others):
            grades = tested if outcome is self.on else values_of(outcome, values, domain)
            grades = grades[counted]
            weights = (area if outcome.is_areal else tonnes) * np.isfinite(grades)
            amounts = weights, weights * np.nan_to_num(grades)
            sums[outcome.name] = np.array([sums_above(ranked, limits, it) for it in amounts])
        above = sums_above(ranked, limits, tonnes)
        return Tally(self.cutoffs, above, sums, area.sum(), ground[~counted].sum())

    def tally_samples(self, composites: pa.Table, domain: str) -> Tally:
        values = {name: floats(composites, name) for name in self.variables}
        weights = weights_for(composites, variables_of([self.on, self.tonnage]))
        return self.tally(values, domain, weights)


def reported(known: Mapping[str, Outcome]) -> list[str]:
    """All but a vein's accumulations, for which its grades stand."""
    accumulations = [it.parts[0].name for it in known.values() if it.kind == "vein_grade"]
    return [name for name in known if name not in accumulations]
