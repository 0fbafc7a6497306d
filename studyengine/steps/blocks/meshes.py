"""The stops for meshes and outlines that may not mean what they would be read as."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.files import MeshFile
from studyengine.spec.sections.assumptions import assuming
from studyengine.spec.sections.volumes.regions import SurfaceFile
from studyengine.spec.yaml_writing import flow
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.domains.sources import RegionSource, region_source
from studyengine.steps.domains.spaces import SurfaceSide
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.veins.intercepts import FindIntercepts
from studyengine.wording import counted

_MOST_HIDDEN = 0.05  # of a surface's area in plan


class GuardInnerShells(Guard):
    """A shell within another may be a pillar or a horse of waste, or a second body of the kind."""

    sources: list[RegionSource]
    metres_per_unit: float

    @property
    def title(self) -> str:
        return "inner shells of solids"

    def stops(self, context: Context) -> Iterator[Fault]:
        for source in self.sources:
            for path, given, volumes in source.doubtful_voids():
                yield Fault(
                    f"{given.file} has {counted(len(volumes), 'shell')} of "
                    f"{volumes.sum() * self.metres_per_unit**3:,.0f} m³ within another, and "
                    "nothing tells whether that is part of the solid or a void in it",
                    f"If it is part of it, in place of the present solid write:  "
                    f"{_line(given, 'united')}\n"
                    f"  For a void, such as a pillar or waste within ore:  {_line(given, 'voids')}",
                    path=path,
                )


def _line(given: MeshFile, inner_shells: str) -> str:
    return f"solid: {flow(given.model_dump(exclude_none=True) | {'inner_shells': inner_shells})}"


class GuardFolds(Guard):
    """Only the top of a surface counts. That is what `below` a closed mesh is meant to say."""

    sources: list[RegionSource]

    @property
    def title(self) -> str:
        return "folded surfaces"

    def stops(self, context: Context) -> Iterator[Fault]:
        shapes = (shape for source in self.sources for shape in source.space.shapes)
        for side in (shape for shape in shapes if isinstance(shape, SurfaceSide)):
            share, is_closed = side.surface.hidden_share, side.surface.is_closed
            if share > _MOST_HIDDEN and (side.above or not is_closed):
                remedy = "Give each surface of the file by itself, or close it into a 'solid'."
                if is_closed:
                    remedy = f"It is closed. For what is inside it write:  solid: {side.file}"
                yield Fault(
                    f"{share:.0%} of {side.file} lies under itself, and only its top would count",
                    f"{remedy}\n  {assuming('solid_volume')}",
                    path=side.path,
                )


class GuardFarWorkings(Guard):
    """Workings in other coordinates would leave mined rock in the statement."""

    sources: list[RegionSource]
    grid: Grid
    vein: FindIntercepts | None
    metres_per_unit: float

    @property
    def title(self) -> str:
        return "places of the workings"

    def stops(self, context: Context) -> Iterator[Fault]:
        grid = self.vein.slab(context).plane.real_grid(self.grid) if self.vein else self.grid
        low, high = grid.bounds
        for source in self.sources:
            is_real = not any(part.long_section for _, part in source.region.parts())
            if not (is_real and source.files and len(box := source.space.bounds)):
                continue
            if (gap := np.maximum(box[0] - high, low - box[1]).max()) > (high - low).max():
                remedy = "Give it in the study's coordinates, or remove it if it is elsewhere."
                if self.vein:
                    remedy += " An outline in the vein's plane goes under long_section."
                message = (
                    f"it lies {gap * self.metres_per_unit:,.0f} m from the grid, and mines nothing"
                )
                yield Fault(message, remedy, path=source.path)


def plan_meshes(plan: Plan) -> None:
    spec = plan.spec
    if not spec.statements:
        return
    layout = plan.only(LayOutBlocks)
    mined = list(layout.mined_out.values())
    stated = {
        name for it in spec.statements.values() for name in (it.shell, it.shape, it.excluding)
    }
    shells = [
        region_source(plan, shell, "shells", name)
        for name, shell in spec.shells.items()
        if name in stated and shell.files
    ]
    if mined:
        plan.add(
            GuardFarWorkings(mined, layout.grid, layout.regions.vein, spec.study.metres_per_unit)
        )
    sources = (*layout.regions.sources.values(), *mined, *shells)
    if solids := [source for source in sources if _has_a_solid(source)]:
        plan.add(GuardInnerShells(solids, spec.study.metres_per_unit))
    if sided := [source for source in sources if _has_a_surface(source)]:
        plan.guard_statements(GuardFolds(sided), unless="solid_volume")


def _has_a_solid(source: RegionSource) -> bool:
    return any(part.solid for _, part in source.region.parts())


def _has_a_surface(source: RegionSource) -> bool:
    sides = (side for _, part in source.region.parts() for side in (part.above, part.below))
    return any(isinstance(side, SurfaceFile) for side in sides)
