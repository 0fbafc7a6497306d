"""Grades about the contacts between domains, and between logged codes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.sampling.contacts import DownHole, InSpace, Readings, typical_spacing
from studyengine.geostat.sampling.downhole import Spans
from studyengine.geostat.sampling.multivariate import correlation, rank_correlation
from studyengine.geostat.sampling.statistics import evenly, mean_and_std
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.samples.exploration import Contacts
from studyengine.steps.exploration.codes import commonest_first
from studyengine.steps.preparation.compositing import Composite
from studyengine.steps.statistics.groups import joined_table, length_weights, raw_samples
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    floats,
    is_in,
    positions_in,
    rows_table,
    with_columns,
)

_MOST_CONTACTS, _FEWEST_CROSSINGS, _MOST_PAIRS = 30, 3, 300


class _Subject(NamedTuple):
    category: str | None
    side: str | None
    other_side: str | None
    variable: str


class _Facts(NamedTuple):
    lag: float
    pairs: int
    mean: float
    other_mean: float
    step: float
    step_error: float
    difference_across: float
    difference_within: float
    correlation_across: float
    correlation_within: float


class _Class(NamedTuple):
    distance: float
    count: int  # type: ignore[assignment]
    mean: float
    standard_error: float


class _Lag(NamedTuple):
    separation: float
    pairs: int
    pearson: float
    spearman: float


class _Pairs(NamedTuple):
    separation: float
    values: Floats


_VIEWS = {"contacts": _Facts, "contact_profiles": _Class, "contact_correlations": _Lag}


class ProfileContacts(Step):
    composite: Composite
    composites: Columns | None  # if distances are measured in space
    variables: list[str]
    categories: list[str | None]  # None stands for the domains
    domains: list[str]
    settings: Contacts

    @property
    def title(self) -> str:
        return "contacts"

    def compute(self, context: Context) -> Result:
        table = self.composites.read(context) if self.composites else self._core(context)
        rows = [*self._rows(table)] if len(table) else []
        views = {}
        for view, kind in _VIEWS.items():
            own = [(subject, row) for subject, row in rows if isinstance(row, kind)]
            views[view] = joined_table((_Subject, kind), own)
        views["contact_pairs"] = _pairs_table([row for row in rows if isinstance(row[1], _Pairs)])
        return Result(views)

    def _core(self, context: Context) -> pa.Table:
        """Samples rather than composites, which would blur a contact that they run across."""
        samples = raw_samples(context, self.composite)
        core = samples.filter(is_in(samples, "source", [DRILLHOLES]))
        return core.sort_by([("hole", "ascending"), ("depth_from", "ascending")])

    def _rows(self, table: pa.Table) -> Iterator[tuple[_Subject, Any]]:
        lag = self.settings.lag or self._usual_lag(table)
        for category in self.categories:
            sides, labels = self._labels(table, category)
            layout = self._layout(table, labels, lag)
            for contact, crossings in layout.crossings.most_common(_MOST_CONTACTS):
                if crossings >= _FEWEST_CROSSINGS:
                    read = layout.reader(contact)
                    for name in self.variables:
                        subject = _Subject(category, sides[contact[0]], sides[contact[1]], name)
                        yield from (
                            (subject, r) for r in _described(read(floats(table, name)), lag)
                        )

    def _usual_lag(self, table: pa.Table) -> float:
        if self.composites:
            return float(f"{typical_spacing(coordinates(table)):.2g}")
        if self.composite.settings:
            return self.composite.settings.length
        return float(f"{np.median(length_weights(table)):.2g}")

    def _labels(self, table: pa.Table, category: str | None) -> tuple[list[str | None], Integers]:
        if category is not None:
            codes, labels = commonest_first(table, category)
            return [*codes], labels
        # What lies outside the domains is a side too.
        labels = positions_in(table["domain"], pa.array(self.domains, pa.string()))
        return [*self.domains, None], np.where(labels < 0, len(self.domains), labels)

    def _layout(self, table: pa.Table, labels: Integers, lag: float) -> DownHole | InSpace:
        if self.composites:
            return InSpace(coordinates(table), labels, lag, self.settings.lags)
        holes = positions_in(table["hole"], table["hole"].unique())
        spans = Spans(holes, floats(table, "depth_from"), floats(table, "depth_to"))
        return DownHole(spans, labels, lag, self.settings.lags)


def _described(readings: Readings, lag: float) -> Iterator[_Facts | _Class | _Lag | _Pairs]:
    is_known = ~np.isnan(readings.values)
    classes, values = readings.classes[is_known], readings.values[is_known]
    for number in np.unique(classes):
        inside = values[classes == number]
        yield _Class((number + 0.5) * lag, len(inside), inside.mean(), _standard_error(inside))
    for lags, every in readings.across.items():
        if len(pairs := _complete(every)):
            yield _Lag(lags * lag, len(pairs), correlation(*pairs.T), rank_correlation(*pairs.T))
            yield _Pairs(lags * lag, pairs[evenly(len(pairs), _MOST_PAIRS)])
    if len(across := _complete(readings.across[1])):
        yield _facts(across, [_complete(pairs) for pairs in readings.within], lag)


def _facts(across: Floats, within: list[Floats], lag: float) -> _Facts:
    """Neighbours across the contact, against neighbours as far apart on one side of it."""
    steps = across[:, 1] - across[:, 0]
    # Each side by itself: pooled, a difference between their means would pass for correlation.
    correlations = np.array([rank_correlation(*pairs.T) for pairs in within])
    counts = np.array([len(pairs) for pairs in within]) * ~np.isnan(correlations)
    return _Facts(
        lag,
        len(across),
        across[:, 0].mean(),
        across[:, 1].mean(),
        steps.mean(),
        _standard_error(steps),
        np.abs(steps).mean(),
        mean_and_std(np.abs(np.diff(np.concatenate(within))).ravel())[0],
        rank_correlation(*across.T),
        mean_and_std(np.nan_to_num(correlations), counts)[0],
    )


def _pairs_table(sets: list[tuple[_Subject, _Pairs]]) -> pa.Table:
    owners = np.repeat(np.arange(len(sets)), [len(pairs.values) for _, pairs in sets])
    separations = np.array([pairs.separation for _, pairs in sets], dtype=np.float64)
    first, second = np.concatenate([np.empty((0, 2)), *(pairs.values for _, pairs in sets)]).T
    return with_columns(
        rows_table(_Subject, (subject for subject, _ in sets)).take(owners),
        {"separation": separations[owners], "value": first, "other_value": second},
    )


def _complete(pairs: Floats) -> Floats:
    return pairs[~np.isnan(pairs).any(axis=1)]


def _standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan
