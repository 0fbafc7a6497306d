"""Where a statement's ore is, so that a doubt stops it only if its tonnes depend on the answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.spec.sections.resources.terms import Terms, terms_of
from studyengine.steps.blocks.beyond import SIDES
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.domains.sources import RegionSource, region_source
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, floats, positions_in, query
from studyengine.steps.veins.sizes import blocks_by_extent

_INSIDE = -1  # in place of a side of the grid
_MOST_CHECKED = 2_000_000  # blocks that `check` lays out, which it does in memory
_LEAN = 0.25  # of the mean stated grade: any less is taken to be no ore
STATED = "share stated"


class Tally(NamedTuple):
    """Volumes, or a vein's areas. A row for each domain; a column for the blocks along each side
    of the grid, and a last for all blocks."""

    stated: Floats
    whole: Floats
    grade: float  # the mean of the stated blocks

    @property
    def shares(self) -> Floats:
        return np.asarray(self.stated / np.where(self.whole > 0, self.whole, 1))


@dataclass(frozen=True)
class StatedBlocks:
    """A step's field: the blocks that a statement counts at its base cut-off."""

    terms: Terms
    layout: LayOutBlocks
    blocks: Columns
    shell: RegionSource | None
    grade: str | None  # the column that estimates `Ore.variable`

    @property
    def has_assayed_cutoff(self) -> bool:
        return self.grade == self.terms.grades[self.terms.tested].column

    @property
    def is_in_a_pit(self) -> bool:
        return bool(self.terms.inside) and self.shell is None

    def chunks(self, context: Context) -> Iterator[pa.Table]:
        """With the column STATED."""
        for blocks in self.blocks.chunks(context):
            sql = f"SELECT coalesce({self.terms.stated_share}, 0)::DOUBLE FROM blocks"
            yield blocks.append_column(STATED, query(sql, blocks=blocks)[0])

    def tally(self, context: Context) -> Tally:
        names, counts = self.layout.regions.names, self.layout.grid.count
        sums, graded = np.zeros((2, len(names), SIDES + 1)), np.zeros(2)
        for blocks in self.chunks(context):
            domains, volumes = (
                positions_in(blocks["domain"], pa.array(names)),
                floats(blocks, "volume"),
            )
            stated = volumes * floats(blocks, STATED)
            layers = [
                floats(blocks, axis) == index
                for axis, count in zip("ijk", counts, strict=True)
                for index in (0, count - 1)
            ]
            for side, rows in enumerate([*layers, np.full(len(blocks), True)]):
                for total, sizes in zip(sums, (stated, volumes), strict=True):
                    total[:, side] += np.bincount(domains[rows], sizes[rows], len(names))
            if self.grade:
                graded += np.nansum(stated * floats(blocks, self.grade)), stated.sum()
        return Tally(sums[0], sums[1], graded[0] / graded[1] if graded[1] else 0)

    def may_hold(self, points: Floats) -> Mask:
        """Whether each point is within the bounds of the statement's shell."""
        if self.shell is None or self.layout.regions.vein:
            return np.full(len(points), True)
        if not len(box := self.shell.space.bounds):
            return np.full(len(points), False)
        return np.asarray(((points >= box[0]) & (points <= box[1])).all(axis=1))


class Weights(NamedTuple):
    """For each composite, its length of ore and the metal in that."""

    domains: Integers
    length: Floats
    metal: Floats

    def share(self, parts: Floats | Mask) -> float:
        """The greater of the shares of the ore and of its metal in these parts of each."""
        wholes = (self.length, self.metal)
        return max((float(it @ parts / it.sum()) for it in wholes if it.sum() > 0), default=0)


@dataclass(frozen=True)
class Ore:
    """A step's field: which composites stand for a statement's tonnes.

    Where the cut-off is on an assayed grade, they are those that reach it, and nothing need be
    estimated. Otherwise each counts as the blocks near it do.
    """

    statement: str
    composites: Columns
    variable: str | None
    cutoffs: list[float]  # for each domain; infinite where nothing is estimated
    names: list[str]
    stated: StatedBlocks | None

    def weights(self, context: Context, sides: Integers | None = None) -> Weights:
        """`sides` has the side of the grid that each composite is beyond, or -1."""
        composites = self.composites.read(context)
        domains = positions_in(composites["domain"], pa.array(self.names))
        grades = floats(composites, self.variable) if self.variable else np.zeros(len(domains))
        cutoffs = np.append(self.cutoffs, np.inf)[domains]
        is_ore = (grades >= cutoffs).astype(np.float64)
        if self.stated:
            sides = np.full(len(domains), _INSIDE) if sides is None else sides
            tally, may_hold = (
                self.stated.tally(context),
                self.stated.may_hold(coordinates(composites)),
            )
            # Some have no stated blocks to go by: far outside the grid, or in a thin domain.
            is_rich = (grades > tally.grade) & (tally.stated[domains, _INSIDE] > 0)
            is_rich &= not self.stated.is_in_a_pit  # which stops the run if it reaches a side
            least = cutoffs if self.stated.has_assayed_cutoff else _LEAN * tally.grade
            is_missed = (tally.whole[domains, _INSIDE] == 0) & (grades >= least)
            is_ore = tally.shares[domains, sides] * (may_hold | (sides == _INSIDE))
            is_ore = np.maximum(is_ore, (is_rich | is_missed) & may_hold)
            is_ore *= (cutoffs < np.inf) & ~np.isnan(grades)
        lengths = floats(composites, "depth_to") - floats(composites, "depth_from")
        lengths = is_ore * np.where(lengths > 0, lengths, 1)
        return Weights(domains, lengths, lengths * abs(np.nan_to_num(grades)))


class OreGuard(Guard):
    """It weighs a doubt about the layout of the blocks by the ore concerned."""

    ore: Ore
    layout: LayOutBlocks

    @property
    def checks_data(self) -> bool:  # type: ignore[override]
        return self.ore.stated is None and self.layout.grid.blocks <= _MOST_CHECKED


def stakes_of(plan: Plan, name: str) -> tuple[Ore, StatedBlocks]:
    spec, terms = plan.spec, terms_of(plan.spec, name)
    tested = terms.grades[terms.tested]
    grade = next((it for it in (tested, *terms.grades.values()) if it.measures), None)
    shell = None
    if terms.inside and not spec.shells[terms.inside].optimal_pit:
        shell = region_source(plan, spec.shells[terms.inside], "shells", terms.inside)
    blocks = blocks_by_extent(plan, *"ijkxyz", "domain", "volume", "tonnes", *terms.columns)
    stated = StatedBlocks(
        terms, plan.only(LayOutBlocks), blocks, shell, grade.column if grade else None
    )
    estimate = spec.estimates.get(tested.column)
    estimated = estimate.by_domain(spec.domain_names) if estimate else spec.domain_names
    cutoffs = [terms.cutoffs.get(it, 0) if it in estimated else np.inf for it in spec.domain_names]
    variables = [grade.measures] if grade and grade.measures else []
    composites = plan.columns("composites", *"xyz", "domain", "depth_from", "depth_to", *variables)
    is_assayed = (
        grade is tested and not terms.inside and not (estimate and estimate.method == "imported")
    )
    ore = Ore(
        name,
        composites,
        next(iter(variables), None),
        cutoffs,
        spec.domain_names,
        None if is_assayed else stated,
    )
    return ore, stated
