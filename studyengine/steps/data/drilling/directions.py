"""Stops for holes that go where no hole does: into the air, level among steep ones, or zigzag."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.spec.sections.samples.screening import Checks
from studyengine.steps.data.drilling.sites import STEEP, UPWARD, Sites
from studyengine.steps.data.reading import ReadData
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context
from studyengine.steps.tables import floats
from studyengine.steps.topography import Topography, TriangulateGround
from studyengine.wording import counted

_NEARLY_ALL = 0.9
_UNDERGROUND_SHARE = 0.25  # of flat holes, which no campaign from the surface has
_KINK, _KINK_PER_METRE = 40, 0.6  # degrees: twice the rate of directional drilling
_OPPOSITE = {"negative_down": "positive_down", "positive_down": "negative_down"}


class CheckDirections(Guard):
    """What can only be a mistake stops every study, and what is probably one stops a statement."""

    doubts_places = True

    data: ReadData
    limits: Checks
    topography: Topography | None  # only one that is independent of the collars
    has_statement: bool

    @property
    def title(self) -> str:
        return "check the holes' directions"

    def stops(self, context: Context) -> Iterator[Fault]:
        sites = Sites.read(context, self.data, self.limits.confirmed)
        ground = self.topography.surface(context) if self.topography else None
        is_open = (sites.depths > 0) & ~sites.is_confirmed
        upside_down = self._upside_down(sites, ground, is_open)
        if upside_down.any():
            yield self._upside_down_fault(sites, upside_down)
        if self.has_statement:
            is_open &= (floats(sites.holes, "sampled_length") > 0) & ~upside_down
            yield from self._doubts(sites, is_open)
            if ground:
                yield from self._other_datum(context, sites, ground)

    def _upside_down(self, sites: Sites, ground: Surface | None, is_open: Mask) -> Mask:
        traces, rising = sites.traces, is_open & (sites.first_dips >= UPWARD) & ~sites.is_declared
        plain = (
            is_open
            & _of_holes(sites, traces.inclinations >= STEEP)
            & _of_holes(sites, traces.inclinations <= -STEEP)
        )
        if ground and rising.any():
            middles = traces.positions(np.arange(len(rising)), sites.depths / 2)
            limit = self.limits.collar_to_topography_metres
            # Of a collar that is itself in the air, or off the edge, the ground tells nothing.
            is_told = self._heights(sites.collars, ground) <= limit
            plain |= rising & is_told & (self._heights(middles, ground) > limit)
            rising &= ~is_told
        if np.mean(sites.first_dips >= UPWARD) < _NEARLY_ALL:
            rising &= (sites.first_dips >= STEEP) & (
                np.mean(abs(sites.first_dips) < STEEP) < _UNDERGROUND_SHARE
            )
        if rising.any():
            rising &= ~sites.is_underground & ~sites.is_low
        is_rule = rising.sum() > np.clip(len(rising) / 2, 1, 2)
        return np.asarray(plain | (rising & (is_rule or self.has_statement)))

    def _upside_down_fault(self, sites: Sites, holes: Mask) -> Fault:
        assert self.data.data.drillholes
        dip = _OPPOSITE[self.data.data.drillholes.dip]
        if (sites.traces.inclinations[sites.is_surveyed] < 0).any():
            dip = "always_down"
        way_on = f"If they start underground, say so {sites.declaring(holes)}"
        if (holes & (sites.first_dips < UPWARD)).any():
            way_on = f"If they really turn upward, say so {sites.confirming(holes)}"
        return sites.fault(
            holes,
            f"{self._stake(sites, holes)} would go upward, upside down by the sign of the dip",
            f"If every hole goes down, say so under data.drillholes:  dip: {dip}\n  {way_on}",
        )

    def _doubts(self, sites: Sites, is_open: Mask) -> Iterator[Fault]:
        traces = sites.traces
        blank = is_open & _of_holes(sites, (traces.inclinations == 0) & (traces.azimuths == 0))
        blank &= np.mean(abs(sites.first_dips) >= STEEP) >= 1 - _UNDERGROUND_SHARE
        if blank.any() and (blank := blank & ~sites.is_underground).any():
            yield sites.fault(
                blank,
                f"{self._stake(sites, blank)} would run level to the north among steep holes, by a "
                f"dip and an azimuth of 0 that may stand for blanks",
                f"Give the directions, or exclude those surveys. If they are right, say so "
                f"{sites.confirming(blank)}",
            )
        metres = np.diff(traces.depths, prepend=0) * self.data.metres_per_unit
        rate = max(_KINK_PER_METRE, self.limits.dogleg / 30)
        kinks = traces.doglegs > np.maximum(max(_KINK, self.limits.dogleg), rate * metres)
        kinks &= (is_open & ~blank)[traces.holes]
        if (kinked := _of_holes(sites, kinks)).any():
            first = int(kinks.argmax())
            yield sites.fault(
                kinked,
                f"{self._stake(sites, kinked)} would turn more sharply than rods can, the first by "
                f"{traces.doglegs[first]:.0f}° at the depth {traces.depths[first]:g}",
                f"Correct or exclude those surveys. If they are right, as along a channel, say so "
                f"{sites.confirming(kinked)}",
            )

    def _other_datum(self, context: Context, sites: Sites, ground: Surface) -> Iterator[Fault]:
        heights = self._heights(sites.collars, ground)
        tested = ~np.isnan(heights) & ~sites.is_declared & ~sites.is_confirmed
        if isinstance(self.topography, TriangulateGround):
            tested &= self.topography.was_surveyed_at(context, sites.collars)
        heights, limit = heights[tested], self.limits.collar_to_topography_metres
        if len(heights) < 3 or abs(usual := float(np.median(heights))) <= 2 * limit:
            return
        # Collars under the ground are those of a mine, unless they follow its relief.
        is_mine = usual < 0 and np.std(heights) >= np.std(sites.metres[tested, 2]) / 2
        if (count := np.sum(np.sign(usual) * heights > limit)) >= _NEARLY_ALL * len(
            heights
        ) and not is_mine:
            yield Fault(
                f"{count:,} of {len(heights):,} collars lie about {abs(usual):,.0f} m "
                f"{'above' if usual > 0 else 'below'} the topography, so that much rock would be "
                f"{'taken for air' if usual > 0 else 'added over them'}",
                "Give both in one datum and unit. If the ground has changed since the drilling, "
                f"say so under data:  checks: "
                f"{{collar_to_topography_metres: {np.ceil(abs(heights).max()):.0f}}}",
                path=("data", "topography"),
            )

    def _heights(self, points: Floats, ground: Surface) -> Floats:
        return np.asarray((points[:, 2] - ground.elevation(points)) * self.data.metres_per_unit)

    def _stake(self, sites: Sites, holes: Mask) -> str:
        metres = sites.depths[holes].sum() * self.data.metres_per_unit
        return f"{counted(int(holes.sum()), 'hole')} of {len(holes):,}, with {metres:,.0f} m,"


def _of_holes(sites: Sites, stations: Mask) -> Mask:
    """The holes that have any of these stations."""
    return np.bincount(sites.traces.holes[stations], minlength=len(sites.names)) > 0
