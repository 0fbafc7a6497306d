"""What a cap is chosen by: the metal that each cap would remove, and the metal by decile."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.distributions import cap_effects, metal_below
from studyengine.geostat.sampling.statistics import quantiles, variation
from studyengine.steps.statistics.groups import by_domain, known
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import rows_table

_TRIALS = np.array([*range(80, 98), *np.arange(980, 1001) / 10])
_CLASSES = np.array([(n, n + 10) for n in range(0, 100, 10)] + [(n, n + 1) for n in range(90, 100)])


class _Trial(NamedTuple):
    variable: str
    domain: str
    percentile: float
    cap: float
    capped: int
    mean: float
    cv: float
    metal_removed: float


class _Class(NamedTuple):
    variable: str
    domain: str
    from_percentile: int
    to_percentile: int
    low: float
    high: float
    mean: float
    metal: float


class AnalyseTails(Step):
    """Composites weigh the same here, as they do where caps are applied."""

    composites: Columns
    variables: list[str]
    domains: list[str]

    @property
    def title(self) -> str:
        return "capping analysis"

    def compute(self, context: Context) -> Result:
        trials: list[_Trial] = []
        classes: list[_Class] = []
        for domain, table in by_domain(self.composites.read(context), self.domains):
            for name in self.variables:
                (values,) = known(table, f"{name}_uncapped")
                if values.sum() > 0:
                    trials += _trials(name, domain, values)
                    classes += _classes(name, domain, values)
        curves, deciles = rows_table(_Trial, trials), rows_table(_Class, classes)
        return Result({"capping_curves": curves, "metal_deciles": deciles})


def _trials(name: str, domain: str, values: Floats) -> Iterator[_Trial]:
    caps = quantiles(values, np.ones(len(values)), _TRIALS / 100)
    whole = values.mean()
    for percentile, cap, capped, mean, std in zip(
        _TRIALS, caps, *cap_effects(values, caps), strict=True
    ):
        removed = 1 - mean / whole if capped else 0
        yield _Trial(name, domain, percentile, cap, capped, mean, variation(mean, std), removed)


def _classes(name: str, domain: str, values: Floats) -> Iterator[_Class]:
    shares = np.arange(101) / 100
    limits, metal = quantiles(values, np.ones(len(values)), shares), metal_below(values, shares)
    for start, end in _CLASSES:
        share = metal[end] - metal[start]
        mean = share * values.mean() * 100 / (end - start)
        yield _Class(name, domain, start, end, limits[start], limits[end], mean, share)
