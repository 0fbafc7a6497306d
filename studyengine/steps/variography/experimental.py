"""Experimental variograms: by direction, down the holes, and as maps."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import trend_and_plunge, unit_vector
from studyengine.geostat.variography import directions as core
from studyengine.geostat.variography.experimental import (
    ExperimentalVariograms,
    Measure,
    experimental_variograms,
)
from studyengine.geostat.variography.pooling import centred
from studyengine.spec.sections.variography.experimental import (
    DOWNHOLE,
    Direction,
    Experimental,
    Indicator,
    VariogramMap,
)
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, positions_in, rows_table
from studyengine.steps.variography.subject import Subject, subject_of

# Each plane as the axes that point right and up on the page.
_UPRIGHT_PLANES = {"plan": (0, 1), "east_west": (0, 2), "north_south": (1, 2)}
_ROTATED_PLANES = {"major_semi_major": (0, 1), "major_minor": (0, 2), "semi_major_minor": (1, 2)}


class _Lag(NamedTuple):
    variogram: str
    domain: str | None
    direction: str
    variable: str
    other_variable: str
    lag: int
    distance: float
    pairs: int
    gamma: float
    azimuth: float
    plunge: float


class _Cell(NamedTuple):
    variogram: str
    domain: str | None
    variable: str
    plane: str
    angle: float
    azimuth: float
    plunge: float
    lag: int
    distance: float
    pairs: int
    gamma: float


class ExperimentalVariogram(Step):
    """Apart from the model, which is edited far more often and costs nothing."""

    version = 3

    name: str
    subject: Subject
    settings: Experimental

    @property
    def title(self) -> str:
        return f"experimental variogram {self.name}"

    def compute(self, context: Context) -> Result:
        settings, measure = self.settings, self.settings.measure
        table, values = self.subject.read(context)
        findings = list(self._doubts(values))
        points, values = coordinates(table), _usable(values, measure, self.subject.groups(table))
        advance = context.progress(len(table) * (2 if settings.downhole else 1))
        windows = [_window(direction) for direction in settings.directions.values()]
        groups, lag, count = self.subject.groups(table), settings.lag, settings.lags
        found = experimental_variograms(
            points, values, lag, count, windows, advance, measure=measure, holes=groups
        )
        angles = {name: (it.azimuth, it.plunge) for name, it in settings.directions.items()}
        lags = list(self._lags(angles, found))
        if down := settings.downhole:
            holes, every = _holes(table), [core.Direction(0, 0, 90)]
            own = holes if groups is None else holes * len(table) + groups
            found = experimental_variograms(
                points, values, down.lag, down.lags, every, advance, measure=measure, holes=own
            )
            lags += self._lags({DOWNHOLE: core.usual_direction(points, holes)}, found)
        paired = {lag.direction for lag in lags if lag.pairs}
        findings += [
            Finding(
                "warning",
                "variogram_without_pairs",
                "The variogram {name} has no pairs in the direction {direction}.",
                {"name": self.name, "direction": direction},
            )
            for direction in dict.fromkeys(lag.direction for lag in lags)
            if direction not in paired
        ]
        return Result({"experimental_variograms": rows_table(_Lag, lags)}, findings=findings)

    def _lags(
        self, angles: dict[str, tuple[float, float]], found: ExperimentalVariograms
    ) -> Iterator[_Lag]:
        variables = self.subject.variables
        labels = product(angles, variables, variables, range(found.pairs.shape[-1]))
        columns = (array.ravel().tolist() for array in (found.distance, found.pairs, found.gamma))
        for label, value in zip(labels, zip(*columns, strict=True), strict=True):
            yield _Lag._make((self.name, self.subject.label, *label, *value, *angles[label[0]]))

    def _doubts(self, values: Floats) -> Iterator[Finding]:
        for variable, column in zip(self.subject.variables, values.T, strict=True):
            known = column[~np.isnan(column)]
            about = {"name": self.name, "variable": variable}
            if isinstance(self.subject.transform, Indicator) and len(np.unique(known)) == 1:
                wording = (
                    "Every value of {variable} lies on one side of the threshold of the variogram "
                    "{name}, which therefore shows nothing."
                )
                yield Finding("warning", "constant_indicator", wording, about)
            if self.settings.measure == "pairwise_relative" and (count := int(np.sum(known <= 0))):
                wording = (
                    "{count:# value|# values} of {variable} at or below zero: the pairwise "
                    "relative variogram {name} leaves out negative values, and pairs of two zeros."
                )
                yield Finding("note", "pairs_left_out", wording, about, count=count)


class MapVariogram(Step):
    version = 3

    name: str
    subject: Subject
    lag: float
    lags: int
    measure: Measure
    settings: VariogramMap
    dimensions: int

    @property
    def title(self) -> str:
        return f"variogram map {self.name}"

    def compute(self, context: Context) -> Result:
        table, values = self.subject.read(context)
        points, values = (
            coordinates(table),
            _usable(values, self.measure, self.subject.groups(table)),
        )
        labels, sectors = zip(*self._sectors(), strict=True)
        advance, cells = context.progress(values.size), list[_Cell]()
        groups = self.subject.groups(table)
        for variable, own in zip(self.subject.variables, values.T, strict=True):
            data = points, own[:, None], self.lag, self.lags, sectors, advance
            found = experimental_variograms(*data, measure=self.measure, holes=groups)
            columns = (it.ravel().tolist() for it in (found.distance, found.pairs, found.gamma))
            places = product(labels, range(self.lags + 1))
            cells += [
                _Cell._make((self.name, self.subject.label, variable, *label, lag, *measured))
                for (label, lag), *measured in zip(places, *columns, strict=True)
            ]
        findings = []
        if not any(cell.pairs for cell in cells):
            wording = "The map of the variogram {name} has no pairs."
            findings = [Finding("warning", "variogram_without_pairs", wording, {"name": self.name})]
        return Result({"variogram_maps": rows_table(_Cell, cells)}, findings=findings)

    def _sectors(self) -> Iterator[tuple[tuple[str, float, float, float], core.Sector]]:
        """Each with its plane, its angle in the plane, and its azimuth and plunge."""
        rotation, count = self.settings.rotation, self.settings.sectors
        axes, planes = (
            (rotation.axes, _ROTATED_PLANES) if rotation else (np.eye(3), _UPRIGHT_PLANES)
        )
        for plane, (across, upward) in [*planes.items()][: 3 if self.dimensions == 3 else 1]:
            for sector in core.fan(axes[across], axes[upward], count, self.settings.tolerance):
                right, up, _ = unit_vector(sector.azimuth, 0)
                vector = right * axes[across] + up * axes[upward]
                downward = -vector if vector[2] > 0 else vector
                yield (plane, sector.azimuth, *trend_and_plunge(downward)), sector


def _usable(values: Floats, measure: Measure, groups: Integers | None) -> Floats:
    if measure == "correlogram" and groups is not None:
        # Both ends of a pair share their domain's mean, which would pass for correlation.
        return centred(values[:, 0], groups)[:, None]
    # A difference relative to a mean near zero would swamp all the others.
    return np.where(values < 0, np.nan, values) if measure == "pairwise_relative" else values


def _window(it: Direction) -> core.Direction | core.Sector:
    if it.tolerance:
        return core.Direction(it.azimuth, it.plunge, it.tolerance, it.bandwidth or math.inf)
    assert it.azimuth_tolerance and it.plunge_tolerance
    across, above = it.horizontal_bandwidth or math.inf, it.vertical_bandwidth or math.inf
    return core.Sector(
        it.azimuth, it.plunge, it.azimuth_tolerance, it.plunge_tolerance, across, above
    )


def _holes(table: pa.Table) -> Integers:
    """A number for each hole of each source. A point without a hole name is a hole of its own."""
    holes, sources = (positions_in(table[key], table[key].unique()) for key in ("hole", "source"))
    return np.where(holes < 0, -1 - np.arange(len(table)), holes + len(table) * sources)


def plan_experimental(plan: Plan, name: str) -> Step:
    """Add the step that gives the variogram's rows of `experimental_variograms`, and return it."""
    subject, it = subject_of(plan, name), plan.spec.variograms[name].experimental
    assert it
    if it.map:
        dimensions = plan.spec.data.dimensions
        plan.add(MapVariogram(name, subject, it.lag, it.lags, it.measure, it.map, dimensions))
    step = ExperimentalVariogram(name, subject, it.model_copy(update={"map": None}))
    plan.add(step)
    return step
