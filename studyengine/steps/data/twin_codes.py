"""Guards on the spec's tests of codes that are nearly the same: Tm and TM, or 1.1 and 1.10."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import pyarrow.compute as pc
from pydantic_core import PydanticCustomError

from studyengine.faults import Fault, SpecPath
from studyengine.formats.tables.unit_names import code_key, code_likeness
from studyengine.spec.expressions import codes_compared, columns_in, has_cases
from studyengine.spec.root import Spec
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.located import LOCATED
from studyengine.steps.data.reading import ReadData
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Step


class GuardTwinCodes(Guard):
    twins: list[tuple[SpecPath, str, str, str]]  # the expression, its column, and two spellings

    @property
    def title(self) -> str:
        return "check the spelling of codes"

    def stops(self, context: Context) -> Iterator[Fault]:
        for path, column, code, other in self.twins:
            yield Fault(
                f"this test of {column} for '{code}' is also met by every '{other}', which the "
                "spec names elsewhere: codes match in any such spelling",
                f"If they are one code, spell them alike. If they are two, give {column}  genuine: "
                f'["{code}", "{other}"]  and test each as in  '
                f"regexp_full_match({column}, '{code}')",
                path=path,
            )


class GuardSimilarCodes(Guard):
    """The spec tests for a code, and never names another that may be the same."""

    source: Step
    table: str
    tested: dict[str, dict[str, SpecPath]]  # by column, each code and where it is tested
    distinct: dict[str, list[str]]  # by column

    @property
    def title(self) -> str:
        return f"check for similar codes ({self.source.title})"

    def stops(self, context: Context) -> Iterator[Fault]:
        for column, tested in self.tested.items():
            named = set(map(code_key, [*tested, *self.distinct[column]]))
            alike = {code_likeness(code): code for code in tested}
            cells = context.table(self.source, self.table, [column])[column]
            for found in pc.value_counts(cells.drop_null()).to_pylist():
                other, count = found["values"], found["counts"]
                if code_key(other) in named or not (code := alike.get(code_likeness(other))):
                    continue
                genuine = json.dumps([*self.distinct[column], other], ensure_ascii=False)
                yield Fault(
                    f"this test of {column} for '{code}' leaves out '{other}', which may be the "
                    f"same code ({count:,} of {len(cells):,} rows)",
                    f"If they are one, test  {column} in ('{code}', '{other}')\n"
                    f"  If they are two, add inside {column}'s entry  genuine: {genuine}",
                    path=tested[code],
                )


def guard_similar_codes(
    plan: Plan, source: Step, table: str, variables: Mapping[str, Variable]
) -> None:
    distinct = {
        name: variable.genuine
        for name, variable in variables.items()
        if variable.type == "category" and variable.column
    }
    tested: dict[str, dict[str, SpecPath]] = {}
    for path, expression in _expressions(plan.spec.model_dump(), ()) if distinct else ():
        for column in distinct:
            for code in codes_compared(expression, column):
                tested.setdefault(column, {}).setdefault(code, path)
    if tested:
        plan.guard_statements(GuardSimilarCodes(source, table, tested, distinct))


def _twins(spec: Spec) -> Iterator[tuple[SpecPath, str, str, str]]:
    imported = spec.block_model.imported if spec.block_model else {}
    distinct = {
        name: column.genuine
        for columns in (spec.variables, imported)
        for name, column in columns.items()
        if column.type == "category"
    }
    expressions = list(_expressions(spec.model_dump(), ())) if distinct else []
    for column, genuine in distinct.items():
        # For each code, the spellings that are tested together, and where.
        tests: dict[str, list[tuple[SpecPath, set[str]]]] = defaultdict(list)
        for code in genuine:
            tests[code_key(code)].append(((), {code}))
        for path, expression in expressions:
            codes = list(codes_compared(expression, column))
            for code in codes:
                together = [code] if has_cases(expression) else codes
                tests[code_key(code)].append((path, set(together)))
        for key, found in tests.items():
            spelt = [
                (path, {code for code in codes if code_key(code) == key}) for path, codes in found
            ]
            for (_, earlier), (path, later) in combinations(spelt, 2):
                if path and earlier.isdisjoint(later):
                    yield path, column, min(later), min(earlier)


def _expressions(node: Any, path: SpecPath) -> Iterator[tuple[SpecPath, str]]:
    """Every text of the spec that is an expression with a code in it."""
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _expressions(child, (*path, key))
    elif isinstance(node, str) and "'" in node:
        try:
            columns_in(node)
        except PydanticCustomError:
            return
        yield path, node


def plan(plan: Plan) -> None:
    if twins := list(_twins(plan.spec)):
        plan.add(GuardTwinCodes(twins))
    guard_similar_codes(plan, plan.only(ReadData), LOCATED, plan.spec.variables)
