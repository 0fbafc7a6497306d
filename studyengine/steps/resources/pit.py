"""The optimal pit over the whole grid, waste included."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.mining.pit import optimal_pit, slope_pattern
from studyengine.spec.sections.resources.grades import return_column
from studyengine.spec.sections.resources.shells import OptimalPit
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.plan import Plan
from studyengine.steps.resources.shapes import WASTE
from studyengine.steps.resources.stripping import BEYOND, unpaid_stripping
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    axes_of,
    coordinates,
    floats,
    is_in,
    positions_in,
    rows_table,
    table_of,
)


class _Summary(NamedTuple):
    shell: str
    blocks: int
    tonnes: float
    processed_tonnes: float
    value: float
    floor: float | None
    unpaid_tonnes: float


class FindPit(Step):
    version = 2
    is_reviewed = True

    name: str
    settings: OptimalPit
    mining_cost: float
    processing_costs: dict[str, float]  # by domain
    layout: LayOutBlocks
    blocks: Columns

    @property
    def title(self) -> str:
        return f"optimal pit {self.name}"

    def compute(self, context: Context) -> Result:
        grid, blocks, ground = (
            self.layout.grid,
            self.blocks.read(context),
            self.layout.ground(context),
        )
        cells = grid.numbers(grid.locate(coordinates(blocks)))
        indices = grid.indices(np.arange(grid.blocks))
        centres = grid.centres(indices)

        def by_cell(values: Floats) -> Floats:
            return np.bincount(cells, values, grid.blocks).astype(np.float64)

        volumes, density = floats(blocks, "volume"), self.settings.waste_density
        tonnes = floats(blocks, "tonnes")
        per_tonne = self._margins(blocks)
        if count := int(np.sum(np.isnan(tonnes) & (per_tonne > 0) & (volumes > 0))):
            message = f"{count:,} blocks that could pay for the pit '{self.name}' have no density"
            remedy = "The pit would avoid them. Give them one, as in coalesce(sg, 2.7)."
            raise StudyError(Fault(message, remedy, path=("block_model", "density")))
        margins = np.nan_to_num(tonnes) * per_tonne
        in_domains = by_cell(volumes + floats(blocks, "mined_volume"))
        waste = np.maximum(self._rock_volumes(ground, centres) - in_domains, 0) * density
        rock = by_cell(np.where(np.isnan(tonnes), volumes * density, tonnes)) + waste
        values = by_cell(margins) - self.mining_cost * rock

        pattern = slope_pattern(grid.size, self.settings.slope, grid.count)
        pit = optimal_pit(values.reshape(grid.count, order="F"), pattern).ravel(order="F")
        dug = pit & (rock > 0)
        # Blocks are numbered from the bottom, so a column's first is its lowest.
        lowest = np.flatnonzero(dug)[np.unique(indices[dug, :2], axis=0, return_index=True)[1]]
        floors = centres[lowest] - (0, 0, grid.size[2] / 2)
        unpaid = unpaid_stripping(
            grid,
            dug.reshape(grid.count, order="F"),
            self.settings.slope,
            partial(self._elevations, ground),
        )
        summary = _Summary(
            self.name,
            dug.sum(),
            rock[pit].sum(),
            tonnes[pit[cells] & (margins > 0)].sum(),
            values[pit].sum(),
            floors[:, 2].min() if len(floors) else None,
            unpaid.volume * self.layout.metres_per_unit**3 * density,
        )
        has_waste = pit & (waste > 0)
        places = dict(zip("ij", indices[lowest, :2].T, strict=True)) | axes_of(floors)
        return Result(
            {
                "pits": rows_table(_Summary, [summary]),
                "pit_floors": table_of({"shell": self.name, **places}),
            },
            {"blocks": table_of({self.name: pit[cells].astype(np.float64)})},
            {
                BEYOND: table_of(dict(zip("ijk", unpaid.blocks.T, strict=True))),
                WASTE: table_of(
                    axes_of(centres[has_waste]) | {"volume": waste[has_waste] / density}
                ),
            },
            list(self._findings(ground, centres[dug], summary)),
        )

    def _margins(self, blocks: pa.Table) -> Floats:
        """Per tonne, what processing earns over dumping: nothing where it would lose."""
        settings = self.settings
        domains = positions_in(blocks["domain"], pa.array(list(self.processing_costs)))
        costs = np.array(list(self.processing_costs.values()))[domains]
        returns = settings.revenue_factor * floats(blocks, return_column(settings.economics))
        earns = is_in(blocks, settings.categorization, settings.categories)
        return np.where(earns, np.fmax(returns - costs, 0), 0)

    def _rock_volumes(self, ground: Ground, centres: Floats) -> Floats:
        """Of each cell, in m3: what is under the topography, and is not mined out."""
        grid, shares = self.layout.grid, np.ones(len(centres))
        if ground.topography:
            columns = centres[: grid.count[0] * grid.count[1]]
            depths = np.tile(ground.topography.elevation(columns), grid.count[2]) - centres[:, 2]
            shares = np.nan_to_num(np.clip(depths / grid.size[2] + 0.5, 0, 1), nan=1)
        levels = grid.offsets((1, 1, (self.layout.subdivide or [1])[-1]))
        rock = np.flatnonzero(shares)
        for level in levels if ground.mined_out else ():
            mined = [space.contains(centres[rock] + level) for space in ground.mined_out.values()]
            shares[rock] -= np.any(mined, axis=0) / len(levels)
        return shares * grid.block_volume * self.layout.metres_per_unit**3

    def _elevations(self, ground: Ground, points: Floats) -> Floats:
        """Of the surface. Without a topography, that is the top of the grid."""
        if ground.topography is None:
            return np.full(len(points), self.layout.grid.bounds[1, 2])
        elevations = ground.topography.elevation(points)
        if (beyond := np.isnan(elevations)).any():
            elevations[beyond] = ground.topography.elevation_of_edge(points[beyond])
        return elevations

    def _findings(self, ground: Ground, centres: Floats, summary: _Summary) -> Iterator[Finding]:
        about: dict[str, str | float] = {"name": self.name}
        kind = "pit_beyond_the_grid"
        if not len(centres):
            yield Finding("warning", "empty_shell", "No pit {name} pays for itself.", about)
            return
        if summary.unpaid_tonnes:
            wording = (
                "The walls of the pit {name} need {share:.1%} more rock stripped, beyond the grid, "
                "which was not paid for."
            )
            share = summary.unpaid_tonnes / summary.tonnes
            yield Finding("warning", kind, wording, about | {"share": share})
        if ground.topography is None:
            wording = "There is no topography, so the pit {name} starts at the top of the grid."
            yield Finding("warning", kind, wording, about)
        elif np.isnan(ground.topography.elevation(centres)).any():
            wording = (
                "The pit {name} passes the edge of the topography, where the grid is all rock."
            )
            yield Finding("warning", kind, wording, about)


def plan_pit(plan: Plan, name: str, settings: OptimalPit) -> FindPit:
    economics, domains = plan.spec.economics[settings.economics], plan.spec.domain_names
    own = settings.categorization, return_column(settings.economics)
    return FindPit(
        name,
        settings,
        economics.cost([settings.mining_cost], domains[0]),
        {domain: economics.cost(settings.processing_costs, domain) for domain in domains},
        plan.only(LayOutBlocks),
        plan.columns("blocks", *"xyz", "domain", "volume", "mined_volume", "tonnes", *own),
    )
