"""The spec's rules, which every sample must meet, laid to the rows of the tables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.sections.samples.screening import DataRule
from studyengine.spec.sections.samples.variables import Variable
from studyengine.sql import quoted
from studyengine.steps.data.source import Source
from studyengine.steps.data.values import detection_limits, tables_of
from studyengine.steps.evaluation import holds
from studyengine.steps.tables import floats, with_columns

_MOST_VARIED = 5  # variables of one rule that are tried at both ends of their detection limits


class RuleOutcome(NamedTuple):
    name: str
    holds: str
    otherwise: str
    tested: int
    failed: int


def apply_rule(
    name: str,
    rule: DataRule,
    located: pa.Table,
    origins: Mapping[Source, Integers],
    variables: Mapping[str, Variable],
) -> RuleOutcome:
    """A sample that fails is laid to the rows that gave the rule's numbers, or else its codes."""
    path = ("data", "rules", name, "holds")
    fails = holds(f"NOT {enclosed(rule.holds)}", located, path)
    if fails.any():
        for trial in _within_detection(rule.holds, located, origins, variables):
            fails = fails & ~holds(rule.holds, trial, path)
    decided = holds(f"{enclosed(rule.holds)} IS NOT NULL", located, path)
    tested = failed = 0
    for source in _givers(rule.holds, variables, list(origins)) or origins:
        numbers = np.arange(len(source.kept))
        tested += int(np.isin(numbers, origins[source][decided]).sum())
        rows = np.isin(numbers, origins[source][fails])
        failed += int(rows.sum())
        about: dict[str, Any] = {"rule": name, "condition": rule.holds}
        if rule.otherwise == "stop":
            remedy = "Correct the row, or set the rule's 'otherwise' to exclude or warn."
            source.stop(rows, "the row breaks the rule {rule}: {condition}", remedy, **about)
        elif rule.otherwise == "exclude":
            wording = "The row breaks the rule {rule} ({condition}), and was left out."
            source.withheld |= rows
            source.exclude(rows, "broken_rule", wording, **about)
        else:
            wording = "The row breaks the rule {rule} ({condition}), and was kept."
            source.flag(rows, "warning", "broken_rule", wording, **about)
    return RuleOutcome(name, rule.holds, rule.otherwise, tested, failed)


def _within_detection(
    expression: str,
    located: pa.Table,
    origins: Mapping[Source, Integers],
    variables: Mapping[str, Variable],
) -> Iterator[pa.Table]:
    """The samples with each <0.01 at 0 and at 0.01, where a rule compares variables.

    Half of <0.02 is more than half of <0.01, but the assays do not say that.
    """
    read = {
        name: variable
        for name, variable in variables.items()
        if name.lower() in columns_in(expression) and variable.type == "number"
    }
    if len(read) < 2:
        return
    ends: dict[str, list[Floats]] = {}
    for name in [name for name in read if read[name].below_detection][:_MOST_VARIED]:
        values, limits = floats(located, name), np.full(len(located), np.nan)
        for source in tables_of(read[name], list(origins)):
            own = np.append(detection_limits(name, read[name], source), np.nan)
            limits = np.fmax(limits, own[origins[source]])
        if (below := ~np.isnan(limits + values)).any():
            ends[name] = [np.where(below, end, values) for end in (0, limits)]
    for values_tried in product(*ends.values()) if ends else ():
        yield with_columns(located, dict(zip(ends, values_tried, strict=True)))


def _givers(
    expression: str, variables: Mapping[str, Variable], sources: Sequence[Source]
) -> list[Source]:
    """A code only says where a rule applies: one bad assay must not cost a whole rock unit."""
    read = list(_columns_behind(expression, variables))
    numbers = [variable for variable in read if variable.type == "number"]
    found = {source for variable in numbers or read for source in tables_of(variable, sources)}
    return [source for source in sources if source in found]


def _columns_behind(expression: str, variables: Mapping[str, Variable]) -> Iterator[Variable]:
    for name, variable in variables.items():
        if name.lower() in columns_in(expression):
            if variable.formula:
                yield from _columns_behind(variable.formula, variables)
            elif variable.mineral:
                for assay in variable.mineral.assays:
                    yield from _columns_behind(quoted(assay), variables)
            else:
                yield variable
