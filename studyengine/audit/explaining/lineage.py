"""The rows of the data files behind a composite, and those that were excluded."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from studyengine.audit.explaining.model import Composite
from studyengine.audit.explaining.replay import Replay
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.samples.minerals import mineralogies
from studyengine.steps.data.located import is_assumed
from studyengine.steps.data.reading import ReadData
from studyengine.steps.data.source import Source
from studyengine.steps.tables import coordinates, floats, is_in, positions_in
from studyengine.steps.veins.intercepts import INTERCEPT, MEMBERS, FindIntercepts


class Lineage:
    """The stored files are read again, by the step that read them for the run."""

    def __init__(self, replay: Replay) -> None:
        self._replay, self._data = replay, replay.plan.only(ReadData)
        replay.require(self._data)
        self._assembly = self._data.read()[1]
        self._located = self._assembly.located
        self._behind: dict[int, Integers] = {}

    def composite(self, row: int, variable: str) -> Composite:
        (own,) = self._replay.composites.slice(row, 1).to_pylist()
        if row not in self._behind:
            self._behind[row] = np.flatnonzero(self._samples_of(row, own))
        behind, names = self._behind[row], self._read_for(variable)
        places: set[tuple[str, int]] = set()
        for name in names:
            for source, values in self._assembly.values[name].items():
                rows = self._assembly.origins.get(source, np.full(len(self._located), -1))[behind]
                places |= {
                    (source.table.file, int(source.table.rows[it]))
                    for it in rows[rows >= 0].tolist()
                    if values[it].is_valid
                }
        return Composite(
            own["hole"], own["source"], own["domain"], own["depth_from"], own["depth_to"],
            [own[axis] for axis in "xyz"], own[variable], own.get(f"{variable}_uncapped"),
            [f"{file}:{number}" for file, number in sorted(places)],
            any(is_assumed(self._located, name)[behind].any() for name in names),
        )  # fmt: skip

    def excluded(self, variable: str) -> Iterator[Composite]:
        """The excluded rows of the variable's tables, as far as they can be placed."""
        tables = (it for name in self._read_for(variable) for it in self._assembly.values[name])
        for source in dict.fromkeys(tables):
            if not len(rows := np.flatnonzero(~source.kept)):
                continue
            points, spans = self._placed(source, rows)
            if plane := self._replay.plane:
                slab = self._replay.plan.only(FindIntercepts).slab(self._replay)
                offsets = plane.offsets(points)
                points[(offsets < slab.low) | (offsets > slab.high)] = np.nan
                points = plane.projected(points)
            for row, point, span in zip(rows.tolist(), points, spans.tolist(), strict=True):
                if np.isfinite(point).all():
                    top, bottom = (None if np.isnan(it) else it for it in span)
                    place = f"{source.table.file}:{source.table.rows[row]}"
                    yield Composite(
                        source.holes[row].as_py(), source.name, None, top, bottom,
                        point.tolist(), None, None, [place], is_assumed=False,
                    )  # fmt: skip

    @cached_property
    def remarks(self) -> dict[str, str]:
        """What the findings say of a row, by file:row."""
        sql = 'SELECT file || \':\' || "row" AS place, message FROM findings WHERE "row" NOTNULL'
        found = reversed(self._replay.run.query(sql).to_pylist())
        return {it["place"]: it["message"] for it in found}

    def _placed(self, source: Source, rows: Integers) -> tuple[Floats, Floats]:
        points, spans = np.full((len(rows), 3), np.nan), np.full((len(rows), 2), np.nan)
        if source.path[-2] == "points":
            points = np.column_stack([source.unchecked(axis)[rows] for axis in "xyz"])
            points[:, 2] = points[:, 2] if self._data.data.has_elevations else 0
            return points, spans
        names = self._replay.table(self._data, "holes", ["hole"])["hole"].combine_chunks()
        holes = positions_in(source.holes.take(rows), names)
        spans = np.column_stack([source.unchecked(key)[rows] for key in ("from", "to")])
        if (known := (holes >= 0) & (spans >= 0).all(axis=1)).any():
            traces = self._data.traces(self._replay)
            points[known] = traces.positions(holes[known], spans[known].mean(axis=1))
        return points, spans

    def _read_for(self, name: str) -> list[str]:
        """The variables read from files that this one is, or is computed from."""
        variables = self._data.variables
        variable = variables[name]
        if variable.column:
            return [name]
        read = {*columns_in(variable.formula or "0"), (variable.accumulation or "").lower()}
        for mineralogy in mineralogies(variables).values():
            if name in mineralogy.minerals:
                read |= {it.lower() for it in mineralogy.assays}
        parts = [it for it in variables if it.lower() in read and it != name]
        found = [each for it in parts if not variables[it].intercept for each in self._read_for(it)]
        numbers = [key for key, it in variables.items() if it.column and it.type == "number"]
        return list(dict.fromkeys(found)) or numbers

    def _samples_of(self, row: int, composite: dict[str, Any]) -> Mask:
        replay, located = self._replay, self._located
        if replay.spec.vein:
            vein = replay.plan.only(FindIntercepts)
            found = replay.table(vein, MEMBERS)[INTERCEPT].to_numpy() == row
            cuts = replay.table(vein, "intercepts")
            for cut in cuts.filter(floats(cuts, "composite") == row).to_pylist():
                if cut["source"] == DRILLHOLES and cut["depth_from"] is not None:
                    found |= self._along(cut)  # also the samples that a wall cuts
            return np.asarray(found)
        if composite["source"] == DRILLHOLES:
            return self._along(composite)
        same = (coordinates(located) == [composite[axis] for axis in "xyz"]).all(axis=1)
        same &= is_in(located, "source", [composite["source"]])
        # Twins at one place keep their order, so the n-th composite there is the n-th row.
        rows = [
            it
            for it in np.flatnonzero(same).tolist()
            if located["hole"][it].as_py() == composite["hole"]
        ]
        before = replay.composites.slice(0, row)
        there = (coordinates(before) == [composite[axis] for axis in "xyz"]).all(axis=1)
        twins = before.filter(there).select(["source", "hole"]).to_pylist()
        count = twins.count({key: composite[key] for key in ("source", "hole")})
        return np.isin(np.arange(len(located)), rows[count])

    def _along(self, span: dict[str, Any]) -> Mask:
        located = self._located
        overlap = np.minimum(floats(located, "depth_to"), span["depth_to"]) - np.maximum(
            floats(located, "depth_from"), span["depth_from"]
        )
        return np.asarray(is_in(located, "hole", [span["hole"]]) & (overlap > SAME_DEPTH / 2))
