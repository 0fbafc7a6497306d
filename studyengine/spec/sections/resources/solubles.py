"""Which assays are a soluble part of another, as far as the spec and its names tell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studyengine.spec.sections.resources.grades import estimated_grades
from studyengine.spec.sections.samples.minerals import mineralogies

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_MARKS_OF_A_TOTAL = re.compile(r"^(total|tot|t(?=cu|fe|zn|ni))|(total|tot|t)?(pct|ppm)?$")
_OXIDE = re.compile(r"\d?o\d?")  # FeO and Fe2O3 weigh more than their iron
_LEACHED = re.compile("^ox|sol|leach|lix|acid|cn|cian|cyan")


@dataclass(frozen=True)
class Kinship:
    soluble: str
    total: str
    agreeing: float  # the share of the composites that must have the one within the other


def kinships(spec: "Spec", soluble: str) -> Iterator[Kinship]:
    """With each variable that may be its total."""
    declared, names = _declared(spec), _names(spec, soluble)
    grades = [name for name, it in spec.variables.items() if it.is_grade and name != soluble]
    metals = {total: _metals(spec, total) for total in grades}
    named = {
        total: [name.replace(metal, "", 1) for name in names for metal in its if metal in name]
        for total, its in metals.items()
    }
    is_leached = not any(named.values()) and any(map(_LEACHED.search, names))
    for total, rests in named.items():
        if (soluble, total) in declared:
            yield Kinship(soluble, total, 0)
        elif rests and not any(map(_OXIDE.fullmatch, rests)):
            yield Kinship(soluble, total, 0.7)
        elif rests or is_leached:
            yield Kinship(soluble, total, 1)


def _names(spec: "Spec", variable: str) -> list[str]:
    written = filter(None, (variable, spec.variables[variable].column))
    return [re.sub("[^a-z0-9]", "", name.lower()) for name in written]


def _metals(spec: "Spec", total: str) -> list[str]:
    metals = (_MARKS_OF_A_TOTAL.sub("", name) for name in _names(spec, total))
    return [metal for metal in metals if len(metal) > 1]


def _declared(spec: "Spec") -> set[tuple[str | None, str | None]]:
    """The soluble and total variables that minerals or a constraint name."""
    pairs: set[tuple[str | None, str | None]] = {
        (assay, total)
        for total, mineralogy in mineralogies(spec.variables).items()
        for assay in mineralogy.assays[1:]
    }
    grades = estimated_grades(spec)
    for constraint in spec.constraints.values():
        total = grades[constraint.total].measures
        pairs |= {(grades[name].measures, total) for name in constraint.soluble}
    return pairs
