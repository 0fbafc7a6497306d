"""How each variable is distributed in each domain, from the raw samples to the declustered."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.statistics import mean_and_std, quantiles
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, rows_table

_BINS = 30
_SKEWED = 0.8  # the coefficient of variation above which a histogram reads better in logarithms


class _Summary(NamedTuple):
    stage: str
    variable: str
    domain: str
    count: int  # type: ignore[assignment]
    mean: float
    std: float
    cv: float
    min: float
    p25: float
    median: float
    p75: float
    max: float


class _Bin(NamedTuple):
    variable: str
    domain: str
    scale: str
    low: float
    high: float
    count: int  # type: ignore[assignment]
    share: float


class Describe(Step):
    samples: AssignDomains
    composites: Columns
    variables: list[str]

    @property
    def title(self) -> str:
        return "statistics"

    def compute(self, context: Context) -> Result:
        samples, composites = context.table(self.samples, "samples"), self.composites.read(context)
        lengths = floats(samples, "depth_to") - floats(samples, "depth_from")
        # Beside intervals, a point weighs as much as a typical one.
        typical = 1 if np.isnan(lengths).all() else np.nanmedian(lengths)
        lengths = np.nan_to_num(lengths, nan=typical)
        equal, declustered = np.ones(len(composites)), floats(composites, "weight")
        summaries: list[_Summary] = []
        bins: list[_Bin] = []
        for name in self.variables:
            stages = {
                "samples": (samples, name, lengths),
                "composites": (composites, f"{name}_uncapped", equal),
                "capped": (composites, name, equal),
                "declustered": (composites, name, declustered),
            }
            for domain in self.samples.regions.names:
                for stage, (table, column, weights) in stages.items():
                    values = floats(table, column)
                    rows = is_in(table, "domain", [domain]) & ~np.isnan(values)
                    if rows.any():
                        summaries.append(_summary(stage, name, domain, values[rows], weights[rows]))
                        if stage == "composites":
                            bins += _histogram(name, domain, values[rows], declustered[rows])
        return Result(
            {"statistics": rows_table(_Summary, summaries), "histograms": rows_table(_Bin, bins)}
        )


def _summary(stage: str, name: str, domain: str, values: Floats, weights: Floats) -> _Summary:
    mean, std = mean_and_std(values, weights)
    spread = quantiles(values, weights, [0, 0.25, 0.5, 0.75, 1])
    cv = std / mean if mean > 0 else np.nan
    return _Summary(stage, name, domain, len(values), mean, std, cv, *spread)


def _histogram(name: str, domain: str, values: Floats, weights: Floats) -> Iterator[_Bin]:
    low, high = values.min(), values.max()
    if is_log := bool(low > 0 and values.std() > _SKEWED * values.mean()):
        edges = np.geomspace(low, high, _BINS + 1)
    else:
        edges = np.linspace(low, max(high, low + 1e-6 * (abs(low) or 1)), _BINS + 1)
    bins = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, _BINS - 1)
    counts, shares = (
        np.bincount(bins, None, _BINS),
        np.bincount(bins, weights / weights.sum(), _BINS),
    )
    for row in zip(edges[:-1], edges[1:], counts, shares, strict=True):
        yield _Bin(name, domain, "log" if is_log else "linear", *row)


def plan(plan: Plan) -> None:
    if names := plan.spec.numeric_variables:
        uncapped = (f"{name}_uncapped" for name in names)
        composites = plan.columns("composites", "domain", "weight", *names, *uncapped)
        plan.add(Describe(plan.only(AssignDomains), composites, names))
