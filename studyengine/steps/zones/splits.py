"""The scores and the variogram of each split, from the study's own zones."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.declustering import cell_weights
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.variography.fitting import Lags
from studyengine.geostat.zones.distances import DistanceScores, signed_distances
from studyengine.geostat.zones.fitting import fitted, hole_spacing, lags_of
from studyengine.geostat.zones.simulation import SplitModel
from studyengine.geostat.zones.tree import Split
from studyengine.spec.sections.samples.composites import CellDeclustering
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.models import Structure, VariogramModel
from studyengine.steps.preparation.declustering import cell_size
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, rows_table, table_of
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
    gamma: float


class ModelSplits(Step):
    name: str
    samples: ZoneSamples
    splits: list[Split]
    typed: list[VariogramModel | None]  # by split
    cells: CellDeclustering | None

    @property
    def title(self) -> str:
        return f"splits of {self.name}"

    def models(self, context: Context) -> list[SplitModel]:
        found = []
        for number, text in enumerate(context.table(self, "zone_splits")["model"].to_pylist()):
            table = context.table(self, f"scores_{number}")
            scores = DistanceScores(floats(table, "distance"), floats(table, "score"))
            model = VariogramModel.model_validate(json.loads(text))
            structures = tuple(
                SharedStructure(
                    it.type, np.array([[it.sill]]), ellipsoid_of(it.ranges, it.rotation)
                )
                for it in model.structures or ()
            )
            variogram = Coregionalization(np.array([[model.nugget]]), structures)
            found.append(SplitModel(self.splits[number], scores, variogram))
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
        places = self.samples.in_metric(data.coordinates)
        spacing = hole_spacing(places, data.holes)
        result, rows, points = Result(findings=[*self._findings(data)]), [], []
        for number, (split, typed) in enumerate(zip(self.splits, self.typed, strict=True), 1):
            sides = [np.isin(data.zones, side) for side in (split.first, split.second)]
            own, lags = sides[0] | sides[1], None
            if sides[0].any() and sides[1].any():
                distances = signed_distances(places[own], data.zones[own], split)
                scores = DistanceScores.of(distances, weights[own])
                lags = lags_of(places[own], scores(distances), spacing)
                points += [
                    _Lag(self.name, number, distance, int(pairs), gamma)
                    for distance, pairs, gamma in zip(
                        lags.distance, lags.pairs, lags.gamma, strict=True
                    )
                ]
            else:
                scores = _of_a_lone_sample(len(data.rows), spacing, is_first=not sides[0].any())
            model, origin = (typed, "typed") if typed else self._model(lags, spacing)
            names = ([self.samples.domains[it] for it in s] for s in (split.first, split.second))
            first, second = map(json.dumps, names)
            text = json.dumps(model.model_dump(exclude_none=True))
            counts = int(sides[0].sum()), int(sides[1].sum())
            rows.append(
                _Row(self.name, number, first, second, *counts, scores.threshold, origin, text)
            )
            result.private[f"scores_{number - 1}"] = table_of(
                {"distance": scores.distances, "score": scores.scores}
            )
        result.rows = {
            "zone_splits": rows_table(_Row, rows),
            "zone_variograms": rows_table(_Lag, points),
            "zone_samples": self._shares(data, weights),
        }
        return result

    def _model(self, lags: Lags | None, spacing: float) -> tuple[VariogramModel, str]:
        if model := lags and fitted(lags):
            parts = [(it.type, it.sill, it.ellipsoid.radii[0]) for it in model.structures]
            structures = [self._structure(*it) for it in parts if it[1]]
            return VariogramModel(nugget=_rounded(model.nugget), structures=structures), "fitted"
        structure = self._structure("spherical", 1, _ASSUMED_RANGE * spacing)
        return VariogramModel(nugget=0.0, structures=[structure]), "assumed"

    def _structure(self, shape: str, sill: float, major: float) -> Structure:
        it = self.samples.anisotropy
        ranges = [_rounded(major * own / it.ranges[0]) for own in it.ranges] if it else None
        keys = {"type": shape, "sill": _rounded(sill), "ranges": ranges or [_rounded(major)]}
        return Structure.model_validate(keys | {"rotation": it and it.rotation})

    def _shares(self, data: Places, weights: Floats) -> pa.Table:
        count = len(self.samples.domains)
        return table_of(
            {
                "contact_simulation": self.name,
                "zone": self.samples.domains,
                "samples": np.bincount(data.zones, minlength=count),
                "proportion": np.bincount(data.zones, weights, count) / weights.sum(),
            }
        )

    def _findings(self, data: Places) -> Iterator[Finding]:
        yield from ()


def _of_a_lone_sample(samples: int, spacing: float, *, is_first: bool) -> DistanceScores:
    """For a side that the study's own zones lack, in case another set of zones has it."""
    distances = spacing * np.append(-1, np.sqrt(np.arange(1, samples + 1)))
    return DistanceScores.of(distances if is_first else -distances, np.ones(samples + 1))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
