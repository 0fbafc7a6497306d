"""Which table is which: collars, surveys, intervals, points, or none of a study's."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from studyengine.faults import listed
from studyengine.formats.tables.unit_names import words
from studyengine.spec.yaml_writing import flow
from studyengine.starting.inventory import Inventory, Table
from studyengine.starting.variables import measured_headers, subjects
from studyengine.starting.vocabulary import headers_for, mentions, unused_identifier
from studyengine.wording import counted

_LEAST_GRID = 1_000  # rows; a smaller regular pattern is more likely to be samples
_NUMERIC = ("x", "y", "z", "from", "to", "depth", "azimuth", "dip")
_QUALITY = "looks like QA/QC samples, which belong under quality_control and not among the assays."


@dataclass
class Chosen:
    collars: Table | None = None
    surveys: Table | None = None
    intervals: list[Table] = field(default_factory=list)
    points: list[Table] = field(default_factory=list)
    ground: Table | None = None  # points of the topography

    @property
    def sampled(self) -> list[Table]:
        return self.intervals + self.points

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.collars, self.surveys) if table] + self.sampled


def choose_tables(found: Inventory) -> Chosen:
    """Every table is either chosen or given its reason in `found.unused`."""
    chosen = Chosen(_collars(found.tables))
    others = [table for table in found.tables if table is not chosen.collars]
    for table in sorted(others, key=_precedence):
        if reason := _place(table, chosen):
            found.unused[table.label] = reason
    if chosen.collars and not chosen.intervals:
        for table in filter(None, (chosen.collars, chosen.surveys)):
            found.unused[table.label] = "no table of intervals could be used with these holes."
        chosen.collars = chosen.surveys = None
    if chosen.intervals or any("z" in table.columns for table in chosen.points):
        for table in [table for table in chosen.points if "z" not in table.columns]:
            found.unused[table.label] = "points without elevations, in a study that has them."
            chosen.points.remove(table)
    _name(chosen)
    return chosen


def _precedence(table: Table) -> tuple[int, ...]:
    """Of two tables with the same samples, the original and then the larger is met first."""
    return (
        not mentions(table.title, "files", "surveys"),
        not _has(table, "from", "to"),
        mentions(table.label, "files", "derived"),
        _has(table, "x", "y"),
        _has(table, "x", "y") and not _has(table, "z"),
        -len(table),
    )


def _has(table: Table, *roles: str) -> bool:
    return all(headers_for(role, table.headers) for role in roles)


def _assign(table: Table, **roles: str) -> None:
    """Give each key the likeliest header for its role, and say where there was a choice."""
    for key, role in roles.items():
        free = [header for header in table.headers if header not in table.columns.values()]
        if headers := headers_for(role, free):
            table.columns[key] = headers[0]
            if len(headers) > 1:
                others = listed(map(flow, headers[1:]))
                table.notes.append(f"GUESS: {key} is {flow(headers[0])}, and not {others}.")


def _hole_column(table: Table, holes: set[str]) -> str | None:
    """The column that holds the most of these holes: by its name if it can be, else by content."""
    named = headers_for("hole", table.headers)
    unnamed = [h for h in table.headers[:3] if not any(headers_for(r, [h]) for r in _NUMERIC)]
    for headers, least in ((named, 0.0), (unnamed, 0.5)):
        shares = {}
        for header in headers:
            names = table.as_holes(header)
            shares[header] = len(names & holes) / max(len(names), 1)
        if shares and max(shares.values()) > least:
            return max(shares, key=shares.__getitem__)
    return None


def _collars(tables: list[Table]) -> Table | None:
    """The table with about one position per hole that places the most intervals."""
    downhole = [table for table in tables if _has(table, "from", "to")]
    scores = {}
    for table in tables:
        if table in downhole or not _has(table, "x", "y", "z"):
            continue
        is_named = mentions(table.title, "files", "collars")
        for header in headers_for("hole", table.headers) or table.headers[:1]:
            holes = table.as_holes(header)
            if is_named or len(holes) > 0.8 * len(table):
                placed = sum(len(other) for other in downhole if _hole_column(other, holes))
                original = not mentions(table.label, "files", "derived")
                scores[table, header] = (placed, original, is_named, len(holes))
    if not scores or not max(scores.values())[0]:
        return None
    table, header = max(scores, key=scores.__getitem__)
    _take_holes(table, header)
    _assign(table, x="x", y="y", z="z", depth="length")
    if _has(table, "azimuth", "dip"):
        _assign(table, azimuth="azimuth", dip="dip")
    if "depth" in table.columns:
        filled = table.cells.text(table.columns["depth"]).is_valid().to_numpy(zero_copy_only=False)
        if not (abs(table.values("depth")[filled]) < 1e10).all():
            header = table.columns.pop("depth")
            table.notes.append(f"{flow(header)} is not used as depth: some cells are no numbers.")
    return table


def _take_holes(table: Table, header: str) -> None:
    table.columns["hole"] = header
    if not headers_for("hole", [header]):
        table.notes.append(f"GUESS: hole is {flow(header)}, whose names other tables share.")


def _place(table: Table, chosen: Chosen) -> str | None:
    """Add the table to those chosen, or else give the reason."""
    if _is_ground(table) and chosen.ground is None:
        _assign(table, x="x", y="y", z="z")
        chosen.ground = table
        return None
    hole = _hole_column(table, chosen.collars.holes) if chosen.collars else None
    is_downhole, is_located = _has(table, "from", "to"), _has(table, "x", "y")
    if hole:
        _take_holes(table, hole)
        if mentions(table.title, "files", "structures") and _has(table, "dip"):
            return "looks like structural measurements."
        if _has(table, "azimuth", "dip") and _is_survey(table):
            if chosen.surveys:
                return f"a second table of surveys, beside {chosen.surveys.label}. Join the two."
            _assign(table, depth="depth" if _has(table, "depth") else "from")
            _assign(table, azimuth="azimuth", dip="dip")
            chosen.surveys = table
            return None
        if is_downhole:
            _assign(table, **{"from": "from", "to": "to"})
            return _add(table, chosen.intervals, chosen)
    if is_located:
        return _place_points(table, chosen, bool(hole))
    if any(mentions(text, "files", "quality") for text in (table.label, *table.headers)):
        return _QUALITY
    if hole and _has(table, "depth"):
        return "has one depth in each row. Values along a hole need a from and a to."
    if is_downhole:
        return (
            "has intervals, but none of its holes is in a table with hole names, X, Y and Z. "
            f"Its columns: {listed(table.headers, 12)}."
        )
    if any(mentions(header, "kinds", "degrees") for header in table.headers):
        return "is located in degrees. Project it to eastings and northings."
    return (
        "has no columns known as hole, from and to; as hole, depth, azimuth and dip for known "
        f"holes; or as X and Y. Its columns: {listed(table.headers, 12)}."
    )


def _is_ground(table: Table) -> bool:
    is_named = mentions(table.title, "files", "topography")
    return is_named and _has(table, "x", "y", "z") and not subjects(table)


def _is_survey(table: Table) -> bool:
    """Desurveyed assays carry angles too, but beside grades."""
    if not (_has(table, "depth") or _has(table, "from")):
        return False
    is_named = mentions(table.title, "files", "surveys")
    return is_named or not (_has(table, "from", "to") and subjects(table))


def _place_points(table: Table, chosen: Chosen, in_known_holes: bool) -> str | None:
    if mentions(table.title, "files", "collars"):
        if chosen.collars:
            return f"a second table of collars, beside {chosen.collars.label}. Join the two."
        if not _has(table, "z"):
            return f"collars with no column known as Z. Its columns: {listed(table.headers, 12)}."
        return "collars, but no table with from and to has these holes."
    if in_known_holes and chosen.intervals:
        return "points in the same holes, such as a desurveyed copy: samples would count twice."
    _assign(table, x="x", y="y", z="z", hole="hole")
    if "hole" not in table.columns and _is_grid(table):
        return "a regular grid, so more likely a block model than samples."
    if "z" in table.columns and np.isnan(table.values("z")).all():
        del table.columns["z"]
    if "z" in table.columns and "hole" not in table.columns:
        table.notes.append("GUESS: the study is 3-D. Remove z to make it 2-D.")
    if _has(table, "from", "to"):
        table.notes.append("CHECK: with no collars, these intervals are points of equal weight.")
    return _add(table, chosen.points, chosen)


def _is_grid(table: Table) -> bool:
    if sum(mentions(header, "kinds", "block") for header in table.headers) >= 2:
        return True
    nodes = 1.0
    for axis in "xy":
        levels = np.unique(table.values(axis))
        steps = np.diff(levels)
        if not len(steps) or not np.allclose(steps / steps.min(), np.round(steps / steps.min())):
            return False
        nodes *= np.ptp(levels) / steps.min() + 1
    return len(table) >= max(_LEAST_GRID, 0.5 * nodes)


def _add(table: Table, group: list[Table], chosen: Chosen) -> str | None:
    """Unless it holds nothing, or nothing that another table does not."""
    if not measured_headers(table):
        return "has no column of grades or codes."
    own, is_interval = subjects(table), group is chosen.intervals
    for other in chosen.sampled:
        if is_interval and not _share_depths(table, other):
            continue
        if is_interval and len(table) < len(other) and mentions(table.title, "files", "quality"):
            return _QUALITY
        if own and own <= subjects(other):
            return (
                f"{counted(len(table), 'row')} of grades that {other.label} also has. If they "
                "are other samples, and no copy or check, add the table and pool it with `table:`."
            )
    if repeated := sorted(set(table.cells.headers) - set(table.headers)):
        table.notes.append(f"CHECK: columns that share a name are not used: {listed(repeated)}.")
    group.append(table)
    return None


def _share_depths(table: Table, other: Table) -> bool:
    return "from" in other.columns and not table.holes.isdisjoint(other.holes)


def _name(chosen: Chosen) -> None:
    """After their files, without the words that all of them share, such as the deposit's name."""
    counts = Counter(word for table in chosen.tables for word in set(words(table.title)))
    taken = ["drillholes"]
    for table in chosen.sampled:
        own = [word for word in words(table.title) if counts[word] < len(chosen.tables)]
        table.name = unused_identifier(own or words(table.title), taken, "table")
        taken.append(table.name)
