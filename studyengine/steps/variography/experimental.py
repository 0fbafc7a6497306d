"""Experimental variograms."""

from itertools import product
from typing import NamedTuple

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.variography.experimental import Direction, experimental_variograms
from studyengine.spec.sections.variography.experimental import Experimental
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, rows_table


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


class ExperimentalVariogram(Step):
    """Apart from the model, which is edited far more often and costs nothing."""

    name: str
    composites: Columns
    variables: list[str]
    domain: str | None
    sources: list[str] | None
    settings: Experimental
    label: str | None  # what the view shows as its domain

    @property
    def title(self) -> str:
        return f"experimental variogram {self.name}"

    def compute(self, context: Context) -> Result:
        table = self.composites.read(context)
        table = table.filter(selected(table, self.domain, self.sources))
        directions = self.settings.directions
        found = experimental_variograms(
            coordinates(table),
            np.column_stack([floats(table, name) for name in self.variables]),
            self.settings.lag,
            self.settings.lags,
            [Direction(d.azimuth, d.plunge, d.tolerance) for d in directions.values()],
            context.progress(len(table)),
        )
        labels = product(directions, self.variables, self.variables, range(self.settings.lags + 1))
        columns = (array.ravel().tolist() for array in (found.distance, found.pairs, found.gamma))
        values = zip(*columns, strict=True)
        lags = (
            _Lag(self.name, self.label, *label, *value)
            for label, value in zip(labels, values, strict=True)
        )
        findings = [
            Finding(
                "warning",
                "variogram_without_pairs",
                "The variogram {name} has no pairs in the direction {direction}.",
                {"name": self.name, "direction": direction},
            )
            for direction, pairs in zip(directions, found.pairs, strict=True)
            if not pairs.any()
        ]
        return Result({"experimental_variograms": rows_table(_Lag, lags)}, findings=findings)


def plan_experimental(plan: Plan, name: str) -> Step:
    """Add the step that gives the variogram's rows of `experimental_variograms`, and return it."""
    spec = plan.spec
    variogram = spec.variograms[name]
    names, domain, settings = variogram.names, variogram.domain, variogram.experimental
    assert settings
    composites = plan.columns("composites", "source", *"xyz", "domain", *names)
    label = domain if spec.domains else spec.domain_names[0]
    sources = variogram.sources
    step = ExperimentalVariogram(name, composites, names, domain, sources, settings, label)
    plan.add(step)
    return step
