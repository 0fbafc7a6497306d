"""The multiple in which a column of tonnes, metal or volume is shown."""

from collections.abc import Iterable
from dataclasses import dataclass

from studyengine.multiples import fitting, metal_unit, tonnage_unit
from studyengine.report.language import Language, decimals_for
from studyengine.units import MASSES

_VOLUMES = {"m³": 1.0, "10³ m³": 1e3, "10⁶ m³": 1e6}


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


def tonnage(tonnes: Iterable[float | None]) -> Multiple:
    return _mass(tonnage_unit(tonnes))


def volume(cubic_metres: Iterable[float | None]) -> Multiple:
    unit = fitting(cubic_metres, _VOLUMES)
    return Multiple(unit, _VOLUMES[unit])


def metal(tonnes: Iterable[float | None], grade_unit: str, chosen: str | None = None) -> Multiple:
    return _mass(metal_unit(tonnes, grade_unit, chosen))


def _mass(unit: str) -> Multiple:
    return Multiple(unit, MASSES[unit])
