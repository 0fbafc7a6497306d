"""The cells of a file or a sheet, before anything is known of headers or numbers."""

import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.geostat.arrays import Integers, Mask

# What shows as nothing: spaces of every width, padding, Ctrl-Z, byte-order marks.
BLANKS = " \t\n\r\v\f\x00\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
UNCOMPUTED = "#UNCOMPUTED"  # stands for a formula that was saved without its result
_AS_SPACES = str.maketrans(dict.fromkeys(BLANKS, " "))


def folded(name: str) -> str:
    """A name without what people do not see in it: case, stray spaces and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).translate(_AS_SPACES).casefold().split())


def meant_by(name: str, names: Collection[str]) -> list[str]:
    """Those spelt as it is, or else those that differ from it only in what is not seen."""
    return [it for it in names if it == name] or [it for it in names if folded(it) == folded(name)]


def as_mask(flags: pa.Array) -> Mask:
    """Arrow booleans for NumPy, with null as false."""
    return np.array(flags.fill_null(False).to_numpy(zero_copy_only=False), dtype=np.bool_)


@dataclass(frozen=True)
class Column:
    text: pa.Array  # trimmed, with null for a blank
    stored: Mask | None = None  # cells that the file holds as numbers, whose mark is a point


@dataclass(frozen=True)
class Grid:
    """Rows of any width, none of them empty, as runs in one flat array of trimmed cells."""

    cells: pa.Array
    filled: Mask
    starts: Integers
    widths: Integers
    lines: Integers
    stored: Mask | None

    @classmethod
    def of(
        cls, cells: pa.Array, widths: Integers, lines: Integers, stored: Mask | None = None
    ) -> Self:
        cells = pc.utf8_trim(cells, BLANKS)
        filled = as_mask(pc.not_equal(cells, ""))
        starts = np.cumsum(widths) - widths
        grid = cls(cells, filled, starts, widths, lines, stored)
        return grid.select(np.logical_or.reduceat(filled, starts)) if len(starts) else grid

    def __len__(self) -> int:
        return len(self.lines)

    def select(self, rows: Mask | slice) -> Self:
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def row(self, index: int) -> list[str]:
        return list(self.cells.slice(self.starts[index], self.widths[index]).to_pylist())

    def column(self, index: int) -> Column:
        """The cells at a position that every row reaches."""
        positions = self.starts + index
        text = self.cells.take(pa.array(positions, mask=~self.filled[positions]))
        return Column(
            text.cast(pa.string()), None if self.stored is None else self.stored[positions]
        )
