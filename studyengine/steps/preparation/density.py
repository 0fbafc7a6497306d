"""The densities by which samples are weighted, with their few gaps filled."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.densities import filled_densities
from studyengine.spec.sections.samples.densities import is_weighted, weighting_candidates
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.located import is_assayed
from studyengine.steps.step import Result
from studyengine.steps.tables import floats, is_known, rows_table
from studyengine.units import TONNAGE_FACTORS, converter

WEIGHTING = "weighting"  # the view `density_weighting`, also where it has no rows
_NEARLY_ALL = 0.9
_MOST_RATIO = 3  # to the median; beyond it lie zeros for "not measured" and slipped decimal marks


class InDomain(NamedTuple):
    variable: str
    domain: str | None  # none in a vein, whose intercepts are made before its domains
    samples: int
    measured: int
    is_weighted: bool


@dataclass(frozen=True)
class Weighting:
    densities: Floats | None  # for each row with a grade; none if no domain is weighted
    domains: list[InDomain]

    def record(self, result: Result) -> None:
        result.private[WEIGHTING] = table = rows_table(InDomain, self.domains)
        if self.domains:
            result.rows["density_weighting"] = table
        result.findings += self._findings()

    def _findings(self) -> Iterator[Finding]:
        for row in self.domains:
            about: dict[str, str | float] = {"variable": row.variable}
            about |= {"domain": row.domain or "vein", "share": row.measured / row.samples}
            if not row.is_weighted:
                wording = (
                    "Grades in {domain} are not weighted by density, as {share:.0%} of the samples "
                    "have {variable}. With weights_grades: true, the rest would be filled in."
                )
                yield Finding("note", "not_weighted_by_density", wording, about)
            elif count := row.samples - row.measured:
                wording = (
                    "{count:# sample|# samples} of {domain} had no usable {variable}. For "
                    "weighting, it was worked out from the grades."
                )
                yield Finding("note", "filled_densities", wording, about, count=count)


def density_weighting(
    rows: pa.Table,
    variables: Mapping[str, Variable],
    domains: Integers,
    names: Sequence[str | None],
) -> Weighting:
    """`rows` are located rows, and `domains` their places among the `names`, or -1."""
    grades = [name for name, it in variables.items() if it.column and is_weighted(name, variables)]
    candidates = {
        name: usable_densities(rows, name, variables) for name in weighting_candidates(variables)
    }
    if not grades or not candidates:
        return Weighting(None, [])
    counted = np.any([is_assayed(rows, name) for name in grades], axis=0) & (domains >= 0)
    chosen = max(candidates, key=lambda name: np.sum(counted & ~np.isnan(candidates[name])))
    measured = ~np.isnan(candidates[chosen])
    least = 0 if variables[chosen].weights_grades else _NEARLY_ALL - 1e-9
    outcomes = {}
    for number, domain in enumerate(names):
        if samples := int(np.sum(inside := counted & (domains == number))):
            known = int(np.sum(inside & measured))
            outcomes[number] = InDomain(chosen, domain, samples, known, known > least * samples)
    weighted = [number for number, outcome in outcomes.items() if outcome.is_weighted]
    if not weighted:
        return Weighting(None, list(outcomes.values()))
    has_grade = np.any([is_known(rows, name) for name in grades], axis=0)
    values = np.column_stack([floats(rows, name) for name in grades])
    densities = _filled(candidates[chosen], values, has_grade, domains, weighted)
    return Weighting(densities, list(outcomes.values()))


def usable_densities(rows: pa.Table, name: str, variables: Mapping[str, Variable]) -> Floats:
    """NaN in the gaps. A tonnage factor is turned into t/m3."""
    densities, unit = floats(rows, name), variables[name].unit or ""
    if unit.lower().replace("³", "3") in TONNAGE_FACTORS and (convert := converter(unit, "t/m3")):
        densities = convert(np.where(densities > 0, densities, np.nan))
    usual = np.median(densities[densities > 0]) if np.any(densities > 0) else np.nan
    is_usable = (densities > usual / _MOST_RATIO) & (densities < usual * _MOST_RATIO)
    return np.where(is_usable, densities, np.nan)


def _filled(
    measured: Floats, grades: Floats, has_grade: Mask, domains: Integers, weighted: Sequence[int]
) -> Floats:
    """A domain that is not weighted has one density, which counts only across its boundaries."""
    everywhere, densities = np.full(len(measured), np.nan), np.full(len(measured), np.nan)
    everywhere[has_grade] = filled_densities(measured[has_grade], grades[has_grade])
    for number in np.unique(domains[has_grade]):
        rows = has_grade & (domains == number)
        if number in weighted:
            densities[rows] = filled_densities(measured[rows], grades[rows])
        else:
            densities[rows] = everywhere[rows] if number < 0 else everywhere[rows].mean()
    return densities
