"""What an auditor looks for in the holes' geometry. It changes nothing, and only reports."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding, Severity
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.oddities import far_in_height, far_in_plan, twinned_holes
from studyengine.spec.sections.samples.screening import Checks
from studyengine.steps import topography
from studyengine.steps.data.drilling.directions import CheckDirections
from studyengine.steps.data.located import FILE, LOCATED, ROW
from studyengine.steps.data.places import CheckPlaces
from studyengine.steps.data.reading import ReadData
from studyengine.steps.data.source import of_row
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, is_known
from studyengine.steps.topography import Topography, topography_of

_DOGLEG_METRES = 30
_ANY_LENGTH_DOGLEG = 60  # degrees that no hole turns between two surveys, however far apart
_STEEP = 30  # degrees
_MOST_LISTED = 1000


class AuditData(Step):
    version = 2
    checks_data = True

    data: ReadData
    limits: Checks
    topography: Topography | None
    grid: Grid | None
    metres_per_unit: float

    @property
    def title(self) -> str:
        return "audit the data"

    def compute(self, context: Context) -> Result:
        located = context.table(self.data, LOCATED, ["source", "hole", *"xyz", FILE, ROW])
        samples = located.filter(is_known(located, FILE))
        samples = samples.rename_columns({FILE: "file", ROW: "row"})
        findings = list(self._coverage(coordinates(samples)))
        findings += self._doubtful_units()
        for name in self.data.data.points:
            findings += self._strays(samples.filter(is_in(samples, "source", [name])))
        if self.data.data.drillholes:
            holes, surveys = (context.table(self.data, name) for name in ("holes", "surveys"))
            traces, at_surface = self.data.traces(context), ~holes["underground"].to_numpy()
            findings += [
                *self._strays(holes.filter(at_surface)),
                *self._off_the_ground(context, holes.filter(at_surface)),
                *self._twins(holes, traces),
                *self._doglegs(surveys, traces),
                *_upside_down(surveys, traces, at_surface),
                *_level_among_steep(surveys, traces, at_surface),
            ]
        return Result(findings=findings)

    def _doubtful_units(self) -> Iterator[Finding]:
        for name, variable in self.data.variables.items():
            if (variable.unit or "").lower() == "oz/t" and self.metres_per_unit != 1:
                wording = (
                    "{variable} is in oz/t, which is per metric tonne. Where lengths are in feet, "
                    "assays are mostly per short ton: oz/st gives 10% more metal."
                )
                yield Finding("warning", "doubtful_unit", wording, {"variable": name})

    def _strays(self, places: pa.Table) -> Iterator[Finding]:
        points = coordinates(places)
        distances, far, swapped = far_in_plan(points, least=200 / self.metres_per_unit)
        wording = "X and Y look swapped: the other way round, this would lie among the rest."
        yield from _listed(places, swapped, "warning", "swapped_coordinates", wording)
        wording = "This lies {distance:,.0f} from the middle of the rest, far beyond them."
        yield from _listed(
            places, far & ~swapped, "warning", "far_from_the_rest", wording, distance=distances
        )
        wording = "The elevation {z:,g} is far from those of the rest."
        odd = far_in_height(points, least=100 / self.metres_per_unit) & ~far
        yield from _listed(places, odd, "warning", "far_from_the_rest", wording, z=points[:, 2])

    def _off_the_ground(self, context: Context, holes: pa.Table) -> Iterator[Finding]:
        if self.topography is None:
            return
        collars = coordinates(holes)
        heights = collars[:, 2] - self.topography.surface(context).elevation(collars)
        heights *= self.metres_per_unit
        kind, limit = "collar_off_topography", self.limits.collar_to_topography_metres
        wording = "The collar lies {height:,.1f} m above the topography."
        yield from _listed(holes, heights > limit, "warning", kind, wording, height=heights)
        wording = "The collar lies {depth:,.1f} m below the topography."
        yield from _listed(holes, heights < -limit, "warning", kind, wording, depth=-heights)
        wording = "The collar lies beyond the edge of the topography."
        yield from _listed(holes, np.isnan(heights), "warning", kind, wording)

    def _twins(self, holes: pa.Table, traces: Traces) -> Iterator[Finding]:
        within = self.limits.twin_distance_metres / self.metres_per_unit
        twins = twinned_holes(traces, floats(holes, "depth"), within)
        yield from _listed(
            holes,
            twins >= 0,
            "warning",
            "twinned_holes",
            "The hole runs within {distance:g} m of {other} for at least half of the shorter one.",
            distance=self.limits.twin_distance_metres,
            other=holes["hole"].take(np.maximum(twins, 0)),
        )

    def _doglegs(self, surveys: pa.Table, traces: Traces) -> Iterator[Finding]:
        metres = np.diff(traces.depths, prepend=0) * self.metres_per_unit
        # Never over less than the standard length, or close stations would magnify their noise.
        allowed = self.limits.dogleg * np.maximum(metres / _DOGLEG_METRES, 1)
        yield from _listed(
            surveys,
            traces.doglegs > np.minimum(allowed, max(_ANY_LENGTH_DOGLEG, self.limits.dogleg)),
            "warning",
            "sharp_dogleg",
            "The hole turns by {angle:.0f}° in the {length:,.0f} m since the survey before.",
            angle=traces.doglegs,
            length=metres,
        )

    def _coverage(self, points: Floats) -> Iterator[Finding]:
        if self.grid is None:
            return
        kind, grid = "block_model_misses_the_data", self.grid

        def share_inside(places: Floats) -> float:
            indices = grid.locate(places)
            return float(np.mean(((indices >= 0) & (indices < grid.count)).all(axis=1)))

        if (share := share_inside(points)) == 0 and share_inside(points[:, [1, 0, 2]]) > 0:
            wording = "No sample is inside the block model, but some would be with X and Y swapped."
            yield Finding("warning", kind, wording)
        elif share == 0:
            low, high = (", ".join(f"{v:.0f}" for v in f(points, axis=0)) for f in (np.min, np.max))
            wording = "No sample is inside the block model. They reach from [{low}] to [{high}]."
            yield Finding("warning", kind, wording, {"low": low, "high": high})
        elif share < 0.5:
            wording = "Only {share:.0%} of the samples are inside the block model."
            yield Finding("warning" if share < 0.1 else "note", kind, wording, {"share": share})


def _upside_down(surveys: pa.Table, traces: Traces, at_surface: Mask) -> Iterator[Finding]:
    """Underground fans do point up, so only a rule or its rare exceptions are doubted."""
    measured = _first_surveys(surveys, traces, at_surface)
    upward, kind = measured & (traces.inclinations > 0), "dips_look_upside_down"
    if upward.sum() > measured.sum() / 2:
        place = surveys.filter(upward).slice(0, 1).to_pylist()[0]
        yield Finding(
            "warning",
            kind,
            "{count:# hole|# holes} of {total:,} would go UPWARD. Unless they were drilled from "
            "underground, data.drillholes.dip has the wrong convention.",
            {"total": int(measured.sum())},
            *(place["file"], place["row"], place["hole"]),
            count=int(upward.sum()),
        )
    elif upward.sum() <= max(measured.sum() / 4, 1):
        wording = "The hole goes upward, unlike most. Check the sign of its dip."
        yield from _listed(surveys, upward, "warning", kind, wording)


def _level_among_steep(surveys: pa.Table, traces: Traces, at_surface: Mask) -> Iterator[Finding]:
    """A database writes 0 for a dip that nobody measured."""
    measured = _first_surveys(surveys, traces, at_surface)
    if np.sum(measured & (abs(traces.inclinations) >= _STEEP)) >= 0.75 * measured.sum():
        wording = "The hole starts level, with a dip of 0, while most are steep. Is 0 a blank?"
        level = measured & (traces.inclinations == 0)
        yield from _listed(surveys, level, "warning", "level_hole", wording)


def _first_surveys(surveys: pa.Table, traces: Traces, holes: Mask) -> Mask:
    is_first = np.diff(traces.holes, prepend=-1) != 0
    return np.asarray(is_first & is_known(surveys, "row") & holes[traces.holes])


def _listed(
    table: pa.Table, rows: Mask, severity: Severity, kind: str, wording: str, /, **values: Any
) -> Iterator[Finding]:
    """A finding for each row; past the most that are listed, the last stands for the rest."""
    found = np.flatnonzero(rows)
    for number, index in enumerate(found[:_MOST_LISTED], start=1):
        file, row, hole = (table[key][index].as_py() for key in ("file", "row", "hole"))
        count = len(found) - number + 1 if number == _MOST_LISTED else 1
        yield Finding(severity, kind, wording, of_row(values, index), file, row, hole, count)


def plan(plan: Plan) -> None:
    spec, data = plan.spec, plan.only(ReadData)
    plan.add(CheckPlaces(data, spec.data.checks.confirmed))
    topography.plan_from_points(plan)
    if spec.data.drillholes:  # before a topography is made from holes that are upside down
        plan.add(
            CheckDirections(data, spec.data.checks, topography_of(plan), bool(spec.statements))
        )
    topography.plan_from_collars(plan)
    plan.add(
        AuditData(
            data,
            spec.data.checks,
            topography_of(plan),
            spec.block_model.grid if spec.block_model and not spec.vein else None,
            spec.study.metres_per_unit,
        )
    )
