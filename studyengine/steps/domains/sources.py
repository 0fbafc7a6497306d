"""Where a step gets the space of a region: a domain, or any other that the spec describes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studyengine.faults import Fault, SpecPath, StudyError
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile, file_name
from studyengine.formats.meshes import Mesh, read_mesh
from studyengine.formats.polygons import read_polygons
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.shapes.polygon import Polygon, area, self_crossing
from studyengine.geostat.geometry.shapes.sides import Level
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.spec.files import MeshFile
from studyengine.spec.sections.volumes.regions import PolygonFile, Region, SolidFile, SurfaceFile
from studyengine.steps.domains.spaces import Shape, Space, SurfaceSide
from studyengine.steps.plan import Plan

MOST_OPEN = 0.02  # the share of a solid's surface that may be missing
_MOST_INVERTED = 0.02  # the share of it that may be inside out
_MOST_HIDDEN = 0.001  # the share of a surface that may lie under itself without a warning

# The shapes for the keys that a kind of region adds, given one of its parts and that part's path.
Further = Callable[[Region, SpecPath], Sequence[Shape]]


class LongSection(Polygon):
    """A polygon in a vein's plane."""


@dataclass(frozen=True)
class RegionSource:
    """A step's field. `space` has `contains(points)`, `bounds` and `crossings(traces, ends)`."""

    region: Region
    files: dict[str, InputFile]
    path: SpecPath

    @cached_property
    def space(self) -> Space:
        return self.space_with(lambda region, path: ())

    def space_with(self, further: Further) -> Space:
        def build(region: Region, path: SpecPath) -> Space:
            parts = [self._read[(*path, key)][0] for key in _shape_keys(region)]
            parts += further(region, path)
            for join in ("all_of", "any_of", "none_of"):
                if members := getattr(region, join):
                    built = [build(it, (*path, join, n)) for n, it in enumerate(members)]
                    parts.append(Space(join, built))
            return Space("all_of", parts)

        return build(self.region, self.path)

    def findings(self, name: str) -> Iterator[Finding]:
        """Doubts about its files. `name` is what the spec calls the region."""
        for shape, file in self._read.values():
            yield from _doubts(shape, {"domain": name}, file)

    def edge_findings(self, name: str, points: Floats, *, of_blocks: bool) -> Iterator[Finding]:
        """How many of the samples, or what share of the blocks, `beyond_edge` applies to."""
        for side, _ in self._read.values():
            if not (isinstance(side, SurfaceSide) and side.is_settled):
                continue
            if count := int(side.is_beyond(points).sum()):
                about: dict[str, str | float] = {
                    "domain": name,
                    "surface": file_name(side.file),
                    "rule": side.beyond_edge,
                    "share": max(count / len(points), 0.001),
                }
                yield Finding(
                    "note",
                    "beyond_a_surface",
                    "About {share:.1%} of the grid is beyond the edge of {surface}, where "
                    "{domain} follows beyond_edge: {rule}."
                    if of_blocks
                    else "{count:# sample is|# samples are} beyond the edge of {surface}, "
                    "where {domain} follows beyond_edge: {rule}.",
                    about,
                    side.file,
                    count=1 if of_blocks else count,
                )

    def doubtful_voids(self) -> Iterator[tuple[SpecPath, SolidFile, Floats]]:
        """The volumes of inner shells that neither the spec nor their winding shows to be voids."""
        for path, region in self.region.parts(self.path):
            if region.solid and not region.solid.inner_shells:
                solid, _ = self._read[(*path, "solid")]
                assert isinstance(solid, Solid)
                if len(solid.doubtful_cavities):
                    yield (*path, "solid"), region.solid, solid.doubtful_cavities

    @cached_property
    def _read(self) -> dict[SpecPath, tuple[Shape, str | None]]:
        """Each plain shape and its file, by the path of its key."""
        read = {}
        for path, region in self.region.parts(self.path):
            for key in _shape_keys(region):
                given = getattr(region, key)
                read[(*path, key)] = self._shape(given, (*path, key)), getattr(given, "file", None)
        return read

    def _shape(self, given: object, path: SpecPath) -> Shape:
        above = path[-1] == "above"
        if isinstance(given, float):
            return Level(given, above)
        if isinstance(given, PolygonFile):
            named = read_polygons(self.files[given.file], given)
            parts = [number for number, rings in enumerate(named) for _ in rings]
            return checked_polygon([ring for rings in named for ring in rings], path, parts)
        if not isinstance(given, MeshFile):
            return checked_polygon([np.array(given, dtype=np.float64)], path)
        mesh = read_mesh(self.files[given.file], given)
        if isinstance(given, SurfaceFile):
            surface, rule = Surface(mesh.vertices, mesh.triangles), given.beyond_edge
            # Without a rule its bounds are endless, so that no place beyond it goes untested.
            return SurfaceSide(surface, above, rule or "inside", given.file, path, bool(rule))
        assert isinstance(given, SolidFile)
        return _checked_solid(mesh, given, path)


