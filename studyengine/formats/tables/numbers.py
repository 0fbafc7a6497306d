"""From cells of text to numbers, with a decimal point or a decimal comma."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.formats.tables.grid import BLANKS, Column, as_mask
from studyengine.formats.tables.unit_names import code_key, words
from studyengine.geostat.arrays import Floats, Integers, Mask

OTHER_MARK = {".": ",", ",": "."}
_GROUPERS = " '’\xa0\u2009\u202f"
_BELOW, _ABOVE = "<≤⩽≦＜", ">≥⩾≧＞"
_PADDING = BLANKS.replace("\x00", "")
_LEAD = f"(?:=?[{_BELOW}{_ABOVE}][{_PADDING}]*=?[{_PADDING}]*|[{_GROUPERS}])?[-+−–]?"
_PLAIN = {"−": "-", "–": "-", "d": "e", "D": "e"}
_PLAIN |= dict.fromkeys(f"={_BELOW}{_ABOVE}{_GROUPERS}{_PADDING}", "")
_BELOW_DETECTION = frozenset(
    """bdl bld bd nd dl ld lod lld ldl ldd mdl tr trace traces traza trazas trz tz traco tracos nil
    belowdetection notdetected nodetectado""".split()  # noqa: SIM905
)
_SHAPE_OF_BYTE = bytes.maketrans(b"23456789", b"11111111")


@dataclass(frozen=True)
class Numbers:
    """A column as numbers. A cell in none of the masks is a plain number, or blank."""

    values: Floats  # NaN where blank, coded or unreadable; the limit itself for <0.01 and >10
    coded: Mask  # one of the missing codes
    below: Mask
    above: Mask
    unreadable: Mask
    thousands: Mask  # such as 1.234 read as 1234, in a column that shows no decimal mark


def means_below_detection(text: str) -> bool:
    """Words such as BDL, TR, <LD and traza."""
    return text.startswith(tuple(_BELOW)) or "".join(words(text)) in _BELOW_DETECTION


def _grouped(mark: str) -> str:
    """A number with thousands separators."""
    return rf"[1-9]\d{{0,2}}(?:[{OTHER_MARK[mark]}{_GROUPERS}]\d{{3}})+(?:[{mark}]\d*)?"


def _ungrouped(mark: str) -> str:
    return rf"(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eEdD][-+−]?\d+)?"


class Notation:
    """How the cells of one column are written.

    Patterns run on the few distinct shapes of the cells (0.35 and 0.72 are both 0.11), which is
    many times faster than running them on the cells.
    """

    def __init__(self, column: Column) -> None:
        self.text = column.text
        self.stored = np.zeros(len(self.text), np.bool_) if column.stored is None else column.stored
        validity, offsets, data = self.text.buffers()
        shapes = pa.py_buffer(bytes(data or b"").translate(_SHAPE_OF_BYTE))
        encoded = pa.Array.from_buffers(
            pa.string(), len(self.text), [validity, offsets, shapes], offset=self.text.offset
        ).dictionary_encode(null_encoding="encode")
        self._shapes = encoded.dictionary
        self._shape_of_cell: Integers = encoded.indices.to_numpy().astype(np.int64)

    def _where(self, pattern: str) -> Mask:
        return as_mask(pc.match_substring_regex(self._shapes, pattern))[self._shape_of_cell]

    def written_as(self, number: str) -> Mask:
        """The typed cells that match a pattern, after any sign or limit."""
        return self._where(f"^{_LEAD}(?:{number})$") & ~self.stored

    @cached_property
    def readable(self) -> dict[str, Mask]:
        """For each decimal mark, the typed cells that are numbers with it."""
        return {mark: self.written_as(f"{_ungrouped(mark)}|{_grouped(mark)}") for mark in ".,"}

    def proving(self, mark: str) -> Mask:
        """The cells that are numbers with this decimal mark and not with the other."""
        return self.readable[mark] & ~self.readable[OTHER_MARK[mark]]

    def doubtful(self, sign: str) -> Mask:
        """The cells like 1,234, in which `sign` may mark decimals or thousands."""
        return self.written_as(rf"[1-9]\d{{0,2}}[{sign}]\d{{3}}")

    def grouping(self, mark: str) -> Mask:
        """The cells that prove both this decimal mark and the use of thousands separators."""
        return self.written_as(_grouped(mark)) & self.proving(mark)

    def is_numeric(self) -> bool:
        numbers = self.readable["."] | self.readable[","] | self.stored
        return bool(2 * numbers.sum() >= len(self.text) - self.text.null_count)

    def spelling(self, codes: Sequence[str]) -> Mask:
        """The cells that spell one of the codes, whatever their case, accents and spacing."""
        if not codes:
            return np.zeros(len(self.text), np.bool_)
        keys = set(map(code_key, codes))
        words = self.text.filter(self._where(r"[^-+.,\d]")).unique().to_pylist()
        spellings = [*codes, *(word for word in words if code_key(word) in keys)]
        return as_mask(pc.is_in(self.text, pa.array(spellings, pa.string())))

    def values(self, mark: str) -> Floats:
        """Every cell as a number, or NaN."""
        values = np.full(len(self.text), np.nan)
        typed = self.text.filter(self.readable[mark])
        for old, new in ({OTHER_MARK[mark]: "", ",": "." * (mark == ",")} | _PLAIN).items():
            if pc.any(pc.match_substring(self._shapes, old)).as_py():
                typed = pc.replace_substring(typed, old, new)
        values[self.readable[mark]] = typed.cast(pa.float64()).to_numpy()
        values[self.stored] = (
            self.text.filter(self.stored).cast(pa.float64()).to_numpy(zero_copy_only=False)
        )
        values[np.isinf(values)] = np.nan
        return values

    def numbers(self, mark: str, codes: Sequence[str], spelled: Mask) -> Numbers:
        values = self.values(mark)
        below, above = self._where(f"^=?[{_BELOW}]"), self._where(f"^=?[{_ABOVE}]")
        coded = spelled | (_equal_to_code(values, codes) & ~below & ~above)
        values[coded] = np.nan
        known = ~np.isnan(values)
        unreadable = as_mask(self.text.is_valid()) & ~known & ~coded
        typed = known & ~self.stored
        has_decimals = (typed & self._where(f"[{mark}]")).any()
        thousands = typed & self._where(f"[{OTHER_MARK[mark]}]") & ~has_decimals
        return Numbers(values, coded, below & known, above & known, unreadable, thousands)


def _equal_to_code(values: Floats, codes: Sequence[str]) -> Mask:
    plain = [code for code in codes if not code.startswith(tuple(_BELOW + _ABOVE))]
    notation = Notation(Column(pa.array(plain, pa.string())))
    with_point, with_comma = notation.values("."), notation.values(",")
    equal = np.zeros(len(values), np.bool_)
    for code in np.where(np.isnan(with_point), with_comma, with_point):
        # Single precision turns 1e31 into 9.9999998e30, and nothing real is near either.
        if abs(code) > 1e15:
            equal |= abs(values / code - 1) <= 1e-6
        else:  # and -99.9 into -99.900002
            single = float(np.float32(code))
            equal |= (values == code) | (abs(values - single) <= abs(single - code) / 2)
    return equal
