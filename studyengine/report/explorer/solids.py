"""The study's solids and surfaces, made coarse enough to turn smoothly in a browser."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.formats.input_file import file_name
from studyengine.formats.meshes import Mesh, read_mesh
from studyengine.report.drawing.style import GREY, INK, domain_colour
from studyengine.report.names import words
from studyengine.report.study import Study
from studyengine.spec.files import MeshFile
from studyengine.spec.sections.volumes.regions import Region

MOST_SOLIDS = 16
_MOST_TRIANGLES = 20_000  # of each


class Solid(NamedTuple):
    title: str
    colour: str
    source: MeshFile | None  # None for a topography that the run made


def solids(study: Study) -> list[Solid]:
    """A mesh that several regions share is named after the first."""
    found: dict[str, Solid] = {}
    for solid in _named(study):
        found.setdefault(repr(solid.source), solid)
    return list(found.values())


def mesh_of(study: Study, solid: Solid) -> Mesh:
    if solid.source is None:
        vertices = study.arrays("SELECT x, y, z FROM topography_vertices ORDER BY vertex")
        triangles = study.arrays("SELECT a, b, c FROM topography_triangles")
        return coarsened(Mesh(np.column_stack(vertices), np.column_stack(triangles)))
    return coarsened(read_mesh(study.run.named_file(solid.source.file), solid.source))


def coarsened(mesh: Mesh, most: int = _MOST_TRIANGLES) -> Mesh:
    """Vertices in one cell become their mean (Rossignac and Borrel 1993), in ever larger cells."""
    low, extent = mesh.vertices.min(axis=0), np.ptp(mesh.vertices, axis=0)
    coarse, cells = mesh, int(2 * most**0.5)
    while len(coarse.triangles) > most:
        places = ((mesh.vertices - low) / np.where(extent > 0, extent, 1) * cells).astype(np.int64)
        numbers = np.ravel_multi_index(tuple(places.T), (cells + 1,) * 3)
        _, merged, counts = np.unique(numbers, return_inverse=True, return_counts=True)
        vertices = np.column_stack([np.bincount(merged, it) / counts for it in mesh.vertices.T])
        triangles = merged[mesh.triangles]
        triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
        coarse, cells = Mesh(vertices, triangles), int(cells * 0.75)
    return coarse


def _named(study: Study) -> Iterator[Solid]:
    spec = study.spec
    if ground := spec.data.topography:
        yield Solid(
            study.say("Topography"), "#a89f91", ground if isinstance(ground, MeshFile) else None
        )
    if spec.vein and spec.vein.drillholes and spec.vein.drillholes.solid:
        yield Solid(study.say("Vein"), domain_colour(0), spec.vein.drillholes.solid)
    for number, (name, domain) in enumerate(spec.domains.items()):
        yield from _of_region(study.names.domain(name), domain_colour(number), domain)
    for name, shell in spec.shells.items():
        yield from _of_region(words(name), GREY, shell)
    for name, void in (spec.block_model.mined_out if spec.block_model else {}).items():
        yield from _of_region(words(name), INK, void)


def _of_region(title: str, colour: str, region: Region) -> Iterator[Solid]:
    """A mesh takes the region's name only if it is the whole region."""
    for _, part in region.parts():
        for _, source in part:
            if isinstance(source, MeshFile):
                parts = [source.part] if isinstance(source.part, str) else source.part or []
                own = " · ".join([file_name(source.file), *parts])
                yield Solid(title if region.given == ["solid"] else own, colour, source)
