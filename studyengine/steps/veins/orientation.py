"""The vein's plane, as given or fitted, and how well the intercepts keep to it."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.plane import Plane, fit_plane
from studyengine.spec.sections.volumes.vein import VeinPlane

_FLATTEST = 10  # degrees; the strike of a flatter plane swings with every new hole
_MOST_TURNED = 45  # degrees from the dip azimuth of the spec
_MOST_RELIEF = 0.1  # of the intercepts' spread in the plane: as if it were tilted by 6°
_TRIMMED = 0.7  # of the largest offset, beyond which points leave the fit together


def plane_of(settings: VeinPlane, points: Floats, max_offset: float | None) -> Plane:
    """A fit sheds its farthest points until all are within `max_offset`."""
    if settings.dip is not None:
        return Plane(tuple(settings.origin), settings.dip, settings.dip_azimuth)
    while True:
        plane = _fitted(settings, points)[0]
        away = np.abs(plane.offsets(points))
        if max_offset is None or away.max() <= max_offset:
            return plane
        points = points[away <= max(max_offset, _TRIMMED * away.max())]


def _fitted(settings: VeinPlane, points: Floats) -> tuple[Plane, Floats]:
    if len(points) >= 3:
        plane, spreads = fit_plane(points, np.array(settings.origin), settings.dip_azimuth)
        if spreads[1] > 1e-4 * spreads[0]:
            return plane, spreads
    message = "a plane cannot be fitted without three intercepts that are not in a line"
    raise StudyError(Fault(message, "Give its 'dip' in place of 'fit'.", path=("vein", "plane")))


def refuse_unsteady_axes(settings: VeinPlane, plane: Plane) -> None:
    """Of a fit, whose x and y must mean the same from one run to the next."""
    dip, azimuth = plane.dip, plane.dip_azimuth
    turned = abs((azimuth - settings.dip_azimuth + 180) % 360 - 180)
    if not settings.fit or (_FLATTEST <= dip <= 120 and turned <= _MOST_TURNED):
        return
    if dip > 90:
        dip, azimuth = 180 - dip, (azimuth + 180) % 360
    found = f"the intercepts dip {dip:.1f}° towards {azimuth:.1f}°"
    if dip < _FLATTEST:
        message, remedy = f"{found}, too flat to fix a strike", "Give 'dip' in place of 'fit'."
    else:
        message = f"{found}, far from this dip azimuth"
        remedy = "Correct it, or give 'dip' in place of 'fit' if the intercepts are near a line."
    raise StudyError(Fault(message, remedy, path=("vein", "plane", "dip_azimuth")))


def plane_findings(settings: VeinPlane, plane: Plane, points: Floats) -> Iterator[Finding]:
    local = plane.local(points)
    spread, relief = np.hypot(*local[:, :2].std(axis=0)), local[:, 2].std()
    if settings.fit:
        yield Finding(
            "note",
            "fitted_plane",
            "The plane was fitted: it dips {dip:.1f}° towards {azimuth:.1f}°. New intercepts "
            "will move it a little under the blocks and outlines; write its dip, dip azimuth and "
            "origin into the spec to fix it.",
            {"dip": plane.dip, "azimuth": plane.dip_azimuth},
        )
        longest, shortest, across = _fitted(settings, points)[1]
        if len(points) < 5 or shortest < max(3 * across, 0.05 * longest):
            wording = (
                "The intercepts are too few, or too near a line, to fix the plane. True "
                "thicknesses depend on it: give its dip and dip azimuth."
            )
            yield Finding("warning", "uncertain_plane", wording)
    if relief > _MOST_RELIEF * spread + 1e-9:
        yield Finding(
            "warning",
            "vein_off_its_plane",
            "The intercepts stray from the plane with a standard deviation of {relief:,.1f}, "
            "against {spread:,.0f} along it, so true thicknesses are doubtful. Check the plane, "
            "or study each straight part of the vein apart.",
            {"relief": float(relief), "spread": float(spread)},
        )
    elif abs(shift := local[:, 2].mean()) > max(3 * relief, 0.02 * spread, 1):
        yield Finding(
            "warning",
            "vein_off_its_plane",
            "The intercepts lie {shift:,.1f} to one side of the plane on average, so the blocks "
            "are not where the vein is. Put the plane's origin on the vein.",
            {"shift": float(abs(shift))},
        )
