"""The vein's plane, and its intercepts: one for each hole or channel, from wall to wall."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.geometry.plane import Plane
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.volumes.regions import Region
from studyengine.spec.sections.volumes.vein import Vein
from studyengine.steps.data.located import LOCATED, is_sample, without_bookkeeping
from studyengine.steps.data.reading import ReadData
from studyengine.steps.domains.sources import RegionSource, region_source
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.density import density_weighting
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import is_in, rows_table, table_of, with_columns
from studyengine.steps.veins.cuts import Cuts, middles
from studyengine.steps.veins.joining import Balance, Joining, listing
from studyengine.steps.veins.misses import barren_holes, rich_misses
from studyengine.steps.veins.orientation import plane_findings, plane_of, refuse_unsteady_axes
from studyengine.steps.veins.pieces import (
    LOCATED_ROW,
    Drilling,
    channel_pieces,
    drilled_pieces,
    drilling_of,
)
from studyengine.steps.veins.projection import Slab

# Private tables: the intercepts; the drilled samples cut to them; and that of each located row.
JOINED, VEIN_PIECES, MEMBERS = "joined", "vein_pieces", "members"
VEIN_CORE = "vein_core"  # all the core that is vein, sampled or not
INTERCEPT = "intercept number"  # -1 for none


class _Plane(NamedTuple):
    easting: float
    northing: float
    elevation: float
    dip: float
    dip_azimuth: float
    is_fitted: bool
    mean_offset: float
    offset_deviation: float
    low: float  # the offsets between which a solid counts as holding the vein
    high: float


class FindIntercepts(Step):
    version = 4
    checks_data = True

    data: ReadData
    vein: Vein
    solid: RegionSource | None

    @property
    def title(self) -> str:
        return "find the intercepts"

    def compute(self, context: Context) -> Result:
        vein, located = self.vein, context.table(self.data, LOCATED)
        drilling, findings = self._drilling(context, located), list(self._unused_sources())
        parts = [channel_pieces(located, name, it, findings) for name, it in vein.channels.items()]
        if drilling and vein.drillholes:
            parts.insert(0, drilled_pieces(located, drilling, vein.drillholes))
        pieces = pa.concat_tables(parts)
        plane, cuts = self._measured(pieces)
        findings += [
            *plane_findings(vein.plane, plane, cuts.points[cuts.is_used]),
            *cuts.findings(),
        ]

        barren = without_bookkeeping(located).select([*"xyz", "hole"]).slice(0, 0)
        are_kept = bool(vein.drillholes and vein.drillholes.without_vein == "zero_thickness")
        if drilling:
            offsets, with_vein = cuts.offset[cuts.is_used], cuts.hole[cuts.fate != "too_far"]
            barren, doubts = barren_holes(drilling, plane, offsets, with_vein, are_kept=are_kept)
            findings += [*doubts, *(self.solid.findings("vein") if self.solid else ())]
        listed = listing(cuts, barren, plane, "zero_thickness" if are_kept else "without_vein")
        joining = Joining(cuts, listed, plane, vein)
        variables, numbers = self.data.variables, joining.of_row
        of_piece = numbers[cuts.of_piece]
        weighting = density_weighting(pieces, variables, np.minimum(of_piece, 0), [None])
        joined = joining.intercepts(variables, weighting.densities)
        leaders = joined["hole"].take(pa.array(numbers, mask=numbers < 0))
        described = self._described(plane, cuts)
        if len(barren):
            slab = Slab(plane, described.low, described.high)
            grades = [it.accumulation for it in self.data.variables.values() if it.accumulation]
            findings += rich_misses(located, barren, slab, joined, grades)
        views = {
            "vein_plane": rows_table(_Plane, [described]),
            "intercepts": with_columns(
                without_bookkeeping(listed),
                {"composite": pa.array(numbers, mask=numbers < 0), "composite_hole": leaders},
            ),
            "vein_balance": rows_table(Balance, joining.balance),
        }
        rows = pieces[LOCATED_ROW].to_numpy()
        # A sample that a wall cuts belongs to the vein if most of it does.
        tops, bottoms = (pieces[it].to_numpy() for it in ("depth_from", "depth_to"))
        whole = (located["depth_to"].to_numpy() - located["depth_from"].to_numpy())[rows]
        is_member = ~(bottoms - tops < whole / 2)
        members = np.full(len(located), -1)
        members[rows[is_member]] = of_piece[is_member]
        core = with_columns(pieces, {INTERCEPT: of_piece})
        core = core.filter(is_in(core, "source", [DRILLHOLES]))
        private = {
            JOINED: joined,
            VEIN_PIECES: core.filter(is_sample(core)),
            VEIN_CORE: core,
            MEMBERS: table_of({INTERCEPT: members}),
        }
        weighting.record(result := Result(views, {}, private, findings + joining.findings))
        return result

    def slab(self, context: Context) -> Slab:
        """The plane again, for a later step."""
        (row,) = (_Plane(**it) for it in context.table(self, "vein_plane").to_pylist())
        return Slab(Plane(row[:3], row.dip, row.dip_azimuth), row.low, row.high)

    def _drilling(self, context: Context, located: pa.Table) -> Drilling | None:
        if self.vein.drillholes is None:
            return None
        definition = self.solid.space if self.solid else str(self.vein.drillholes.where)
        holes = context.table(self.data, "holes")
        return drilling_of(located, holes, self.data.traces(context), definition)

    def _measured(self, pieces: pa.Table) -> tuple[Plane, Cuts]:
        """A fit is made again without the cuts that the first one leaves out."""
        vein = self.vein
        if not len(pieces):
            remedy = "Check the solid, or the condition: codes must match also in letter case."
            raise StudyError(Fault("no sample is in the vein", remedy, path=("vein",)))
        points = middles(pieces)
        for _ in range(1 + vein.plane.fit):
            plane = plane_of(vein.plane, points, vein.max_offset)
            cuts = Cuts(pieces, plane, vein)
            points = cuts.points[cuts.is_used]
            if not len(points):
                reasons = ", ".join(sorted(set(cuts.fate))).replace("_", " ")
                remedy = "Check the plane against min_angle and max_offset."
                message = f"every intercept is left out ({reasons})"
                raise StudyError(Fault(message, remedy, path=("vein", "plane")))
        cuts.refuse_several()
        refuse_unsteady_axes(vein.plane, plane)
        return plane, cuts

    def _described(self, plane: Plane, cuts: Cuts) -> _Plane:
        offsets, halves = cuts.offset[cuts.is_used], cuts.thickness[cuts.is_used] / 2
        low, high = min((offsets - halves).min(), 0), max((offsets + halves).max(), 0)
        if reach := self.vein.max_offset:
            low, high = -reach, reach
        easting, northing, elevation = plane.origin
        return _Plane(
            *(easting, northing, elevation, plane.dip, plane.dip_azimuth, self.vein.plane.fit),
            *(offsets.mean(), offsets.std(), low, high),
        )

    def _unused_sources(self) -> Iterator[Finding]:
        data, vein = self.data.data, self.vein
        unused = [name for name in data.points if name not in vein.channels]
        for name in unused + [DRILLHOLES] * bool(data.drillholes and not vein.drillholes):
            wording = "The vein takes no intercepts from {table}, so no estimate uses it."
            yield Finding("warning", "samples_not_used", wording, {"table": name})


def plan_intercepts(plan: Plan) -> FindIntercepts | None:
    if (vein := plan.spec.vein) is None:
        return None
    mesh = vein.drillholes.solid if vein.drillholes else None
    region = Region.model_validate({"solid": mesh}) if mesh else None
    solid = region_source(plan, region, "vein", "drillholes") if region else None
    # Without the keys that are about blocks, so that changing those repeats no estimate.
    own = vein.model_copy(update={"estimated_by": [], "min_thickness": 0, "dilution": None})
    plan.add(step := FindIntercepts(plan.only(ReadData), own, solid))
    return step
