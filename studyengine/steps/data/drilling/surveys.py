"""Surveys, checked and turned into the traces of the holes."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.sections.samples.data import Drillholes
from studyengine.steps.data.drilling.collars import Collars, flag_past_the_end, hole_numbers
from studyengine.steps.data.source import Source
from studyengine.steps.tables import positions_in

# Past this a hole doubles back on itself, and no one arc joins the two stations.
_REVERSAL = 175.0
_AZIMUTH_CODES = (-99, -99.9, -99.99)
_COLLAR_TO_SURVEY = 5  # degrees by which two measurements of one direction may differ
_MOST_DRIFT = 55  # and a degree more for every 3 of depth, up to this


class _Stations(NamedTuple):
    holes: Integers
    depths: Floats
    azimuths: Floats
    dips: Floats
    lines: Integers  # in the survey table or, if negative, the collar table; 0 if assumed


def read_traces(
    spec: Drillholes, collars: Collars, surveys: Source | None, sampled: Mask
) -> tuple[Traces, Integers]:
    """From the survey table, else the collar table, else straight down; and the stations' lines."""
    count = len(collars.names)
    parts = [_surveyed(surveys, collars, spec)] if surveys else []
    lacking = ~np.isin(np.arange(count), parts[0].holes if parts else [])
    if spec.collars.dip is not None:
        azimuths, dips = _directions(collars.source, spec, among=collars.of_rows(lacking))
        if parts:
            _compare_with_surveys(collars, azimuths, dips, parts[0])
        holes = np.flatnonzero(lacking & ~np.isnan(azimuths + dips)[collars.rows])
        rows = collars.rows[holes]
        lines = -collars.source.table.rows[rows]
        parts.append(_Stations(holes, np.zeros(len(holes)), azimuths[rows], dips[rows], lines))
        lacking[holes] = False
    unsurveyed = lacking & sampled
    if surveys and surveys.log.faults:  # a hole whose surveys are at fault does not also lack them
        unsurveyed &= positions_in(collars.names, surveys.holes.filter(~surveys.withheld)) < 0
    _report_missing_surveys(spec, collars.source, collars.of_rows(unsurveyed))
    holes = np.flatnonzero(lacking)
    zeros = np.zeros(len(holes))
    parts.append(_Stations(holes, zeros, zeros, zeros - 90, np.zeros_like(holes)))

    holes, depths, azimuths, dips, lines = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((depths, holes))
    stations = holes[order], depths[order], azimuths[order], dips[order]
    return Traces(collars.positions, *stations, spec.desurvey), lines[order]


def _compare_with_surveys(
    collars: Collars, azimuths: Floats, dips: Floats, surveyed: _Stations
) -> None:
    holes, first = np.unique(surveyed.holes, return_index=True)
    rows = collars.rows[holes]
    angles, depths = np.zeros((2, len(azimuths)))
    angles[rows] = _angles_between(
        azimuths[rows], dips[rows], surveyed.azimuths[first], surveyed.dips[first]
    )
    depths[rows] = surveyed.depths[first]
    collars.source.flag(
        angles > _COLLAR_TO_SURVEY + np.minimum(depths / 3, _MOST_DRIFT),
        "warning",
        "collar_differs_from_survey",
        "The collar's direction is {angle:.0f}° from that of the survey at depth {depth:,g}. "
        "The survey was used.",
        angle=angles,
        depth=depths,
    )


def _report_missing_surveys(spec: Drillholes, collars: Source, rows: Mask) -> None:
    if spec.missing_surveys == "vertical":
        wording = "The hole has no surveys, and was taken as vertical."
        collars.flag(rows, "warning", "hole_without_surveys", wording)
    else:
        collars.stop(
            rows,
            "it has samples but no surveys",
            "Add its surveys, under exactly this name, or set data.drillholes.missing_surveys: "
            "vertical.",
        )


def _surveyed(source: Source, collars: Collars, spec: Drillholes) -> _Stations:
    holes, depths = hole_numbers(source, collars), source.numbers("depth")
    azimuths, dips = _directions(source, spec, among=source.kept.copy())
    source.require({"depth": depths, "dip": dips, "azimuth": azimuths})
    source.stop(depths < 0, "the depth {depth:g} is negative", "Correct it.", depth=depths)

    kept = np.flatnonzero(source.kept)
    order = kept[np.lexsort((depths[kept], holes[kept]))]
    previous = np.arange(len(holes))
    previous[order[1:]] = np.where(holes[order[1:]] == holes[order[:-1]], order[:-1], order[1:])
    turns = _angles_between(azimuths, dips, azimuths[previous], dips[previous])
    repeated = (previous != np.arange(len(holes))) & (depths - depths[previous] <= SAME_DEPTH)
    other = source.table.rows[previous]
    source.stop(
        repeated & (turns > 1e-3),
        "row {other} gives another direction at the same depth, {depth:g}",
        "Keep the right survey.",
        other=other,
        depth=depths,
    )
    source.exclude(
        repeated,
        "repeated_survey",
        "The survey repeats the one on row {other}, and was left out.",
        other=other,
    )
    source.stop(
        turns > _REVERSAL,
        "it turns back on itself since the survey on row {other}",
        "Check the sign of both dips.",
        other=other,
    )
    flag_past_the_end(source, collars, holes, depths)
    order = order[source.kept[order]]
    lines = source.table.rows[order]
    return _Stations(holes[order], depths[order], azimuths[order], dips[order], lines)


def _directions(source: Source, spec: Drillholes, among: Mask) -> tuple[Floats, Floats]:
    """Azimuths, and dips negative down. A vertical hole needs no azimuth."""
    azimuths, dips = source.numbers("azimuth"), source.numbers("dip")
    for name, angles, most in (("dip", dips, 90), ("azimuth", azimuths, 360)):
        source.stop(
            among & (abs(angles) > most),
            f"the {name} {{angle:g}} is impossible",
            "Dips lie within ±90 and azimuths within 360 degrees. Are the two columns swapped?",
            angle=angles,
        )
    coded = np.isin(azimuths, _AZIMUTH_CODES)
    # Where azimuths run from -180 to 180, -99 is one like any other.
    if len(np.unique(azimuths[(azimuths < 0) & (azimuths >= -180) & ~coded])) < 3:
        source.stop(
            among & coded & (abs(dips) != 90),
            "the azimuth {angle:g} looks like a code for no value",
            "Give the azimuth, or leave the row out. If it is a real direction, add 360 to it.",
            angle=azimuths,
        )
    wording = "The azimuth {azimuth:g} is negative, and was taken as that far west of north."
    source.flag(among & (azimuths < 0), "warning", "negative_azimuth", wording, azimuth=azimuths)
    azimuths = np.where(np.isnan(azimuths) & (abs(dips) == 90), 0, azimuths)
    downward = {"negative_down": dips, "positive_down": -dips, "always_down": -abs(dips)}
    return azimuths, downward[spec.dip]


def _angles_between(azimuths: Floats, dips: Floats, others: Floats, other_dips: Floats) -> Floats:
    """In degrees, by the haversine formula."""
    first, second, apart = np.radians(dips), np.radians(other_dips), np.radians(azimuths - others)
    half = (
        np.sin((first - second) / 2) ** 2 + np.cos(first) * np.cos(second) * np.sin(apart / 2) ** 2
    )
    return np.asarray(np.degrees(2 * np.arcsin(np.sqrt(np.clip(half, 0, 1)))))
