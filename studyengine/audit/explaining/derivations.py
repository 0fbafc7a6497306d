"""How a column of the blocks follows from others, down to the estimates."""

from collections.abc import Iterable

from studyengine.audit.explaining.model import Derivation, Values
from studyengine.audit.explaining.replay import Replay
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.volumes.vein import DILUTED_THICKNESS, THICKNESS, grade_column
from studyengine.steps.derived.block_variables import Derive
from studyengine.steps.derived.recomputed import Recompute
from studyengine.steps.resources.valuation import Value
from studyengine.steps.veins.blocks import Dilute, Thicken

_Formula = tuple[str, list[str]]  # and the columns that it reads


def traced(
    replay: Replay, columns: Iterable[str], block: Values
) -> tuple[list[Derivation], list[str]]:
    """The derivations behind these columns, and the estimates on which they rest."""
    spelt = {name.lower(): name for name in block}
    derivations: list[Derivation] = []
    seen: list[str] = []

    def visit(column: str) -> None:
        if (name := spelt.get(column.lower())) is None or name in seen:
            return
        seen.append(name)
        if name not in replay.spec.estimates and (found := _formula(replay, name, block["domain"])):
            read = [spelt[it.lower()] for it in found[1]]
            for each in read:
                visit(each)
            derivations.append(
                Derivation(name, block[name], found[0], {it: block[it] for it in read})
            )

    for column in columns:
        visit(column)
    return derivations, [name for name in seen if name in replay.spec.estimates]


def _formula(replay: Replay, name: str, domain: str) -> _Formula | None:
    match step := replay.giver(name):
        case Value() if name in step.factors:
            return _sum(step.factors[name][domain])
        case Derive():
            return step.variable.expression, list(columns_in(step.variable.expression))
        case Recompute():
            return _recomputed(replay, step, name, domain)
        case Thicken() if step.thickness and name == THICKNESS:
            return f"{step.thickness}, or 0 below {step.min_thickness:g}", [step.thickness]
        case Thicken():
            for grade, estimate in step.accumulations.items():
                if name == grade_column(grade):
                    return f"{estimate} / {THICKNESS}", [estimate, THICKNESS]
        case Dilute():
            return _diluted(step, name)
    return None


def _sum(factors: dict[str, float]) -> _Formula:
    read = [name for name, factor in factors.items() if factor]
    return " + ".join(f"{factors[it]:.5g} * {it}" for it in read) or "0", read


def _recomputed(replay: Replay, step: Recompute, name: str, domain: str) -> _Formula:
    how, estimates = step.recomputation, list(step.blocks.steps)[2:]
    assays, place = len(how.mineralogy.assays), step.columns.index(name)
    if place < assays:
        factors = how.responses(replay, domain)[place].tolist()
        return _sum(dict(zip(step.columns[assays:], factors, strict=True)))
    own = estimates[place - assays]
    if how.settings.negative_minerals == "closest_mix":
        return f"{own}, or the closest mix if a mineral is negative", estimates
    return f"greatest({own}, 0)" if how.settings.negative_minerals else own, [own]


def _diluted(step: Dilute, name: str) -> _Formula | None:
    if name == DILUTED_THICKNESS:
        return f"greatest({THICKNESS}, {step.settings.min_width:g})", [THICKNESS]
    for grade in step.grades:
        if name == grade_column(grade, diluted=True):
            own, wall = grade_column(grade), step.settings
            formula = (
                f"{own} mixed by mass with wall rock of grade {wall.grades.get(grade, 0):g} and "
                f"density {wall.density:g}"
            )
            return formula, [own, THICKNESS, DILUTED_THICKNESS, "density"]
    return None
