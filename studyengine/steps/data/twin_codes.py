"""The guard for a spec that tells apart codes such as Tm and TM, which = takes for one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from pydantic_core import PydanticCustomError

from studyengine.faults import Fault, SpecPath
from studyengine.formats.tables.unit_names import code_key
from studyengine.spec.expressions import codes_compared, columns_in, has_cases
from studyengine.spec.root import Spec
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context


class GuardTwinCodes(Guard):
    twins: list[tuple[SpecPath, str, str, str]]  # the expression, its column, and two spellings

    @property
    def title(self) -> str:
        return "check the spelling of codes"

    def stops(self, context: Context) -> Iterator[Fault]:
        for path, column, code, other in self.twins:
            yield Fault(
                f"this test of {column} for '{code}' is also met by every '{other}', which the "
                "spec names elsewhere: codes match in any case, accents and spacing",
                f"If they are one code, spell them alike. If they are two, give {column}  genuine: "
                f'["{code}", "{other}"]  and test each as in  '
                f"regexp_full_match({column}, '{code}')",
                path=path,
            )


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
