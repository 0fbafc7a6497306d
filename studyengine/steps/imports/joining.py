"""Imported columns, set beside the blocks that lie in a domain."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.steps.imports.reading import ImportBlocks, positions_among
from studyengine.steps.step import Columns, Context, Result, Step


class JoinImport(Step):
    source: ImportBlocks
    blocks: Columns

    @property
    def title(self) -> str:
        return f"add {self.source.name} to the blocks"

    def compute(self, context: Context) -> Result:
        blocks, rows = self.blocks.read(context), self.source.numbers(context)
        numbers = self.source.grid.numbers(np.column_stack([blocks[key] for key in "ijk"]))
        distinct = np.unique(numbers)  # a block that domains share has a row for each
        joined = int(np.sum(positions_among(distinct, rows) >= 0))
        return Result(
            columns={"blocks": pa.table(self.source.columns(context, numbers))},
            findings=list(self._findings(len(distinct), len(rows), joined)),
        )

    def _findings(self, blocks: int, rows: int, joined: int) -> Iterator[Finding]:
        file = self.source.file.name
        # Where every block is in a domain, reading the file has said this already.
        if blocks < self.source.grid.blocks and (count := blocks - joined):
            wording = "There is no row for {count:# block|# blocks} within the domains."
            yield Finding("warning", "blocks_without_a_row", wording, file=file, count=count)
        if count := rows - joined:
            wording = (
                "{count:# imported block is|# imported blocks are} in no domain or above the "
                "topography, and left out."
            )
            yield Finding("note", "blocks_in_no_domain", wording, file=file, count=count)