def region_source(plan: Plan, region: Region, *path: str | int) -> RegionSource:
    """`path` is where the spec has the region, for faults to point at."""
    return RegionSource(region, plan.files(region.files), path)


def _shape_keys(region: Region) -> list[str]:
    """Those that decide most and cost least come first."""
    return [
        key for key in ("long_section", "polygon", "solid", "above", "below") if key in region.given
    ]


def _checked_solid(mesh: Mesh, given: SolidFile, path: SpecPath) -> Solid:
    has_cavities = given.inner_shells != "united"
    solid = Solid(mesh.vertices, mesh.triangles, mesh.parts, has_cavities=has_cavities)
    if solid.open_share > MOST_OPEN:
        message = f"{given.file} is not closed: {solid.open_edges:,} open edges"
        remedy = (
            "A solid must enclose a volume. Close it, and export it again. "
            "For a surface, write 'above' or 'below' in place of 'solid'."
        )
        raise StudyError(Fault(message, remedy, path=path))
    share, (x, y, z) = solid.inverted
    if share > _MOST_INVERTED:
        message = (
            f"{given.file} cuts through itself, and {share:.0%} of its surface is inside out, as "
            f"at ({x:.1f}, {y:.1f}, {z:.1f})"
        )
        remedy = (
            "Its walls cross, so nothing tells whether what lies between them is inside. Untwist "
            "it or end it where they meet, and export it again."
        )
        raise StudyError(Fault(message, remedy, path=path))
    return solid


def checked_polygon(rings: list[Floats], path: SpecPath, parts: list[int] | None = None) -> Polygon:
    for ring in rings:
        if (place := self_crossing(ring)) is not None:
            message = f"the polygon crosses itself at ({place[0]:.1f}, {place[1]:.1f})"
            remedy = "List its vertices in order around it. Tell several polygons apart by 'name'."
            raise StudyError(Fault(message, remedy, path=path))
        if not area(ring) > 0:
            message = f"the polygon that starts at ({ring[0, 0]:.1f}, {ring[0, 1]:.1f}) has no area"
            raise StudyError(Fault(message, "It needs three vertices not in line.", path=path))
    return (LongSection if path[-1] == "long_section" else Polygon)(rings, parts)


def _doubts(shape: Shape, about: dict[str, str], file: str | None) -> Iterator[Finding]:
    if isinstance(shape, Solid):
        yield from _solid_findings(shape, about, file)
    elif isinstance(shape, Polygon):
        yield from _polygon_findings(shape, about, file)
    elif isinstance(shape, SurfaceSide) and (share := shape.surface.hidden_share) > _MOST_HIDDEN:
        wording = "{share:.1%} of a surface of {domain} lies under itself. Its top was used."
        yield Finding("warning", "folded_surface", wording, {**about, "share": share}, file)


def _polygon_findings(
    polygon: Polygon, about: dict[str, str], file: str | None
) -> Iterator[Finding]:
    if count := polygon.holes:
        wording = "{count:# polygon|# polygons} of {domain}, wholly within another, made a hole."
        yield Finding("warning", "holes_in_polygon", wording, about, file, count=count)
    if count := polygon.united:
        wording = (
            "{count:# polygon|# polygons} of {domain}, wholly within one of another name, made no "
            "hole. To cut one out, list it under none_of."
        )
        yield Finding("note", "nested_polygons", wording, about, file, count=count)


def _solid_findings(solid: Solid, about: dict[str, str], file: str | None) -> Iterator[Finding]:
    if count := solid.open_edges:
        wording = (
            "The solid of {domain} has {count:# open edge|# open edges}, too few to change its "
            "inside."
        )
        yield Finding("note", "open_solid", wording, about, file, count=count)
    if count := solid.repeated_triangles:
        wording = "The solid of {domain} repeats {count:# triangle|# triangles}, each counted once."
        yield Finding("note", "repeated_triangles", wording, about, file, count=count)
    if count := solid.cavities:
        wording = "The solid of {domain} has {count:# inner shell|# inner shells}, taken as voids."
        yield Finding("warning", "voids_in_solid", wording, about, file, count=count)
    if solid.shells_overlap:
        wording = "The solid of {domain} has shells that overlap, and was taken as their union."
        yield Finding("note", "overlapping_shells", wording, about, file)
