"""Where the area of a vein's plane goes: to blocks, to the air, or to the stopes."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.blocks.account import Account
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.survey import Survey
from studyengine.steps.step import Result


class AreaAccount(Account):
    """Blocks have no volume until their thickness is estimated."""

    def __init__(self, ground: Ground, grid: Grid, units: int, metres_per_unit: float) -> None:
        super().__init__(ground, grid, units, metres_per_unit)
        self._block = grid.size[0] * grid.size[1] * metres_per_unit**2

    def close(self, blocks: pa.Table, survey: Survey) -> Result:
        result = super().close(blocks, survey)
        sizes = [f"{it}_volume" for it in ("block", "air", "mined", "uncovered", "true", "cut_off")]
        kept = ["domain", "blocks", *sizes, "difference"]
        views = result.rows | {"domain_volumes": result.rows["domain_volumes"].select(kept)}
        result.rows = {
            name.replace("volume", "area"): view.rename_columns(
                [it.replace("volume", "area") for it in view.column_names]
            )
            for name, view in views.items()
        }
        return result

    def _findings(self) -> Iterator[Finding]:
        if area := self._size(self.air.sum()):
            wording = "{area:,.0f} m² of the plane lie above the topography, and were left out."
            yield Finding("note", "above_the_topography", wording, {"area": area})
        if self._uncovered_blocks:
            yield Finding(
                "warning",
                "blocks_beyond_the_topography",
                "The topography does not cover {count:# block|# blocks} of the vein, which may be "
                "air: extend the topography.",
                count=self._uncovered_blocks,
            )
        for name, amount in zip(self._ground.mined_out, self._mined.sum(axis=1), strict=True):
            if amount:
                wording = "{area:,.0f} m² of the vein are mined out by {name}."
                about: dict[str, str | float] = {"name": name, "area": self._size(amount)}
                yield Finding("note", "mined_out", wording, about)
            else:
                wording = (
                    "{name} mines out none of the vein. An outline in the vein's plane goes under "
                    "long_section; a polygon is seen from above."
                )
                yield Finding("warning", "nothing_mined_out", wording, {"name": name})
        if not self._ground.regions.domains:
            wording = "No domain outlines the vein, so it reaches as far as the grid and searches."
            yield Finding("note", "vein_without_outline", wording)


def beyond_the_grid(grid: Grid, intercepts: Floats) -> Iterator[Finding]:
    """A grid that was written in real coordinates misses them all."""
    if count := int(np.sum(grid.numbers(grid.locate(intercepts)) < 0)):
        low, high = intercepts.min(axis=0), intercepts.max(axis=0)
        yield Finding(
            "warning" if count > len(intercepts) / 2 else "note",
            "intercepts_outside_the_grid",
            "{count:# intercept is|# intercepts are} outside the grid. In the plane, intercepts "
            "reach from {left:,.0f} to {right:,.0f} along strike and from {bottom:,.0f} to "
            "{top:,.0f} up the dip.",
            {"left": low[0], "right": high[0], "bottom": low[1], "top": high[1]},
            count=count,
        )
