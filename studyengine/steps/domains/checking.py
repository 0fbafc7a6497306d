"""Checks of the domains on the grid: the edges of surfaces, and a model against its logs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.classes import WASTE
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.hull import beyond_hull
from studyengine.steps.domains.geology import Geology
from studyengine.steps.domains.logs import LOGS
from studyengine.steps.domains.regions import Regions, Shapes
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, rows_table
from studyengine.steps.topography import Topography

_MOST_BLOCKS = 100_000  # beyond which shares are taken from blocks drawn at random
_FOLDS = 10
_LEAST_HONOURED = 0.8  # the share of a domain's logs that its blocks should hold
_MOST_BIAS = 0.1  # of a domain's volume, against the nearest sample's


class _Flagging(NamedTuple):
    test: str
    logged: str | None
    modelled: str | None
    length: float


class _Proportion(NamedTuple):
    """Shares of the grid."""

    domain: str
    modelled: float
    nearest_sample: float  # the logs' own share, declustered
    extrapolated: float  # modelled, and outside the convex hull of the logs


class CheckEdges(Step):
    grid: Grid
    regions: Regions

    @property
    def title(self) -> str:
        return "check the edges of surfaces"

    def compute(self, context: Context) -> Result:
        return Result(findings=[*self.regions.edge_findings(_centres(self.grid), of_blocks=True)])


class CheckDomainModel(Step):
    version = 4

    grid: Grid
    regions: Regions
    topography: Topography | None
    on_grade: list[str]  # the domains that are drawn on it

    @property
    def title(self) -> str:
        return "check the domain model"

    def compute(self, context: Context) -> Result:
        regions = self.regions
        assert regions.logs
        geology, shapes = regions.geology(context), regions.shapes(context, for_blocks=True)
        logs = context.table(regions.logs, LOGS)
        logs = logs.filter(self.grid.numbers(self.grid.locate(coordinates(logs))) >= 0)
        points, lengths = coordinates(logs), floats(logs, "length")
        logged = regions.assign(points, shapes, geology.known_of(logs["class"].to_numpy()))
        left_out = _without_own_hole(geology, points, logs["hole"].to_numpy())
        tests = {
            "blocks": regions.assign(self.grid.centres(self.grid.locate(points)), shapes, {}),
            "holes_left_out": regions.assign(points, shapes, geology.known_of(left_out)),
        }
        flagging = [row for it in tests.items() for row in self._crossed(*it, logged, lengths)]
        centres = self._in_the_ground(context)
        modelled = regions.assign(centres, shapes, {})
        proportions = list(self._proportions(geology, shapes, centres, modelled))
        findings = [*self._unhonoured(flagging), *_biased(proportions)]
        views = {
            "domain_back_flagging": rows_table(_Flagging, flagging),
            "domain_proportions": rows_table(_Proportion, proportions),
        }
        return Result(views, findings=findings)

    def _crossed(
        self, test: str, modelled: Integers, logged: Integers, lengths: Floats
    ) -> Iterator[_Flagging]:
        names = [*self.regions.names, None]
        totals = np.zeros((len(names), len(names)))
        np.add.at(totals, (logged, modelled), lengths)
        for row, column in np.argwhere(totals):
            yield _Flagging(test, names[row], names[column], totals[row, column])

    def _in_the_ground(self, context: Context) -> Floats:
        centres = _centres(self.grid)
        if self.topography is None:
            return centres
        return centres[~(centres[:, 2] >= self.topography.surface(context).elevation(centres))]

    def _proportions(
        self, geology: Geology, shapes: Shapes, centres: Floats, modelled: Integers
    ) -> Iterator[_Proportion]:
        classes = replace(geology.model, method="nearest_sample").classify(centres)
        nearest = self.regions.assign(centres, shapes, geology.known_of(classes))
        axes = slice(3 if geology.model.points[:, 2].any() else 2)
        for number, name in enumerate(self.regions.names):
            own = centres[modelled == number]
            beyond = beyond_hull(geology.model.points[:, axes], own[:, axes])
            counts = np.array([len(own), np.sum(nearest == number), beyond.sum()])
            yield _Proportion(name, *(counts / min(self.grid.blocks, _MOST_BLOCKS)))

    def _unhonoured(self, flagging: list[_Flagging]) -> Iterator[Finding]:
        for name, domain in self.regions.domains.items():
            own = {it.modelled: it.length for it in flagging if it[:2] == ("blocks", name)}
            if (
                domain.logged
                and own
                and (share := own.get(name, 0) / sum(own.values())) < _LEAST_HONOURED
            ):
                wording = (
                    "Only {kept:.0%} of what meets the rule of {domain} lies in blocks of that "
                    "domain. The rest is too scattered or too thin for the domain model."
                    if name in self.on_grade
                    else "Only {kept:.0%} of what was logged as {domain} lies in blocks of that "
                    "domain. It may be too thin for the blocks, or for the domain model."
                )
                kept = min(share, _LEAST_HONOURED - 0.01)  # not to be rounded up to the limit
                yield Finding(
                    "warning", "logs_not_honoured", wording, {"domain": name, "kept": kept}
                )


def _biased(proportions: list[_Proportion]) -> Iterator[Finding]:
    for name, modelled, nearest, _ in proportions:
        if nearest and abs(modelled / nearest - 1) > _MOST_BIAS:
            wording = (
                "The modelled volume of {domain} is {ratio:.0%} of that by the nearest sample."
            )
            about: dict[str, str | float] = {"domain": name, "ratio": modelled / nearest}
            yield Finding("warning", "domain_proportion", wording, about)


def _without_own_hole(geology: Geology, points: Floats, holes: Integers) -> Integers:
    """Built anew for each group of holes, since a signed distance tells of the holes nearby."""
    classes = np.full(len(points), WASTE)
    for fold in np.unique(holes % _FOLDS):
        own = holes % _FOLDS == fold
        classes[own] = geology.from_only(geology.model.holes % _FOLDS != fold).classify(points[own])
    return classes


def _centres(grid: Grid) -> Floats:
    if grid.blocks <= _MOST_BLOCKS:
        return grid.centres(grid.indices(np.arange(grid.blocks)))
    return grid.centres(np.random.default_rng(0).integers(0, grid.count, (_MOST_BLOCKS, 3)))
