"""Stops for collars and points whose coordinates can only be mistakes."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.formats.tables.unit_names import words
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry import oddities
from studyengine.spec.sections.samples.data import Collars, Points
from studyengine.spec.yaml_writing import flow
from studyengine.steps.data.drilling.sites import Sites, confirming
from studyengine.steps.data.located import FILE, LOCATED, ROW
from studyengine.steps.data.reading import ReadData
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, is_in

_FAULTS_SHOWN = 5  # for one table
_OF_THE_GLOBE = re.compile(r"lon|long|lng|lat|longitude?|latitude?")


class CheckPlaces(Guard):
    doubts_places = True

    data: ReadData
    confirmed: list[str]

    @property
    def title(self) -> str:
        return "check the coordinates"

    def stops(self, context: Context) -> Iterator[Fault]:
        if drillholes := self.data.data.drillholes:
            sites = Sites.read(context, self.data, self.confirmed)
            odd_heights = oddities.impossible_heights(sites.metres)
            if odd_heights.any():
                odd_heights &= ~sites.is_declared & ~sites.in_fan
            yield from self._faults(
                "collars", drillholes.collars, sites.holes, odd_heights, sites.is_confirmed
            )
        for name, layout in self.data.data.points.items():
            located = context.table(self.data, LOCATED, ["source", "hole", *"xyz", FILE, ROW])
            places = located.filter(is_in(located, "source", [name])).rename_columns(
                {FILE: "file", ROW: "row"}
            )
            odd_heights = oddities.impossible_heights(
                coordinates(places) * self.data.metres_per_unit
            )
            yield from self._faults(name, layout, places, odd_heights, np.zeros_like(odd_heights))

    def _faults(
        self,
        table: str,
        layout: Collars | Points,
        places: pa.Table,
        odd_heights: Mask,
        is_confirmed: Mask,
    ) -> Iterator[Fault]:
        if not len(places) or table in self.confirmed:
            return
        points = coordinates(places)
        if _are_degrees(layout, points):
            extent = np.ptp(points[:, :2], axis=0).max()
            yield Fault(
                f"'{layout.x}' and '{layout.y}' look like degrees of longitude and latitude: taken "
                f"as lengths, all {len(points):,} rows lie within {extent:.3g} of one another",
                "Project them to eastings and northings, such as UTM. If they are lengths already, "
                f"say so {confirming(self.confirmed, [table])}",
                places["file"][0].as_py(),
            )
            return
        distances, far, swapped = oddities.impossibly_far(points * self.data.metres_per_unit)
        odd = np.flatnonzero((far | odd_heights) & ~is_confirmed)
        rows = places.take(odd).to_pylist()
        holes = list(dict.fromkeys(row["hole"] for row in rows))
        remedy = self._remedy(
            table, holes, [row["row"] for row in rows], is_collar=isinstance(layout, Collars)
        )
        usual_height = np.median(points[:, 2])
        for index, row in zip(odd[:_FAULTS_SHOWN], rows, strict=False):
            message = f"the elevation is {row['z']:,g}, where most are near {usual_height:,.0f}"
            if far[index]:
                message = f"it lies {distances[index] / 1000:,.1f} km from the middle of the rest"
            if swapped[index]:
                message += ", and among them once X and Y are swapped"
            if len(odd) > _FAULTS_SHOWN and index == odd[_FAULTS_SHOWN - 1]:
                message += f" ({len(odd) - _FAULTS_SHOWN:,} more rows are as far out)"
            hole = f"hole {row['hole']}: " if row["hole"] else ""
            yield Fault(hole + message, remedy, row["file"], row["row"])

    def _remedy(self, table: str, holes: list[str], rows: list[int], *, is_collar: bool) -> str:
        named = {"holes": holes} if is_collar else {"table": table, "rows": rows}
        exclusion = flow({f"misplaced_{table}": named | {"reason": "REASON"}})
        return (
            f"Correct the coordinates. Or leave it out, under data:  exclusions: {exclusion}\n"
            f"  If it really is there, say so "
            f"{confirming(self.confirmed, holes if is_collar else [table])}"
        )


def _are_degrees(layout: Collars | Points, points: Floats) -> bool:
    is_named = all(
        any(map(_OF_THE_GLOBE.fullmatch, words(header))) for header in (layout.x, layout.y)
    )
    return oddities.fit_the_globe(points) and (is_named or oddities.are_huddled(points))
