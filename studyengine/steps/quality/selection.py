"""Which rows of a table are which controls, and which rows go with them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError, suggestion
from studyengine.geostat.arrays import Integers, Mask
from studyengine.spec.sections.samples.quality import (
    Blanks,
    Controls,
    DuplicatePairs,
    QualityControl,
    ReferenceMaterials,
)
from studyengine.steps.data.source import Source


@dataclass(frozen=True)
class Rows:
    """Rows of a table by position, with -1 for none."""

    source: Source
    positions: Integers

    @property
    def mask(self) -> Mask:
        return np.isin(np.arange(len(self.source.table)), self.positions)

    @property
    def lines(self) -> Integers:
        return self.source.table.rows[self.positions]

    def text(self, column: str | None) -> pa.Array:
        if column is None:
            return pa.nulls(len(self.positions), pa.string())
        return self.source.table.text(column).take(self.positions)


@dataclass(frozen=True)
class Selected:
    rows: Rows
    partners: Rows | None = None  # the original of each duplicate, or the sample before a blank


class Selector:
    def __init__(self, quality: QualityControl, sources: Mapping[str, Source]) -> None:
        self.quality, self.sources = quality, sources
        self.claims = {
            path: self._claim(path, controls) for path, controls in quality.controls.items()
        }
        self._refuse_shared_rows()

    def select(self) -> dict[tuple[str, str], Selected]:
        """Leaves each source keeping only the rows that are used."""
        selected = {path: self._with_partners(path) for path in self.claims}
        parts = [rows for it in selected.values() for rows in (it.rows, it.partners) if rows]
        for name, source in self.sources.items():
            used = np.zeros(len(source.table), dtype=np.bool_)
            for rows in parts:
                if rows.source is source:
                    used |= rows.mask
            wording = "{count:# row is|# rows are} not a control or paired with one, and not used."
            shown = ""
            if column := self.quality.tables[name].type:
                left = source.table.text(column).filter(source.kept & ~used).drop_null()
                if codes := sorted(left.unique().to_pylist()):
                    shown = ", ".join(codes[:12] + ["…"] * (len(codes) > 12))
                    wording = "{count:# row is|# rows are} not used, of these types: {codes}."
            source.flag(~used, "note", "rows_besides_controls", wording, per="table", codes=shown)
            source.kept = used
        return selected

    def _cells(self, table: str, key: str) -> list[str | None]:
        """In lower case, since codes are typed by many hands."""
        source, column = self.sources[table], getattr(self.quality.tables[table], key)
        if column is None:
            return [None] * len(source.table)
        return [cell and cell.lower() for cell in source.table.text(column).to_pylist()]

    def _claim(self, path: tuple[str, str], controls: Controls) -> Mask:
        source, layout = self.sources[controls.table], self.quality.tables[controls.table]
        if controls.type:
            cells, codes = self._cells(controls.table, "type"), [*map(str.lower, controls.type)]
            if absent := [code for code in controls.type if code.lower() not in cells]:
                present = source.table.text(str(layout.type)).drop_null().unique().to_pylist()
                message = f"no row of {source.table.file} has the type '{absent[0]}'"
                remedy = suggestion(absent[0], present)
                raise StudyError(Fault(message, remedy, path=("quality_control", *path, "type")))
            return np.array([cell in codes for cell in cells])
        if isinstance(controls, DuplicatePairs) and controls.original == "parent":
            key = "parent"
        elif isinstance(controls, ReferenceMaterials):
            key = "material" if layout.material else "type"
        else:
            return np.ones(len(source.table), dtype=np.bool_)
        claimed = np.array([cell is not None for cell in self._cells(controls.table, key)])
        if not claimed.any():
            message = f"the column '{getattr(layout, key)}' of {source.table.file} is empty"
            raise StudyError(Fault(message, "Check the export.", path=("quality_control", *path)))
        return claimed

    def _refuse_shared_rows(self) -> None:
        controls = self.quality.controls
        for path, claim in self.claims.items():
            for other, taken in self.claims.items():
                if other[0] == path[0] or controls[other].table != controls[path].table:
                    continue
                if (claim & taken).any() and len(controls[path].type) <= len(controls[other].type):
                    message = f"some of these rows are also taken by {'.'.join(other)}"
                    remedy = "Give each its own codes in 'type'."
                    raise StudyError(Fault(message, remedy, path=("quality_control", *path)))

    def _with_partners(self, path: tuple[str, str]) -> Selected:
        controls = self.quality.controls[path]
        source, claim = self.sources[controls.table], self.claims[path]
        positions = np.flatnonzero(claim)
        if isinstance(controls, DuplicatePairs):
            originals = self._originals(controls, claim)
            paired = originals >= 0
            return Selected(
                Rows(source, positions[paired]),
                Rows(self.sources[controls.table_of_originals], originals[paired]),
            )
        if isinstance(controls, Blanks) and controls.in_sequence:
            return Selected(Rows(source, positions), Rows(source, positions - 1))
        if isinstance(controls, ReferenceMaterials) and self.quality.tables[source.name].material:
            named = np.array([cell is not None for cell in self._cells(source.name, "material")])
            wording = "This reference material has no name, and is left out."
            source.exclude(claim & ~named, "unnamed_reference_material", wording)
            positions = np.flatnonzero(claim & named)
        return Selected(Rows(source, positions))

    def _originals(self, pairs: DuplicatePairs, claim: Mask) -> Integers:
        if pairs.original == "same_row":
            return np.flatnonzero(claim)
        if pairs.original == "parent":
            return self._parents(pairs, claim)
        return self._neighbours(pairs, claim)

    def _parents(self, pairs: DuplicatePairs, claim: Mask) -> Integers:
        table, source = pairs.table_of_originals, self.sources[pairs.table]
        by_name = defaultdict(list)
        for position, name in enumerate(self._cells(table, "sample")):
            if name is not None:
                by_name[name].append(position)
        parents, originals = self._cells(pairs.table, "parent"), np.full(len(claim), -1)
        counts = np.zeros(len(claim), dtype=np.int64)
        for position in np.flatnonzero(claim).tolist():
            found = by_name.get(parents[position] or "", [])
            if table == pairs.table:  # a duplicate may bear its original's name
                found = [other for other in found if other != position]
            counts[position] = len(found)
            originals[position] = found[0] if len(found) == 1 else -1
        column = str(self.quality.tables[pairs.table].parent)
        source.exclude(
            claim & (counts != 1),
            "duplicate_without_original",
            "This duplicate is left out: {found} samples have its parent's name, '{parent}'.",
            found=counts,
            parent=source.table.text(column).fill_null(""),
        )
        return originals[claim]

    def _neighbours(self, pairs: DuplicatePairs, claim: Mask) -> Integers:
        """The next row that way, past controls of other kinds, if it is of the same hole."""
        step = 1 if pairs.original == "next_row" else -1
        passed_over = np.zeros_like(claim)
        for path, controls in self.quality.controls.items():
            if controls.table == pairs.table and controls.type:
                passed_over |= self.claims[path] & ~claim
        holes, originals = self._cells(pairs.table, "hole"), np.full(len(claim), -1)
        for position in np.flatnonzero(claim).tolist():
            other = position + step
            while 0 <= other < len(claim) and passed_over[other]:
                other += step
            if 0 <= other < len(claim) and not claim[other]:
                same_hole = len({holes[position], holes[other]} - {None}) < 2
                originals[position] = other if same_hole else -1
        wording = "This duplicate is left out: no routine sample of its hole stands next to it."
        source = self.sources[pairs.table]
        source.exclude(claim & (originals < 0), "duplicate_without_original", wording)
        return originals[claim]
