"""Where an axis has its ticks, and how they read."""

import math
from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, Formatter, MaxNLocator, NullLocator

from studyengine.report.language import Language, decimals_for


class Ticks(Formatter):
    """Whole values in the report's language, with no offset, and the same decimals on each."""

    def __init__(self, say: Language) -> None:
        self.say = say

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.say.exact(float(x))

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        if len(values) < 2 or (self.axis and self.axis.get_scale() != "linear"):  # type: ignore[union-attr]
            return [self(value) for value in values]
        step = abs(values[1] - values[0])
        if max(map(abs, values)) >= 1e9 or step < 1e-6:
            return [self.say.number(value, 2) for value in values]
        decimals = max(0, decimals_for(step, 1))
        decimals += any(abs(value - round(value, decimals)) > 1e-3 * step for value in values)
        return [self.say.fixed(value, decimals) for value in values]


class Spaced(MaxNLocator):
    """As many round ticks as `length` inches hold without their labels touching."""

    def __init__(self, formatter: Ticks, length: float, *, upright: bool) -> None:
        super().__init__(steps=[1, 2, 5, 10])
        self.formatter, self.length, self.upright = formatter, length, upright

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = self.nonsingular(*sorted((vmin, vmax)))
        values: list[float] = []
        for bins in (8, 6, 4, 3):
            self.set_params(nbins=bins)
            values = [value for value in super().tick_values(low, high) if low <= value <= high]
            if self._fit(values, high - low):
                return values
        return values[::2]

    def _fit(self, values: list[float], span: float) -> bool:
        if len(values) < 3:
            return True
        label = 0.052 * max(map(len, self.formatter.format_ticks(values)))
        needed = 0.24 if self.upright else label + 0.1
        return self.length * (values[1] - values[0]) >= needed * span


def by_decades(say: Language, axis: Axis, low: float, high: float) -> None:
    """Round ticks from `low` to `high`, for an axis that has been made logarithmic."""
    most = 3 if high >= 5000 or low < 0.001 else 5  # long labels need more room
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in (range(1, 10), (1, 2, 5), (1, 3), (1,)):
        every = (float(f"{step}e{power}") for power in powers for step in steps)
        if len(values := [value for value in every if low <= value <= high]) <= most:
            break
    axis.set_major_locator(FixedLocator(values[:: -max(1, math.ceil(len(values) / most))]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(Ticks(say))
