"""The surface of the ground: a mesh, or triangles through the collars or a table of points."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from studyengine.faults import Fault, StudyError, listed, refuse
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import read_mesh
from studyengine.formats.tables.grid import as_mask
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.hull import beyond_hull
from studyengine.geostat.geometry.oddities import (
    impossible_heights,
    impossibly_far,
    zeros_for_blanks,
)
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.geostat.geometry.terrain import merged, surface_through
from studyengine.spec.files import MeshFile
from studyengine.spec.root import Spec
from studyengine.spec.sections.samples.topography import FromCollars, GroundPoints
from studyengine.spec.yaml_writing import flow
from studyengine.steps.data.drilling.sites import Sites
from studyengine.steps.data.located import LOCATED
from studyengine.steps.data.reading import ReadData
from studyengine.steps.data.source import Log, Source
from studyengine.steps.data.written_units import settle_length_units
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import axes_of, coordinates, table_of
from studyengine.wording import counted

_PATH = ("data", "topography")
_VERTICES, _TRIANGLES = "topography_vertices", "topography_triangles"
_PAD, _SAME_POINT = 2, 0.01  # metres
_CODES, _HIGHEST = (-999, -9999), 30_000  # what a grid writes where it has no elevation
_NOWHERE = np.empty((0, 3))
_TABLES = (".csv", ".txt", ".xyz", ".dat", ".xlsx", ".xls", ".parquet")


@dataclass(frozen=True)
class GroundMesh:
    file: InputFile
    settings: MeshFile

    def surface(self, context: Context) -> Surface:
        try:
            mesh = read_mesh(self.file, self.settings)
        except StudyError as error:
            if PurePath(name := self.file.name).suffix.lower() not in _TABLES:
                raise
            remedy = f"For a table of points, name its columns:  {{file: {name}, x: X, y: Y, z: Z}}"
            raise StudyError(replace(error.faults[0], remedy=remedy)) from None
        return Surface(mesh.vertices, mesh.triangles)


class _Measured(NamedTuple):
    """No two of the points are at one place in plan."""

    surveyed: Floats
    collars: Floats
    findings: list[Finding]
    levels_off: bool  # beyond them, over the whole grid


class TriangulateGround(Step):
    checks_data = True

    data: ReadData
    covered: list[list[float]]  # places in plan that it must reach, besides the samples

    @property
    def title(self) -> str:
        return "topography"

    def compute(self, context: Context) -> Result:
        samples = coordinates(context.table(self.data, LOCATED, [*"xyz"]))[:, :2]
        surveyed, collars, findings, levels_off = self.measured(context, samples)
        points = np.vstack([surveyed, collars])
        vertices, triangles = surface_through(points, np.vstack([samples, *self.covered]))
        if not levels_off:  # It ends at the first vertices beyond the points.
            triangles = triangles[triangles.min(axis=1) < len(points)]
            kept = np.union1d(np.arange(len(points)), triangles)
            vertices, triangles = vertices[kept], np.searchsorted(kept, triangles)
        numbers = np.arange(len(vertices))
        columns = {"vertex": numbers, **axes_of(vertices), "is_measured": numbers < len(points)}
        columns["is_surveyed"] = numbers < len(surveyed)
        corners = dict(zip("abc", triangles.T, strict=True))
        return Result(
            {_VERTICES: table_of(columns), _TRIANGLES: table_of(corners)}, findings=findings
        )

    @abstractmethod
    def measured(self, context: Context, samples: Floats) -> _Measured: ...

    def surface(self, context: Context) -> Surface:
        triangles = np.column_stack(context.table(self, _TRIANGLES).columns)
        return Surface(coordinates(context.table(self, _VERTICES)), triangles)

    def was_surveyed_at(self, context: Context, places: Floats) -> Mask:
        """Whether each is within the outline of the points that are not collars."""
        vertices = context.table(self, _VERTICES)
        surveyed = coordinates(vertices.filter(vertices["is_surveyed"]))
        return ~beyond_hull(surveyed[:, :2], places[:, :2])


class GroundFromCollars(TriangulateGround):
    version = 2

    confirmed: list[str]

    def measured(self, context: Context, samples: Floats) -> _Measured:
        sites, findings = Sites.read(context, self.data, self.confirmed), []
        refuse(_doubts(sites))
        if (undeclared := sites.is_underground & ~sites.is_declared).any():
            wording = (
                "{count:# collar was|# collars were} left out of the topography, for lying under "
                "other collars or starting a fan of holes: {holes}."
            )
            about = {"holes": listed(sites.named(undeclared))}
            findings.append(
                Finding(
                    "warning", "collars_underground", wording, about, count=int(undeclared.sum())
                )
            )
        pad = _PAD / self.data.metres_per_unit
        collars = merged(sites.collars[~sites.is_underground], pad)
        return _Measured(_NOWHERE, collars, findings, levels_off=True)


class GroundFromPoints(TriangulateGround):
    """Beyond their outline, the collars tell where the ground is. Without any, nothing does."""

    version = 2

    file: InputFile
    layout: GroundPoints
    confirmed: list[str]

    def measured(self, context: Context, samples: Floats) -> _Measured:
        points, findings = self._read(samples)
        if not self.data.data.drillholes:
            return _Measured(points, _NOWHERE, findings, levels_off=False)
        sites = Sites.read(context, self.data, self.confirmed)
        is_ground = ~sites.is_underground & ~sites.in_doubt & (sites.towering == 0)
        collars = sites.collars[is_ground & beyond_hull(points[:, :2], sites.collars[:, :2])]
        if len(collars):
            wording = (
                "{count:# collar lies|# collars lie} beyond the points of the topography, and gave "
                "the ground there."
            )
            findings.append(Finding("note", "ground_from_collars", wording, count=len(collars)))
            collars = merged(collars, _PAD / self.data.metres_per_unit)
        return _Measured(points, collars, findings, levels_off=bool(is_ground.any()))

    def _read(self, samples: Floats) -> tuple[Floats, list[Finding]]:
        source = Source(self.file, self.layout, _PATH, Log())
        settle_length_units([source], self.data.length_unit)
        source.log.stop_on_faults()
        x, y, z = source.numbers("x"), source.numbers("y"), source.unchecked("z")
        source.exclude(
            np.isin(z, _CODES)
            | (abs(z) > _HIGHEST)
            | as_mask(source.table.text(self.layout.z).is_null()),
            "ground_without_elevation",
            "{count:# point|# points} of the topography had a blank or a code for an elevation.",
            per="table",
        )
        source.require({"x": x, "y": y, "z": source.numbers("z")})
        source.log.stop_on_faults()
        rows = np.flatnonzero(source.kept)
        points = np.column_stack([x, y, z])[rows]
        refuse(_elsewhere(points, samples))
        metres, is_stray = points * self.data.metres_per_unit, np.zeros_like(source.kept)
        is_stray[rows] = impossibly_far(metres)[1] | impossible_heights(metres)
        message = (
            "the point at {x:,.10g}, {y:,.10g}, {z:,g} is too far from the rest to be of the ground"
        )
        source.stop(is_stray, message, "Correct it, or remove the row.", x=x, y=y, z=z)
        is_blank = np.zeros_like(is_stray)
        is_blank[rows] = zeros_for_blanks(metres)
        message = "the point at {x:,.10g}, {y:,.10g} has an elevation of 0, unlike those around it"
        remedy = "Correct it, or leave the elevation blank. If the ground is there, write 0.01."
        source.stop(is_blank & ~is_stray, message, remedy, x=x, y=y)
        source.log.stop_on_faults()
        return merged(points, _SAME_POINT / self.data.metres_per_unit), source.log.findings


Topography = GroundMesh | TriangulateGround


def _doubts(sites: Sites) -> Iterator[Fault]:
    undeclared = sites.is_underground & ~sites.is_declared
    low = undeclared | sites.in_doubt
    is_mine = undeclared.sum() > (~sites.is_underground).sum() and not sites.is_declared.any()
    if sites.is_underground.all():
        remedy = "Give a surveyed surface, or a table of points on the ground."
        yield Fault("every collar is underground, so none gives the topography", remedy, path=_PATH)
    elif (is_mine or sites.in_doubt.any()) and 0 < (high := sites.towering > 0).sum() < low.sum():
        exclusion = {"misplaced_collars": {"holes": sites.named(high), "reason": "REASON"}}
        yield sites.fault(
            high,
            f"{counted(int(high.sum()), 'collar')} of {len(high):,} would raise the topography by "
            f"up to {sites.towering.max():,.0f} m over the even ground of those around",
            f"Correct the elevation. Or leave it out, under data:  exclusions: {flow(exclusion)}\n"
            f"  If those around are underground, say so {sites.declaring(low)}\n"
            f"  If all are at the surface, say so {sites.confirming(high | sites.in_doubt)}",
        )
    elif is_mine:
        yield sites.fault(
            undeclared,
            f"{undeclared.sum():,} of the {len(undeclared):,} collars are underground, so the "
            "topography might rest on the highest level of a mine. They are",
            "Give a surveyed surface. Or, if the other collars are at the surface, declare these "
            + sites.declaring(undeclared),
        )
    elif (doubted := sites.in_doubt).any():
        message = (
            f"{counted(int(doubted.sum()), 'collar')} of {len(doubted):,} may be underground, "
            "being far under those nearby or having a hole that goes up"
        )
        if (pull := _pull(sites)) >= 1:
            message += f", and would pull the topography down by up to {pull:,.0f} m"
        yield sites.fault(
            doubted,
            message,
            f"If underground, say so {sites.declaring(doubted | undeclared)}\n"
            f"  If at the surface, as in a pit, say so {sites.confirming(doubted)}",
        )


def _pull(sites: Sites) -> float:
    """The metres by which the doubted collars lie under the ground through the others."""
    doubted, others = sites.metres[sites.in_doubt], ~sites.in_doubt & ~sites.is_underground
    if not others.any():
        return 0
    ground = Surface(*surface_through(merged(sites.metres[others], _PAD), doubted))
    return max(float((ground.elevation(doubted) - doubted[:, 2]).max()), 0)


def _elsewhere(points: Floats, samples: Floats) -> Iterator[Fault]:
    """The surface is extended over everything, which would hide that it is of another place."""
    if not len(points):
        yield Fault("no point of the topography has an elevation", "Check 'z'.", path=_PATH)
        return
    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    gap = np.maximum(low - samples.max(axis=0), samples.min(axis=0) - high).max()
    if gap > np.ptp(samples, axis=0).max():
        corners = (", ".join(f"{value:.7g}" for value in corner) for corner in (low, high))
        yield Fault(
            "the points of the topography reach from [{}] to [{}], ".format(*corners)
            + f"which is {gap:,.0f} from the nearest sample",
            "Give them in the samples' coordinates, not in degrees. Are 'x' and 'y' swapped?",
            path=_PATH,
        )


def ground_collars(context: Context, data: ReadData) -> Floats:
    """The collars that are not known to be underground. There may be none."""
    sites = Sites.read(context, data)
    return sites.collars[~sites.is_underground]


def _covered(spec: Spec) -> list[list[float]]:
    if spec.block_model is None:
        return []
    corners = spec.block_model.grid.corners
    if spec.vein:  # whose grid is in a plane that may yet be fitted
        reach = 2 * np.linalg.norm(corners, axis=1).max()
        corners = np.add(spec.vein.plane.origin, [[-reach], [reach]])
    return [corners[:, :2].min(axis=0).tolist(), corners[:, :2].max(axis=0).tolist()]


def topography_of(plan: Plan) -> Topography | None:
    settings = plan.spec.data.topography
    if isinstance(settings, MeshFile):
        return GroundMesh(plan.inputs[settings.file], settings)
    return next((step for step in plan.steps if isinstance(step, TriangulateGround)), None)


def plan_from_points(plan: Plan) -> None:
    if isinstance(layout := plan.spec.data.topography, GroundPoints):
        file, confirmed = plan.inputs[layout.file], plan.spec.data.checks.confirmed
        plan.add(
            GroundFromPoints(plan.only(ReadData), _covered(plan.spec), file, layout, confirmed)
        )


def plan_from_collars(plan: Plan) -> None:
    if isinstance(plan.spec.data.topography, FromCollars):
        confirmed = plan.spec.data.checks.confirmed
        plan.add(GroundFromCollars(plan.only(ReadData), _covered(plan.spec), confirmed))
