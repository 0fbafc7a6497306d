"""From cuts to intercepts: those of a hole are added up, and near duplicates averaged."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.plane import Plane
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.spec.columns import REAL_COLUMNS
from studyengine.spec.sections.samples.densities import (
    WEIGHTING_DENSITY,
    is_weighted,
    weighting_candidates,
)
from studyengine.spec.sections.samples.variables import Variable
from studyengine.spec.sections.volumes.vein import Vein
from studyengine.steps.data.located import FILE, ROW, sample_order
from studyengine.steps.tables import axes_of, coordinates, floats, table_of, with_columns
from studyengine.steps.uncertainty.sums import quotient
from studyengine.steps.veins.cuts import Cuts, means
from studyengine.steps.veins.pieces import commonest, flagged

_NAMING = ["source", "hole", "depth_from", "depth_to"]
_LEAST_ASSAYED = 0.5  # of a channel, in a study without drillholes


class Balance(NamedTuple):
    """Sums of grade × true width: sampled - left_out + assumed - merged = in_intercepts."""

    variable: str
    sampled: float
    left_out: float
    assumed: float
    merged: float
    in_intercepts: float


def real_columns(points: Floats) -> dict[str, Floats]:
    return dict(zip(REAL_COLUMNS, points.T, strict=True))


def _placed(plane: Plane, points: Floats) -> dict[str, Floats]:
    in_plane = axes_of(plane.projected(points))
    return in_plane | real_columns(points) | {"plane_offset": plane.offsets(points)}


def listing(cuts: Cuts, barren: pa.Table, plane: Plane, fate_of_barren: str) -> pa.Table:
    """Every cut and every barren hole, in that order."""
    last = np.cumsum(np.bincount(cuts.of_piece)) - 1
    own = with_columns(
        cuts.first.select([*_NAMING, FILE, ROW]),
        {"depth_to": cuts.pieces["depth_to"].take(last), **_placed(plane, cuts.points)}
        | {"plane_angle": cuts.angle, "intercept_length": cuts.length}
        | {"true_thickness": cuts.thickness, "fate": pa.array(cuts.fate, pa.string())},
    )
    nothing = np.zeros(len(barren))
    others = with_columns(
        barren,
        _placed(plane, coordinates(barren))
        | {"intercept_length": nothing, "true_thickness": nothing, "fate": fate_of_barren},
    )
    return pa.concat_tables([own, others], promote_options="default")


class Joining:
    """A crossing is all the used cuts of one hole. An intercept is one crossing, or the mean of
    several that lie together."""

    def __init__(self, cuts: Cuts, listed: pa.Table, plane: Plane, vein: Vein) -> None:
        self._cuts, self._plane, self._vein = cuts, plane, vein
        self.findings: list[Finding] = []
        self.balance: list[Balance] = []
        kept = np.flatnonzero(np.isin(listed["fate"].to_numpy(), ["used", "zero_thickness"]))
        kept = kept[sample_order(listed.take(kept))]
        rows = listed.take(kept)
        holes = np.append(cuts.hole, np.full(len(listed) - len(cuts.hole), np.nan))[kept]
        starts = np.diff(holes, prepend=np.nan) != 0
        crossing = np.cumsum(starts) - 1
        self._of_row = np.full(len(listed), -1)
        self._of_row[kept] = crossing
        self._first = with_columns(
            rows.filter(starts), {"depth_to": rows["depth_to"].filter(np.roll(starts, -1))}
        )
        thickness, length = (floats(rows, it) for it in ("true_thickness", "intercept_length"))
        self._thickness, self._length = (np.bincount(crossing, it) for it in (thickness, length))
        real = np.column_stack([floats(rows, it) for it in (*REAL_COLUMNS, "plane_angle")])
        self._points, self._angle = np.hsplit(means(crossing, real, thickness), [3])
        leader = first_coincident(plane.projected(self._points), vein.merge_within or 0)
        self._leaders, self._of_crossing = np.unique(leader, return_inverse=True)
        self.findings += self._merges(leader)

    @property
    def of_row(self) -> Integers:
        """The intercept that each row of the listing went into, or -1."""
        return np.asarray(np.append(self._of_crossing, -1)[self._of_row])

    def intercepts(self, variables: Mapping[str, Variable], densities: Floats | None) -> pa.Table:
        """Formulas and accumulations are left empty: they are computed after capping.

        `densities` are those of the pieces, if they weight the grades.
        """
        own = np.column_stack([self._points, self._length, self._thickness])
        points, (length, thickness) = np.split(
            means(self._of_crossing, own, np.ones(len(own))).T, [3]
        )
        leaders, pieces, count = self._first.take(self._leaders), self._cuts.pieces, len(length)
        placed = _placed(self._plane, points.T)
        columns = {name: leaders[name] for name in _NAMING} | {it: placed.pop(it) for it in "xyz"}
        for name, variable in variables.items():
            if variable.intercept:
                columns[name] = thickness
            elif variable.column is None:
                columns[name] = pa.nulls(count, pieces[name].type)
            elif variable.type == "category":
                groups = self.of_row[self._cuts.of_piece]
                columns[name] = commonest(pieces[name], groups, self._cuts.widths, count)
            else:
                weights = densities if is_weighted(name, variables) else None
                columns[name] = self._grades(name, variable, thickness, weights)
        if densities is not None:
            placed[WEIGHTING_DENSITY] = self._densities(densities)
        elif weighting_candidates(variables):
            placed[WEIGHTING_DENSITY] = np.full(count, np.nan)
        angle = self._angle[self._leaders, 0]
        return table_of(columns | placed | {"plane_angle": angle, "intercept_length": length})

    def _densities(self, densities: Floats) -> Floats:
        """Of each intercept, over the width that has one."""
        groups, widths = self.of_row[self._cuts.of_piece] + 1, self._cuts.widths
        amounts = np.nan_to_num(densities) * widths, ~np.isnan(densities) * widths
        return quotient(*(np.bincount(groups, it, len(self._leaders) + 1)[1:] for it in amounts))

    def _grades(
        self, name: str, variable: Variable, thickness: Floats, densities: Floats | None
    ) -> Floats:
        """Weighted by true width, so that grade × thickness is the mean of the accumulations."""
        cuts, drilled = self._cuts, self._vein.drillholes
        values, crossing = floats(cuts.pieces, name), self._of_row[cuts.of_piece]
        if densities is not None:
            # Relative to that of the intercept's assayed part, a density weights without scaling.
            usual = self._densities(np.where(np.isnan(values), np.nan, densities))
            ratios = densities / np.append(usual, np.nan)[self.of_row[cuts.of_piece]]
            values = values * np.nan_to_num(ratios, nan=1)
        content = np.nan_to_num(values) * cuts.widths
        assayed, metal = (
            np.bincount(crossing + 1, it, len(self._thickness) + 1)[1:]
            for it in (cuts.widths * ~np.isnan(values), content)
        )
        share = quotient(assayed, self._thickness)
        is_enough = share >= (drilled.min_assayed if drilled else _LEAST_ASSAYED) - 1e-9
        whole = np.where(is_enough, quotient(metal, share), 0)
        grades = quotient(
            *(np.bincount(self._of_crossing, it) for it in (whole, self._thickness * is_enough))
        )
        if variable.is_grade:
            self.findings += self._gaps(name, share, is_enough)
            kept, final = metal[is_enough].sum(), np.nansum(grades * thickness)
            changes = content.sum() - kept, whole.sum() - kept, whole.sum() - final
            self.balance.append(Balance(name, content.sum(), *changes, final))
        return grades

    def _gaps(self, name: str, share: Floats, is_enough: Mask) -> Iterator[Finding]:
        about = {"variable": name}
        if count := int((rows := is_enough & (share < 0.999)).sum()):
            wording = (
                "{variable} is not assayed right across {count:# intercept|# intercepts}. The "
                "rest was given the grade of the assayed part; if it is barren, set unsampled: 0."
            )
            yield Finding("warning", "unassayed_vein", wording, about, *self._place(rows), count)
        if count := int((rows := ~is_enough & (self._thickness > 0)).sum()):
            wording = (
                "{variable} has too few assays in {count:# intercept|# intercepts}, which gave a "
                "thickness but no grade. Blocks nearby divide an accumulation by a thickness from "
                "other data, which can distort their grade."
            )
            yield Finding("warning", "unassayed_vein", wording, about, *self._place(rows), count)

    def _place(self, rows: Mask) -> tuple[str | None, int | None, str | None]:
        (first,) = self._first.filter(rows).slice(0, 1).to_pylist()
        return first[FILE], first[ROW], first["hole"]

    def _merges(self, leader: Integers) -> Iterator[Finding]:
        later = leader != np.arange(len(leader))
        others = self._first.take(leader[later]).to_pylist()
        names = [it["hole"] or f"{it['source']}:{it[ROW]}" for it in others]
        wording = "The intercept was averaged with {other}, which lies beside it in the plane."
        return flagged(self._first.filter(later), "note", "merged_intercepts", wording, other=names)
