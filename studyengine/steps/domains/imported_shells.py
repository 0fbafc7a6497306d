"""Grade domains whose blocks are imported: a model of them serves only to place the samples."""

from dataclasses import replace

import numpy as np

from studyengine.faults import SpecPath
from studyengine.geostat.geometry.fabric import fabric
from studyengine.spec.sections.volumes.domain_model import DomainModel
from studyengine.spec.sections.volumes.domains import Domain
from studyengine.steps.domains.geology import Geology
from studyengine.steps.domains.logs import ReadLogs
from studyengine.steps.imports.domains import blocks_meeting
from studyengine.steps.imports.reading import ImportBlocks
from studyengine.steps.step import Context, Result

# Its distance limits no block, and is too short to widen the reach between holes.
UNSTATED_MODEL = DomainModel(method="nearest_sample", max_distance=0.001)


class ReadShellLogs(ReadLogs):
    imports: list[ImportBlocks]
    shell: tuple[SpecPath, str]  # the condition on the blocks of the first such domain

    @property
    def title(self) -> str:
        return "read the assays that domains are drawn on"

    def conditions_of(self, domain: Domain) -> dict[str, SpecPath]:
        return domain.conditions

    def compute(self, context: Context) -> Result:
        return Result(private=self.read(context).private)

    def geology(self, context: Context) -> Geology:
        """Unless the spec gives an anisotropy, it is that of the imported blocks."""
        geology, blocks = (
            super().geology(context),
            blocks_meeting(context, *self.shell, self.imports),
        )
        if self.settings.search or not len(blocks.numbers):
            return geology
        spread = np.linspace(0, len(blocks.numbers) - 1, 50_000).astype(np.int64)
        centres = blocks.grid.centres(blocks.grid.indices(blocks.numbers[spread]))
        shape = fabric(blocks.grid, centres, blocks.contains)
        search = replace(geology.model.search, ellipsoid=shape)
        return replace(geology, model=replace(geology.model, search=search))
