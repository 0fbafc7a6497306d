"""The axes of variograms and searches as table columns, free of any vendor's angles."""

from studyengine.report.document.model import Column
from studyengine.report.language import MISSING
from studyengine.report.study import Study

_AXES = ("major", "semi_major", "minor")


def axis_columns(study: Study, length: str) -> list[Column]:
    titles = [study.names.direction(axis) for axis in _AXES[: study.spec.data.dimensions]]
    return [
        *(Column(title, study.length_unit, band=length) for title in titles),
        *(Column(title, band=study.say("Direction")) for title in titles),
    ]


def axis_cells(study: Study, **which: object) -> list[str]:
    say, dimensions = study.say, study.spec.data.dimensions
    found = {row["axis"]: row for row in study.rows("ellipsoids", **which)}
    axes = [found[axis] for axis in _AXES[:dimensions]]
    lengths = [say.exact(axis["length"] or float("inf")) for axis in axes]
    if len(set(lengths)) == 1:  # a sphere has no direction
        return lengths + [MISSING] * dimensions
    return lengths + [_direction(study, axis["trend"], axis["plunge"]) for axis in axes]


def _direction(study: Study, trend: float, plunge: float) -> str:
    """An axis has two ends, and geologists name the lower one."""
    bearing = f"{round(trend + 180 * (round(plunge) < 0)) % 360:03d}°"
    if study.spec.data.dimensions == 2:
        return bearing
    return study.say("vertical") if abs(plunge) > 89.5 else f"{bearing}/{abs(plunge):02.0f}°"


def axis_note(study: Study) -> str:
    if study.spec.vein:
        return study.say(
            "Directions are on the long section: 000° is up the dip, 090° along strike."
        )
    if study.spec.data.dimensions == 2:
        return study.say("Directions are azimuths, clockwise from north.")
    return study.say("Directions are trend/plunge: clockwise from north, and positive downward.")
