"""The multiple of mass in which a column of tonnes or metal is shown, in reports and terminals."""

from collections.abc import Iterable, Mapping

from studyengine.units import MASSES

_IN_OUNCES = ("g/t", "ppb", "oz/t", "oz/tonne", "oz/st")


def fitting(values: Iterable[float | None], sizes: Mapping[str, float]) -> str:
    """Of multiples that go up in size, the largest in which the greatest value is two or more."""
    greatest = max((abs(value) for value in values if value), default=0)
    return [next(iter(sizes)), *(unit for unit, size in sizes.items() if greatest >= 2 * size)][-1]


def tonnage_unit(tonnes: Iterable[float | None]) -> str:
    return fitting(tonnes, {unit: MASSES[unit] for unit in ("t", "kt", "Mt")})


def metal_unit(tonnes: Iterable[float | None], grade_unit: str, chosen: str | None = None) -> str:
    """Unless the author chose, metals graded in g/t, ppb or ounces are shown in troy ounces."""
    if chosen:
        return chosen
    if grade_unit.lower() not in _IN_OUNCES:
        return tonnage_unit(tonnes)
    return fitting(tonnes, {unit: MASSES[unit] for unit in ("oz", "koz", "Moz")})
