"""The share of each block that is inside a given shell."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.sections.resources.shells import Shell
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.shares import BlockShares
from studyengine.steps.domains.sources import RegionSource, region_source
from studyengine.steps.plan import Plan
from studyengine.steps.resources.overhang import GuardOverhang
from studyengine.steps.resources.pit import plan_pit
from studyengine.steps.resources.shapes import WASTE, ShapeContents, rows_of
from studyengine.steps.resources.stripping import guard_pit
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, table_of


class FlagShell(Step):
    """By the true share of each row's own remaining rock, whatever `subdivide` is."""

    version = 2

    name: str
    region: RegionSource
    layout: LayOutBlocks
    is_mined_whole: bool  # whether a statement takes all that is inside, as of a stope

    @property
    def title(self) -> str:
        return f"shell {self.name}"

    def compute(self, context: Context) -> Iterator[Result]:
        layout, vein = self.layout, self.layout.regions.vein
        space = layout.regions.placed(context, self.region.space)
        shares = BlockShares(space, layout.ground(context), layout.grid, layout.subdivide)
        read = (*"ijkxyz", "domain") if vein else (*"ijk", "domain", "volume")
        rows = Columns("blocks", dict.fromkeys(read, layout))
        # What is open in plan, such as a level, limits the blocks but outlines no excavation.
        contents = None
        if self.is_mined_whole and not vein and np.isfinite(space.bounds[:, :2]).all():
            contents = ShapeContents(shares, space.bounds, layout, rows.chunks(context))
        is_empty = True
        for blocks in rows.chunks(context):
            inside = contents.shares(blocks) if contents else self._shares(shares, blocks)
            is_empty &= not inside.any()
            yield Result(columns={"blocks": table_of({self.name: inside})})
        findings = list(self.region.findings(self.name))
        if vein:
            centres = coordinates(rows.read(context))
            findings += vein.slab(context).findings(self.name, self.region.space, centres)
        if is_empty:
            wording = "No block is inside the shell {name}."
            findings.append(Finding("warning", "empty_shell", wording, {"name": self.name}))
        yield Result(private={WASTE: contents.waste} if contents else {}, findings=findings)

    def _shares(self, shares: BlockShares, blocks: pa.Table) -> Floats:
        indices, domains = rows_of(blocks, self.layout)
        inside = shares.of_blocks(indices)
        cut = np.flatnonzero((inside > 0) & (inside < 1))
        rock = shares.of_rock(indices[cut])
        place: tuple[Integers, Integers] = np.arange(len(cut)), domains[cut]
        has_rock = rock.remaining[place] > 0
        inside[cut[has_rock]] = rock.inside[place][has_rock] / rock.remaining[place][has_rock]
        return inside


def plan(plan: Plan) -> None:
    spec = plan.spec
    statements = [terms_of(spec, name) for name in spec.statements]
    shapes = {terms.between or terms.inside for terms in statements if terms.is_of_a_shape}

    def flag(name: str, shell: Shell, *path: str) -> None:
        region = region_source(plan, shell, "shells", *path)
        layout = plan.only(LayOutBlocks)
        plan.add(FlagShell(name, region, layout, name in shapes), blocks=[name])
        if name in shapes and not spec.vein:
            guard = GuardOverhang(name, region, layout, spec.review.data_outside_model)
            plan.guard_statements(guard, unless="data_outside_model")

    for name, shell in spec.shells.items():
        if shell.optimal_pit is None:
            flag(name, shell, name)
            continue
        plan.add(pit := plan_pit(plan, name, shell.optimal_pit), blocks=[name])
        if any(name in (terms.inside, terms.outside) for terms in statements):
            guard_pit(plan, name, pit, pit.layout.grid)
    # Two shares of a block do not tell how much of it they have in common.
    for name, terms in {terms.between: terms for terms in statements if terms.between}.items():
        inside, outside = (spec.shells[str(it)] for it in (terms.inside, terms.outside))
        flag(name, Shell(all_of=[inside], none_of=[outside]))
