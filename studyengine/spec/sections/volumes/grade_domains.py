"""Which domains are drawn on grade, so that a sample cannot take its domain from its own assays."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.minerals import mineralogies
from studyengine.spec.sections.samples.variables import Variable, in_formula_order

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


def behind(names: Iterable[str], variables: Mapping[str, Variable]) -> list[str]:
    """These variables and all that they are computed from, each after its parts."""
    needed, found = {name.lower() for name in names}, []
    for name in reversed(in_formula_order(variables)):
        if name.lower() in needed:
            found.append(name)
            if formula := variables[name].formula:
                needed.update(columns_in(formula))
            if mineral := variables[name].mineral:
                assays = mineralogies(variables)[mineral.total].assays
                needed.update(assay.lower() for assay in assays)
    return found[::-1]


def grade_domains(spec: "Spec") -> dict[str, list[str]]:
    """The domains whose samples are placed by the other holes, with the assays that each reads.

    An assay is a column of numbers that has a unit or is estimated. Any other is a logged code.
    """
    if spec.block_model is None or spec.vein or _has_zones_of_blastholes(spec):
        return {}
    variables = spec.variables
    estimated = behind((estimate.variable for estimate in spec.estimates.values()), variables)
    assays = {
        name
        for name, variable in variables.items()
        if variable.column and variable.type == "number" and (variable.unit or name in estimated)
    }
    found = {}
    for name, domain in spec.domains.items():
        read = (
            column for _, part in domain.parts() if part.where for column in columns_in(part.where)
        )
        if drawn_on := [column for column in behind(read, variables) if column in assays]:
            found[name] = drawn_on
    return found


def domain_assays(spec: "Spec") -> list[str]:
    """Those that any domain is drawn on."""
    graded = grade_domains(spec).values()
    return [name for name in spec.variables if any(name in assays for assays in graded)]


def _has_zones_of_blastholes(spec: "Spec") -> bool:
    """There the rule on a hole's assays is the very meaning of a zone."""
    return bool(
        (spec.domain_model and spec.domain_model.within_bench)
        or spec.grade_control
        or spec.imputations
        or (spec.contact_simulations and not spec.statements)
    )
