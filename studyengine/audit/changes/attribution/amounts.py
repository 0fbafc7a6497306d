"""The tonnes and metal of a statement, as numbers that add up without rounding."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.resources.categorizations import CATEGORIES

_HEADROOM = 256  # more than the number of amounts in any sum of a waterfall


@dataclass(frozen=True)
class Amounts:
    """At the base cut-off. Every category is there, with zero where it has nothing."""

    tonnes: Mapping[str, float] = field(default_factory=dict)  # by category
    metal: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # t, by grade, category


def figures_of(statements: pa.Table, name: str, grades: Sequence[str]) -> Floats:
    """A row of tonnes and a row for each metal, with a column for each category."""
    figures = np.zeros((1 + len(grades), len(CATEGORIES)))
    for row in statements.to_pylist():
        if row["statement"] == name and row["is_base"]:
            metals = (row[f"{grade}_metal"] or 0 for grade in grades)
            figures[:, CATEGORIES.index(row["category"])] = row["tonnes"], *metals
    return figures


def on_one_grid(states: Sequence[Floats]) -> Floats:
    """Multiples of one power of two to a row: their differences add exactly, in any order.

    It moves a figure by less than 3e-14 of the largest in its row.
    """
    stacked = np.array(states)
    largest = np.abs(stacked).max(axis=(0, 2))
    step = np.array([[math.ulp(it or 1.0) * _HEADROOM] for it in largest])
    rounded: Floats = np.round(stacked / step) * step
    return rounded


def amounts_of(figures: Floats, grades: Sequence[str]) -> Amounts:
    tonnes, *metals = (dict(zip(CATEGORIES, row, strict=True)) for row in figures.tolist())
    return Amounts(tonnes, dict(zip(grades, metals, strict=True)))
