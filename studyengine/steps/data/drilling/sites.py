"""Where the holes start: at the surface or underground, as the spec says or the collars show."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, listed
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.terrain import Overhead, merged, overhead, steps, usual_slope
from studyengine.spec.yaml_writing import flow
from studyengine.steps.data.drilling.names import chosen
from studyengine.steps.data.reading import ReadData
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, is_known

STEEP = 35  # degrees. Rigs at the surface seldom drill flatter, and never upward so steeply
UPWARD = 10
_STATION = 10  # metres between the collars of one fan
_BENCH = 10  # metres by which the ground may step at any distance
_CLIFF, _MOUNTAINSIDE, _HILLSIDE = 60, 55, 15  # degrees


class Sites:
    """Each array has an entry for each row of the view `holes`."""

    def __init__(
        self, data: ReadData, holes: pa.Table, surveys: pa.Table, confirmed: Sequence[str] = ()
    ) -> None:
        assert data.data.drillholes
        self._spec, self._confirmed = data.data.drillholes, list(confirmed)
        self.holes, self.traces = holes, data.traces_of(holes, surveys)
        self.names: list[str] = self.holes["hole"].to_pylist()
        self.collars, self.depths = coordinates(self.holes), floats(self.holes, "depth")
        self.metres = self.collars * data.metres_per_unit
        self.is_declared: Mask = self.holes["underground"].to_numpy()
        self.is_confirmed = chosen(confirmed, self.names, self._spec.hole_names)
        self.is_surveyed = is_known(surveys, "row")  # for each station
        self.first_dips: Floats = self.traces.inclinations[
            np.diff(self.traces.holes, prepend=-1) > 0
        ]

    @classmethod
    def read(cls, context: Context, data: ReadData, confirmed: Sequence[str] = ()) -> Self:
        return cls(data, context.table(data, "holes"), context.table(data, "surveys"), confirmed)

    @cached_property
    def in_fan(self) -> Mask:
        """At a station with a flat hole and an upward one, at different angles."""
        flat, upward = abs(self.first_dips) < STEEP, self.first_dips >= UPWARD
        down_or_steep = (self.first_dips < UPWARD) | ~flat
        return self._beside(flat) & self._beside(upward) & self._beside(down_or_steep)

    @cached_property
    def is_underground(self) -> Mask:
        """As declared, or beyond doubt: in a fan, or under other collars as no slope could be."""
        steepest, second, _ = self._overhead
        is_buried = (steepest > _CLIFF) & (second > self._gentle)
        return np.asarray(self.is_declared | self.in_fan | is_buried)

    @cached_property
    def is_low(self) -> Mask:
        """Lower among the others than the lie of the land explains, though a pit could."""
        sides = self._overhead.steepest if self.is_underground.any() else self._overhead.all_round
        is_low = (self._overhead.steepest > _MOUNTAINSIDE) | (sides > self._gentle)
        if self._gentle < _MOUNTAINSIDE:  # In mountains, a few collars may be even by chance.
            is_low |= self._steps(self._gentle) < 0
        return np.asarray(is_low)

    @cached_property
    def towering(self) -> Floats:
        """The metres by which a collar stands over even ground as no hill does; otherwise 0."""
        return np.asarray(self._steps(_MOUNTAINSIDE).clip(0) * ~self.is_confirmed)

    @property
    def in_doubt(self) -> Mask:
        """Neither plainly at the surface nor plainly under it."""
        is_odd = self.is_low | (self.first_dips >= UPWARD)
        return np.asarray(is_odd & ~self.is_underground & ~self.is_confirmed)

    def fault(self, holes: Mask, message: str, remedy: str) -> Fault:
        """At the collar of the first of these holes. It ends with their names."""
        first = self.holes.slice(int(holes.argmax()), 1).to_pylist()[0]
        return Fault(f"{message}: {listed(self.named(holes))}", remedy, first["file"], first["row"])

    def named(self, holes: Mask) -> list[str]:
        return [self.names[hole] for hole in np.flatnonzero(holes)]

    def declaring(self, holes: Mask) -> str:
        """The line for a remedy, with the holes that the spec declares already."""
        keys = (
            self._spec.underground.model_dump(exclude_defaults=True)
            if self._spec.underground
            else {}
        )
        keys["holes"] = [*keys.get("holes", []), *self._entries(holes)]
        return f"under data.drillholes:  underground: {flow(keys)}"

    def confirming(self, holes: Mask) -> str:
        return confirming(self._confirmed, self._entries(holes))

    def _entries(self, holes: Mask) -> list[str]:
        return ["*"] if holes.all() else self.named(holes)

    def _beside(self, holes: Mask) -> Mask:
        from scipy.spatial import KDTree

        distances, _ = KDTree(self.metres[holes]).query(self.metres, distance_upper_bound=_STATION)
        return np.asarray(np.isfinite(distances))

    def _steps(self, slope: float) -> Floats:
        is_open, found = ~self.is_declared & ~self.in_fan, np.zeros(len(self.names))
        if len(collars := self.metres[is_open]):
            found[is_open] = steps(collars, merged(collars, _STATION), _BENCH, slope)
        return found

    @cached_property
    def _overhead(self) -> Overhead:
        return overhead(self.metres, _BENCH)

    @cached_property
    def _gentle(self) -> float:
        """A slope well over what is usual between the collars that nothing towers over."""
        open_sky = self.metres[(self._overhead.steepest <= _CLIFF) & ~self.is_declared]
        return min(_HILLSIDE + 2.5 * usual_slope(merged(open_sky, _STATION)), _MOUNTAINSIDE)


def confirming(confirmed: Sequence[str], names: Sequence[str]) -> str:
    """The line for a remedy, with the names that the spec confirms already."""
    return f"under data:  checks: {flow({'confirmed': [*confirmed, *names]})}"
