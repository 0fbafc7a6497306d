"""The blocks that lie in a domain, with the volume that remains and the volume mined."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.columns import GRID_COLUMNS, POSITION_COLUMNS, VEIN_GRID_COLUMNS
from studyengine.steps.blocks.account import Account
from studyengine.steps.blocks.capacity import refuse_too_many_blocks
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.sampled import volume_samples
from studyengine.steps.blocks.subdividing import finer_remedy
from studyengine.steps.blocks.survey import Parts, Survey
from studyengine.steps.domains.regions import Regions
from studyengine.steps.domains.samples import block_regions
from studyengine.steps.domains.sources import RegionSource, region_source
from studyengine.steps.imports.joining import JoinImport
from studyengine.steps.imports.reading import imports_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import axes_of, coordinates, table_of
from studyengine.steps.topography import Topography, topography_of
from studyengine.steps.totals import Totals
from studyengine.steps.veins.areas import AreaAccount, beyond_the_grid
from studyengine.steps.veins.intercepts import JOINED
from studyengine.steps.veins.joining import real_columns

_CLOSE_ENOUGH = 0.02  # of the volume of each domain


class LayOutBlocks(Step):
    version = 3
    is_reviewed = True

    grid: Grid
    regions: Regions
    metres_per_unit: float
    subdivide: list[int] | None
    topography: Topography | None
    mined_out: dict[str, RegionSource]
    dimensions: int

    @property
    def title(self) -> str:
        return "block model"

    def compute(self, context: Context) -> Iterator[Result]:
        ground = self.ground(context)
        survey = Survey(ground, self.grid, self.subdivide)
        kind = AreaAccount if self.regions.vein else Account
        account = kind(ground, self.grid, survey.units, self.metres_per_unit)
        advance, rows = context.progress(survey.window.blocks), Totals("domain", blocks="count(*)")
        for indices, parts in survey.chunks():
            account.add(parts)
            blocks = self._rows(indices, parts, survey.units, ground)
            rows.add(blocks)
            advance(len(indices))
            yield Result({"blocks": blocks})
        if not survey.window.blocks or not len(rows.table):
            if account.air.any():
                raise StudyError(_all_in_the_air())
            raise StudyError(self._misses_the_domains(survey))
        result = account.close(rows.table, survey)
        for name, source in self.mined_out.items():
            result.findings += source.findings(name)
        result.findings += self._vein_findings(context)
        yield result

    def ground(self, context: Context) -> Ground:
        return Ground(
            self.regions,
            self.regions.shapes(context, for_blocks=True),
            self.topography.surface(context) if self.topography else None,
            {name: self.regions.placed(context, it.space) for name, it in self.mined_out.items()},
            self.regions.vein.slab(context).plane if self.regions.vein else None,
            self.dimensions,
        )

    def _vein_findings(self, context: Context) -> Iterator[Finding]:
        if vein := self.regions.vein:
            yield from beyond_the_grid(self.grid, coordinates(context.table(vein, JOINED)))
            centres = self.grid.centres(self.grid.indices(np.arange(self.grid.blocks)))
            for name, source in (*self.regions.sources.items(), *self.mined_out.items()):
                yield from vein.slab(context).findings(name, source.space, centres)

    def _rows(self, indices: Integers, parts: Parts, units: int, ground: Ground) -> pa.Table:
        """One for each block and domain, in that order."""
        centres, domains = self.grid.centres(indices), len(self.regions.names)
        rock = parts.only(~parts.is_air)
        pairs, rows = np.unique(rock.block * domains + rock.domain, return_inverse=True)
        sums = np.bincount(2 * rows + (rock.mined >= 0), rock.amount, 2 * len(pairs))
        shares = sums.reshape(-1, 2).T / units
        blocks, numbers = np.divmod(pairs, domains)
        if ground.plane:
            left, mined = shares * (self.grid.size[0] * self.grid.size[1] * self.metres_per_unit**2)
            sizes = real_columns(ground.plane.real(centres[blocks]))
            sizes |= {"area": left, "mined_area": mined}
        else:
            left, mined = shares * (self.grid.block_volume * self.metres_per_unit**3)
            sizes = {"volume": left, "mined_volume": mined}
        return table_of(
            dict(zip("ijk", indices[blocks].T, strict=True))
            | axes_of(centres[blocks])
            | {"domain": self.regions.named(numbers), **sizes}
        )

    def _misses_the_domains(self, survey: Survey) -> Fault:
        corners, shared = survey.corners, survey.window
        samples = volume_samples(
            survey.ground, self.grid, self.subdivide, np.ones(len(self.regions.names))
        )
        for number, name in enumerate(self.regions.names):
            if survey.remaining[number] or (number in samples and samples[number].blocks):
                message = f"{name} is so thin that it passes between the centres of the blocks"
                remedy = finer_remedy(
                    survey, samples, lambda errors: abs(errors).max() <= _CLOSE_ENOUGH
                )
                return Fault(message, remedy, path=("block_model",))
        if self.regions.vein:
            remedy = (
                "The grid and a 'long_section' are measured from vein.plane.origin, along strike "
                "and up the dip. Solids and a 'polygon' are in real coordinates."
            )
            return Fault("no block is in a domain", remedy, path=("domains",))
        if not self.regions.solids and (shared.blocks or not len(corners)):
            remedy = (
                "Check the grid, and each domain's limits and conditions. Codes must match the "
                "file's, also in letter case."
            )
            return Fault("no block is in a domain", remedy, path=("domains",))
        if solids := self.regions.solids:
            corners = np.concatenate([solid.bounds for solid in solids.values()])
        low, high = (", ".join(f"{v:.0f}" for v in f(corners, axis=0)) for f in (np.min, np.max))
        what = "solids" if solids else "domains"
        remedy = f"The {what} reach from [{low}] to [{high}]. Check origin, size and count."
        remedy += " The grid turns about its origin." * bool(self.grid.rotation)
        return Fault("no block has its centre in a domain", remedy, path=("block_model", "origin"))


def _all_in_the_air() -> Fault:
    remedy = "Check the elevation of block_model.origin, which is the bottom of the grid."
    return Fault("every block is above the topography", remedy, path=("data", "topography"))


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        regions, metres = block_regions(plan), plan.spec.study.metres_per_unit
        refuse_too_many_blocks(plan.spec, model.grid, regions)
        topography = topography_of(plan)
        mined_out = {
            name: region_source(plan, region, "block_model", "mined_out", name)
            for name, region in model.mined_out.items()
        }
        layout = LayOutBlocks(
            model.grid, regions, metres, model.subdivide, topography, mined_out, len(model.count)
        )
        of_vein = [*POSITION_COLUMNS, "domain", *VEIN_GRID_COLUMNS]
        plan.add(layout, blocks=of_vein if plan.spec.vein else GRID_COLUMNS)
        for source in imports_of(plan.steps):
            step = JoinImport(source, plan.columns("blocks", *"ijk"))
            plan.add(step, blocks=source.settings.columns)
