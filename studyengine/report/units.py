"""The multiple in which a column of tonnes, metal or volume is shown."""

from collections.abc import Iterable
from dataclasses import dataclass

from studyengine.report.language import Language, decimals_for
from studyengine.units import MASSES


@dataclass(frozen=True)
class Multiple:
    unit: str
    size: float

    def show(self, say: Language, value: float | None, figures: int = 3) -> str:
        """To significant figures; a value that is small for its column keeps two."""
        if not value:
            return say.fixed(value)
        shown = value / self.size
        decimals = min(max(2, figures - 1), decimals_for(shown, figures))
        return say.fixed(shown, max(decimals, decimals_for(shown, 2)))


def _fitting(values: Iterable[float | None], *multiples: Multiple) -> Multiple:
    """The largest multiple in which the greatest value is still two or more."""
    greatest = max((abs(value) for value in values if value), default=0)
    return [multiples[0], *(it for it in multiples if greatest >= 2 * it.size)][-1]


def tonnage(tonnes: Iterable[float | None]) -> Multiple:
    return _fitting(tonnes, Multiple("t", 1), Multiple("kt", 1e3), Multiple("Mt", 1e6))


def volume(cubic_metres: Iterable[float | None]) -> Multiple:
    return _fitting(
        cubic_metres, Multiple("m³", 1), Multiple("10³ m³", 1e3), Multiple("10⁶ m³", 1e6)
    )


def metal(tonnes: Iterable[float | None], grade_unit: str, chosen: str | None = None) -> Multiple:
    """Unless the author chose, metals graded in g/t, ppb or ounces are shown in troy ounces."""
    if chosen:
        return Multiple(chosen, MASSES[chosen])
    if grade_unit.lower() not in ("g/t", "ppb", "oz/t", "oz/st"):
        return tonnage(tonnes)
    return _fitting(tonnes, *(Multiple(unit, MASSES[unit]) for unit in ("oz", "koz", "Moz")))
