"""The scores and the variogram of each split, from the study's own zones."""

import json
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.declustering import cell_weights
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.zones.balance import balanced
from studyengine.geostat.zones.distances import DistanceScores, signed_distances
from studyengine.geostat.zones.fitting import SplitLags, fitted, hole_spacing, lags_of
from studyengine.geostat.zones.simulation import SplitModel
from studyengine.geostat.zones.tree import Split
from studyengine.spec.sections.samples.composites import CellDeclustering
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.models import Structure, VariogramModel
from studyengine.steps.preparation.declustering import cell_size
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, rows_table, table_of
from studyengine.steps.zones.remarks import on_lines, on_model, on_samples
from studyengine.steps.zones.samples import Places, ZoneSamples

_ASSUMED_RANGE = 3  # in spacings of the holes


class _Row(NamedTuple):
    contact_simulation: str
    split: int
    first: str
    second: str
    first_samples: int
    second_samples: int
    threshold: float
    origin: str
    model: str


class _Lag(NamedTuple):
    contact_simulation: str
    split: int
    distance: float
    pairs: int
    gamma_of_scores: float
    gamma_of_sides: float
    model: float


class ModelSplits(Step):
    version = 4

    name: str
    samples: ZoneSamples
    splits: list[Split]
    typed: list[VariogramModel | None]  # by split
    cells: CellDeclustering | None
    lines: int

    @property
    def title(self) -> str:
        return f"splits of {self.name}"

    def models(self, context: Context) -> list[SplitModel]:
        found = []
        for number, text in enumerate(context.table(self, "zone_splits")["model"].to_pylist(), 1):
            table = context.table(self, f"scores_{number}")
            scores = DistanceScores(floats(table, "distance"), floats(table, "score"))
            variogram = _in_core_terms(VariogramModel.model_validate(json.loads(text)))
            found.append(SplitModel(self.splits[number - 1], scores, variogram))
        return found

    def compute(self, context: Context) -> Result:
        data = self.samples.read(context)
        if not len(data.rows):
            remedy = "Check the domains' conditions, and the 'sources'."
            path = ("contact_simulations", self.name)
            raise StudyError(Fault("no composite is in any domain", remedy, path=path))
        weights = np.ones(len(data.rows))
        if self.cells:
            weights = cell_weights(data.coordinates, cell_size(self.cells), self.cells.offsets)
        spacing = hole_spacing(self.samples.in_metric(data.coordinates), data.holes)
        result, rows, points = Result(), list[_Row](), list[_Lag]()
        result.findings += on_samples(self.name, self.samples.domains, data, bool(self.cells))
        for number, split in enumerate(self.splits, 1):
            scores, lags, model, origin = self._split(number, data, weights, spacing)
            sides = split.first, split.second
            first, second = ([self.samples.domains[it] for it in side] for side in sides)
            names = json.dumps(first), json.dumps(second)
            counts = [int(np.isin(data.zones, side).sum()) for side in sides]
            text = json.dumps(model.model_dump(exclude_none=True))
            rows.append(
                _Row(
                    self.name, number, *names, counts[0], counts[1], scores.threshold, origin, text
                )
            )
            points += self._points(number, lags, model) if lags else ()
            table = table_of({"distance": scores.distances, "score": scores.scores})
            result.private[f"scores_{number}"] = table
            sill = _in_core_terms(model).total_sill.item()
            result.findings += on_model(self.name, number, origin, sill) if lags else ()
            if origin == "fitted" and model.structures:
                reach = model.structures[0].ranges[0] / spacing
                result.findings += on_lines(self.name, number, reach, self.lines)
        result.rows["zone_splits"] = rows_table(_Row, rows)
        result.rows["zone_variograms"] = rows_table(_Lag, points)
        result.private["shares"] = self._shares(data, weights)
        return result

    def _split(
        self, number: int, data: Places, weights: Floats, spacing: float
    ) -> tuple[DistanceScores, SplitLags | None, VariogramModel, str]:
        split, typed = self.splits[number - 1], self.typed[number - 1]
        first, second = (np.isin(data.zones, side) for side in (split.first, split.second))
        assumed = self._spherical(0, _ASSUMED_RANGE * spacing)
        model, origin = (typed, "typed") if typed else (assumed, "assumed")
        if not (first.any() and second.any()):
            scores = _of_a_lone_sample(len(data.rows), spacing, is_first=not first.any())
            return scores, None, model, origin
        own = first | second
        points, places = data.coordinates[own], self.samples.in_metric(data.coordinates[own])
        distances = signed_distances(places, data.zones[own], split)
        scores = DistanceScores.of(distances, weights[own])
        lags = lags_of(places, scores(distances), second[own], spacing)
        if not typed and (fit := fitted(lags, spacing)):
            model, origin = self._spherical(*fit), "fitted"
        metric, variogram = self.samples.metric, _in_core_terms(model)
        scores = balanced(scores, points, distances, weights[own], metric, spacing, variogram)
        return scores, lags, model, origin

    def _spherical(self, nugget: float, major: float) -> VariogramModel:
        it, nugget = self.samples.anisotropy, round(nugget, 3)
        ratios = [own / it.ranges[0] for own in it.ranges] if it else [1.0]
        structure = Structure(
            type="spherical",
            sill=round(1.0 - nugget, 3),
            ranges=[float(f"{major * ratio:.3g}") for ratio in ratios],
            rotation=it.rotation if it else None,
        )
        return VariogramModel(nugget=float(nugget), structures=[structure])

    def _points(self, number: int, lags: SplitLags, model: VariogramModel) -> list[_Lag]:
        """With the model along the major axis of the metric."""
        along = (
            _in_core_terms(model).direct(0).gamma(lags.distance[:, None] * self.samples.metric[0])
        )
        columns = (it.tolist() for it in (*lags, along))
        return [_Lag(self.name, number, *row) for row in zip(*columns, strict=True)]

    def _shares(self, data: Places, weights: Floats) -> pa.Table:
        count = len(self.samples.domains)
        return table_of(
            {
                "samples": np.bincount(data.zones, minlength=count),
                "proportion": np.bincount(data.zones, weights, count) / weights.sum(),
            }
        )


def _in_core_terms(model: VariogramModel) -> Coregionalization:
    structures = tuple(
        SharedStructure(it.type, np.array([[it.sill]]), ellipsoid_of(it.ranges, it.rotation))
        for it in model.structures or ()
    )
    return Coregionalization(np.array([[model.nugget]]), structures)


def _of_a_lone_sample(samples: int, spacing: float, *, is_first: bool) -> DistanceScores:
    """For a side that the study's own zones lack, in case another set of zones has it."""
    distances = spacing * np.append(-1, np.sqrt(np.arange(1, samples + 1)))
    return DistanceScores.of(distances if is_first else -distances, np.ones(samples + 1))
