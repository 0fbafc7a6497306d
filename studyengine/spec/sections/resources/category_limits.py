"""A limit for each category, in each of the forms that the methods take."""

import math
from statistics import NormalDist
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from studyengine.spec.base import Model, Positive, invalid
from studyengine.spec.expressions import Expression

CATEGORIES = ("measured", "indicated", "inferred")


def _below_one(share: float) -> float:
    if share >= 1:
        raise invalid(f"{share:g} is not below 1", "Write a share, such as 0.6 for 60%.")
    return share


Share = Annotated[float, Field(gt=0), AfterValidator(_below_one)]


class Limits(Model):
    @property
    def given(self) -> dict[str, Any]:
        """By category, the best first."""
        return {name: it for name in CATEGORIES if (it := getattr(self, name)) is not None}


class Conditions(Limits):
    measured: Expression | None = None
    """The condition for Measured. No block is Measured if left out."""
    indicated: Expression | None = None
    """The condition for Indicated. No block is Indicated if left out."""
    inferred: Expression | None = None
    """The condition for Inferred. If left out, all other estimated blocks are Inferred."""


class NumberLimits(Limits):
    measured: Positive | None = None
    """The limit for Measured. No block is Measured if left out."""
    indicated: Positive | None = None
    """The limit for Indicated. No block is Indicated if left out."""
    inferred: Positive | None = None
    """The limit for Inferred. If left out, all other estimated blocks are Inferred."""


class ShareLimits(Limits):
    measured: Share | None = None
    """The share for Measured, such as 0.4. No block is Measured if left out."""
    indicated: Share | None = None
    """The share for Indicated. No block is Indicated if left out."""
    inferred: Share | None = None
    """The share for Inferred. If left out, all other estimated blocks are Inferred."""


class Precision(Model):
    error: float = Field(gt=0, le=2)
    """The tolerated error as a share of the estimate: 0.2 is ±20%."""
    confidence: Share
    """The probability of being within it: 0.6 is 60%."""

    @property
    def relative_error(self) -> float:
        """The greatest √V / Z* that meets it if errors are normal: error / Φ⁻¹((1 + c) / 2)."""
        score = -NormalDist().inv_cdf((1 - self.confidence) / 2)
        return self.error / max(score, 1e-12)


class PrecisionLimits(Limits):
    measured: Precision | None = None
    """The precision for Measured. No block is Measured if left out."""
    indicated: Precision | None = None
    """The precision for Indicated. No block is Indicated if left out."""
    inferred: Precision | None = None
    """The precision for Inferred. If left out, all other estimated blocks are Inferred."""


class VolumeLimits(Limits):
    measured: list[Positive] | None = None
    """The lengths, along the grid's axes, of a volume such as a quarter's production. No block is
    Measured if left out."""
    indicated: list[Positive] | None = None
    """Those of a larger one, such as a year's production. No block is Indicated if left out."""
    inferred: list[Positive] | None = None
    """Those of a still larger one. If left out, all other estimated blocks are Inferred."""


def as_number(limit: float | Precision | list[float]) -> float:
    """The greater, the more blocks pass."""
    if isinstance(limit, list):
        return math.prod(limit)
    return limit.relative_error if isinstance(limit, Precision) else limit


def realizations_for(share: float, beyond: int) -> int:
    """How many it takes for so many to lie beyond a quantile, on its nearer side."""
    return math.ceil(round(beyond / min(share, 1 - share), 6))
