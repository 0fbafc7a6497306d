"""Limits far above real use, so that a slip of the keyboard is refused at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from studyengine.faults import Fault, refuse


@dataclass(frozen=True)
class Limit:
    most: int
    of: str
    remedy: str

    def faults(self, amount: float, **place: Any) -> Iterator[Fault]:
        if amount > self.most:
            times = amount / self.most
            over = f"{times:,.1f} times" if times >= 1.1 else f"{amount - self.most:,.0f} over"
            message = f"{amount:,.0f} {self.of} is {over} the limit of {self.most:,}"
            yield Fault(message, self.remedy, **place)

    def enforce(self, amount: float, **place: Any) -> None:
        if amount > self.most:
            refuse(self.faults(amount, **place))


SPEC_BYTES = Limit(1_000_000, "bytes of spec", "Is this the spec? Data go in files that it names.")
SPEC_DEPTH = Limit(30, "levels of nesting", "Check the brackets and the indentation.")
SPEC_VALUES = Limit(200_000, "values after expanding aliases", "Nest fewer aliases.")
EXPRESSION_LENGTH = Limit(10_000, "characters of expression", "Split it into several variables.")
FILE_BYTES = Limit(2_000_000_000, "bytes in one file", "Leave out columns, or save it as Parquet.")
GRID_BLOCKS = Limit(500_000_000, "blocks", "'count' is the number of blocks along each axis.")
DISCRETIZATION_POINTS = Limit(4_096, "points per block", "[4, 4, 2] is usually enough.")
COMPOSITES = Limit(50_000_000, "composites", "Check 'length', and the depths of the intervals.")
