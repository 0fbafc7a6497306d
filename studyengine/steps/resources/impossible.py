"""The last guard of a statement: whatever gave a grade, rock must be able to hold it."""

from collections.abc import Iterator

from studyengine.faults import Fault
from studyengine.steps.guard import Guard
from studyengine.steps.resources.statement import State
from studyengine.steps.step import Context
from studyengine.units import mass_fraction


class GuardPossible(Guard):
    checks_data = False

    statement: State

    @property
    def title(self) -> str:
        return f"check that rock can hold the grades of {self.statement.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        rows = context.table(self.statement, "statement_domains").to_pylist()
        for name, grade in self.statement.terms.grades.items():
            # An equivalent grade is no metal, and may pass 100%.
            if grade.economics or not (fraction := mass_fraction(grade.unit)):
                continue
            is_tested = name == self.statement.terms.tested
            if (
                is_tested
                and (at := max(self.statement.terms.cutoffs.values(), default=0)) * fraction > 1
            ):
                yield Fault(
                    f"a cut-off of {at:g} {grade.unit} is more than the whole rock",
                    f"Give it in the unit of {name}.",
                    path=("statements", self.statement.name, "cutoff"),
                )
            if row := next((it for it in rows if (it[name] or 0) * fraction > 1 + 1e-9), None):
                yield Fault(
                    f"{row['tonnes']:,.0f} t of {row['domain']} would be stated at "
                    f"{row[name]:,.0f} {grade.unit} of {name}, which is more than the whole rock",
                    f"Check the unit of {grade.column}, and any formula or drift that gives it.",
                    path=("statements", self.statement.name, "grades", name),
                )
