"""The grid that the lines above a block model's columns describe."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from studyengine.formats.tables.unit_names import LENGTH_WORDS, plain

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_GAP = r"(?:\s*(?:m|ft)\b)?(?:\s*[,;x×*]\s*|\s+by\s+|\s+)"
_RUN = rf"(?<![\w.]){_NUMBER}(?:{_GAP}{_NUMBER})+"
_IS = r"(?:\s*\([^()\d]*\))?[\s:=(\[]*"
_SIZE = (
    r"(?<!sub-)(?<!sub )(?<!minimum )\b(?:(?:block|cell)[ _]?sizes?|tamano de(?:l| los)? bloques?)"
)
_COUNT = r"(?:size in (?:parent )?blocks|number of (?:blocks|cells)|numero de bloques)"
_UNIT = rf"(?:\s*(?:{'|'.join(LENGTH_WORDS)})(?![a-wyz]))"
_SIDE = r"\d+(?:[.,]\d+)?"
_BLOCKS = r"(?<!sub-)(?<!sub )\b(?:blocks?|cells?|bloques?|blocos?|celdas?|smu)\b"
_PRODUCT = re.compile(
    rf"(?P<before>{_BLOCKS}(?: of| de)?[\s:=(]*)?(?<![\d.])"
    rf"(?P<sides>{_SIDE}(?:{_UNIT}?\s*(?:[x×*]|by|por)\s*{_SIDE}){{1,2}})"
    rf"(?P<unit>{_UNIT})?(?P<after>\s*(?:parent )?{_BLOCKS})?"
)
_LARGEST_BLOCK = 50  # where no word says that it is not the size of the whole model
_ORIGINS = {
    "corner": (r"(?:minimum corner|base point|lower left corner)", "@morig"),
    "centre": (r"(?:minimum|first)(?: parent| block)? cent(?:roid|re|er)", "@mn"),
    "": (r"orig[ie]n", "(?:@min|@0|@orig(?:in)?|o@)"),
}


@dataclass(frozen=True)
class StatedGrid:
    """What is not stated is empty. Each has two or three entries."""

    count: tuple[float, ...] = ()
    size: tuple[float, ...] = ()
    origin: tuple[float, ...] = ()
    origin_is: str = ""  # the first block's "corner" or "centre", if the file says which
    angles: dict[str, float] = field(default_factory=dict)


def stated_grids(titles: Sequence[str], rows: int) -> Iterator[list[StatedGrid]]:
    """Each statement, as the one or more ways in which it can be read."""
    text = plain("\n".join(titles))
    yield [_named(text)]
    if readings := list(_in_prose(text)):
        yield readings
    for line in text.split("\n"):
        for run in re.findall(_RUN, line):
            readings = [grid for grid in _unnamed(_numbers(run)) if _is_sound(grid)]
            # Among words, three numbers may be a date. Counts multiply to the number of rows.
            if run != line.strip():
                readings = [grid for grid in readings if math.prod(grid.count) == rows]
                if re.search(rf"(?:{_SIZE}|corner|orig[ie]n){_IS}{re.escape(run)}", line):
                    continue
            if readings:
                yield readings


def _named(text: str) -> StatedGrid:
    """As in `block size: 10 10 5`, or in GSLIB's `nx=40, xmn=5, xsiz=10`."""

    def values(phrase: str, by_axis: str) -> tuple[float, ...]:
        if found := re.search(rf"{phrase}{_IS}({_RUN})", text):
            return _numbers(found[1])[:3]
        keys = (by_axis.replace("@", axis) for axis in "xyz")
        x, y, z = (re.search(rf"\b{key}\s*[=:]\s*({_NUMBER})", text) for key in keys)
        return tuple(float(found[1]) for found in (x, y, z) if found) if x and y else ()

    origins = ((values(*names), kind) for kind, names in _ORIGINS.items())
    origin, origin_is = next((stated for stated in origins if stated[0]), ((), ""))
    angles = re.findall(
        rf"\b(azimuth|dip|pitch|bearing|plunge|rotation)\s*[=:]\s*({_NUMBER})", text
    )
    return StatedGrid(
        values(_COUNT, "n@"),
        values(_SIZE, "(?:@size?|@inc|d@)"),
        origin,
        origin_is,
        {name: float(angle) for name, angle in angles},
    )


def _in_prose(text: str) -> Iterator[StatedGrid]:
    """As in `5x5x5 m blocks` or `bloques de 5 x 5 x 5`. Without a unit, they may be counts."""
    for found in _PRODUCT.finditer(text):
        sides = tuple(float(side.replace(",", ".")) for side in re.findall(_SIDE, found["sides"]))
        is_small = len(sides) == 3 and max(sides) <= _LARGEST_BLOCK
        is_of_model = is_small and found["unit"] and "model" in text and "sub" not in text
        if not (found["before"] or found["after"] or is_of_model):
            continue
        yield StatedGrid(size=sides)
        if found["unit"]:  # the study may be in the other unit
            scale = 0.3048 if LENGTH_WORDS[found["unit"].strip()] == "ft" else 1 / 0.3048
            yield StatedGrid(size=tuple(side * scale for side in sides))
        elif not re.search(r"\b(of|de)\b", found["before"] or ""):
            yield StatedGrid(count=sides)


def _unnamed(numbers: tuple[float, ...]) -> Iterator[StatedGrid]:
    """GSLIB's nx ny nz xmn ymn zmn xsiz ysiz zsiz, or its parameter files' nx xmn xsiz ny ..."""
    if len(numbers) in (3, 4):  # the fourth counts the realizations
        yield StatedGrid(numbers[:3])
    elif len(numbers) in (6, 9, 10):
        axes = len(numbers) // 3
        count, centre, size = (numbers[at : at + axes] for at in range(0, 3 * axes, axes))
        yield StatedGrid(count, size, centre, "centre")
        count, centre, size = (numbers[at : 3 * axes : 3] for at in range(3))
        yield StatedGrid(count, size, centre, "centre")


def _is_sound(grid: StatedGrid) -> bool:
    return (
        all(count >= 1 and count % 1 == 0 for count in grid.count) and min(grid.size, default=1) > 0
    )


def _numbers(run: str) -> tuple[float, ...]:
    return tuple(map(float, re.findall(_NUMBER, run)))
