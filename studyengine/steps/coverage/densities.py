"""The stop for grades that too few densities leave unweighted, where weighting would move them."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.densities import is_weighted
from studyengine.steps.coverage.stated import Stated
from studyengine.steps.coverage.supports import MOST_BIAS
from studyengine.steps.data.located import lengths_of
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.guard import Guard
from studyengine.steps.preparation.density import WEIGHTING, InDomain, usable_densities
from studyengine.steps.step import Context, Step
from studyengine.steps.tables import floats, is_in
from studyengine.steps.veins.intercepts import INTERCEPT, VEIN_CORE

_STANDARD_ERRORS = 2  # by which a correlation must differ from none


class UnweightedGrades(Guard):
    samples: AssignDomains
    weighted_by: Step  # that made the composites or the intercepts
    stated: list[Stated]

    @property
    def title(self) -> str:
        return "check the grades that density does not weight"

    def stops(self, context: Context) -> Iterator[Fault]:
        regions, variables = self.samples.regions, self.samples.data.variables
        if regions.vein:
            table = context.table(regions.vein, VEIN_CORE)
            table = table.filter(table[INTERCEPT].to_numpy() >= 0)
        else:
            table = context.table(self.samples, "samples")
        for entry in context.table(self.weighted_by, WEIGHTING).to_pylist():
            if (row := InDomain(**entry)).is_weighted:
                continue
            inside = table.filter(is_in(table, "domain", [row.domain])) if row.domain else table
            densities = usable_densities(inside, row.variable, variables)
            lengths = np.nan_to_num(lengths_of(inside), nan=1)
            for name in self._grades(row.domain):
                bias = _bias(floats(inside, name), densities, lengths)
                if abs(bias) > MOST_BIAS:
                    where = f" in {row.domain}" if row.domain in regions.domains else ""
                    effect = f"{'raises' if bias > 0 else 'lowers'} the mean of {name}"
                    yield Fault(
                        f"{row.measured:,} of the {row.samples:,} samples{where} have "
                        f"{row.variable}, too few for it to weight the grades unasked. Among them, "
                        f"weighting {effect} by {abs(bias):.0%}",
                        f"Add one of these inside {row.variable}'s entry.\n"
                        "    To weight, with the other densities worked out from the grades:  "
                        "weights_grades: true\n"
                        "    To weight by length alone:  weights_grades: false",
                        path=("variables", row.variable),
                    )
                    return  # One line settles them all.

    def _grades(self, domain: str | None) -> list[str]:
        variables = self.samples.data.variables
        names = (entry.variable for entry in self.stated if domain in (None, entry.domain))
        grades = dict.fromkeys(variables[name].accumulation or name for name in names)
        return [name for name in grades if is_weighted(name, variables)]


def _bias(grades: Floats, densities: Floats, lengths: Floats) -> float:
    """The mean by mass over that by length, less one; or 0 if chance could explain it."""
    known = ~np.isnan(grades + densities)
    grades, densities, lengths = grades[known], densities[known], lengths[known]
    if not (grades @ lengths and np.ptp(grades) and np.ptp(densities)):
        return 0.0
    if abs(np.corrcoef(grades, densities)[0, 1]) * np.sqrt(len(grades)) < _STANDARD_ERRORS:
        return 0.0
    by_mass = np.average(grades, weights=lengths * densities)
    return float(by_mass / np.average(grades, weights=lengths) - 1)
