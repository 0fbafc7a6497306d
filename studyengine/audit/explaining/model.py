"""An explanation, as plain values. Its fields are the keys of the JSON."""

import json
import math
from dataclasses import asdict, dataclass, field
from typing import Any

Values = dict[str, Any]  # by column of `blocks`


@dataclass
class Composite:
    hole: str | None
    source: str
    domain: str | None
    depth_from: float | None
    depth_to: float | None
    position: list[float]
    value: float | None
    uncapped: float | None
    rows: list[str]  # each as file:row
    is_assumed: bool  # whether `unsampled` gave some of it


@dataclass
class Used:
    variable: str
    distance: float
    weight: float
    value: float  # as weighted: after averaging and every cap
    cap: float | None
    is_borrowed: bool  # from across a soft boundary
    high_grade: str | None  # within_reach or capped, if above the high-grade limit
    composites: list[Composite]  # several where coincident ones were averaged


@dataclass
class Unused:
    distance: float
    composite: Composite
    note: str = ""


@dataclass
class LeftOut:
    variable: str
    reason: str
    count: int
    nearest: list[Unused]


@dataclass
class Pass:
    number: int
    search: str | None
    samples: int
    holes: int
    failure: str | None


@dataclass
class Estimate:
    name: str
    variable: str
    method: str
    stored: float | None
    unit: str
    note: str = ""
    passes: list[Pass] = field(default_factory=list)
    used: list[Used] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    weighted_sum: float | None = None
    mean_term: float = 0.0
    floor: float | None = None
    recomputed: float | None = None
    reproduces: bool = True
    radii: list[float] = field(default_factory=list)  # of the pass taken, or else the last
    axes: list[list[float]] = field(default_factory=list)


@dataclass
class Derivation:
    name: str
    value: float | None
    formula: str
    inputs: Values


@dataclass
class Limit:
    category: str
    rule: str
    values: Values
    is_met: bool


@dataclass
class Category:
    name: str
    method: str
    stored: str | None
    is_shown: bool  # whether a statement uses it, or no statement uses any
    note: str = ""
    limits: list[Limit] = field(default_factory=list)
    by_limits: str | None = None
    changes: list[str] = field(default_factory=list)
    reproduces: bool = True


@dataclass
class Standing:
    statement: str
    tonnes: float  # that it counts
    reasons: list[str]


@dataclass
class Part:
    """What a block has of one domain."""

    domain: str
    definition: str
    share: float | None  # of the whole block
    sizes: Values
    estimates: list[Estimate]
    derivations: list[Derivation]
    categories: list[Category]
    statements: list[Standing]
    others: dict[str, Values]  # simulations, groups, grade control and destinations, by title


@dataclass
class Explanation:
    run: int
    block: list[int]
    centre: list[float]  # in a vein, in its plane
    corners: list[list[float]]
    dimensions: int
    is_vein: bool
    length_unit: str
    language: str
    notes: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)

    @property
    def reproduces(self) -> bool:
        """Whether every grade and category worked out again is the stored one."""
        return all(
            all(it.reproduces for it in part.estimates)
            and all(it.reproduces for it in part.categories)
            for part in self.parts
        )

    def to_json(self) -> str:
        whole = {"reproduces": self.reproduces} | asdict(self)
        return json.dumps(_finite(whole), indent=2, ensure_ascii=False)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(it) for key, it in value.items()}
    if isinstance(value, list):
        return [_finite(it) for it in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def shown(value: object) -> str:
    """Four figures, or a whole number's own."""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "none" if value is None else str(value)
