"""In a study in feet, "oz/t" nearly always means ounces per short ton, and not per tonne."""

from collections.abc import Iterator

from studyengine.faults import Fault
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context


class GuardOunces(Guard):
    variables: list[str]

    @property
    def title(self) -> str:
        return "check which ton the ounces are of"

    def stops(self, context: Context) -> Iterator[Fault]:
        for name in self.variables:
            yield Fault(
                "oz/t is per metric tonne, but where lengths are in feet assays are mostly per "
                f"short ton, which holds 10% more {name}",
                "Say which:  unit: oz/st  or  unit: oz/tonne",
                path=("variables", name, "unit"),
            )


def plan_ounces(plan: Plan) -> None:
    variables = plan.spec.variables
    doubted = [name for name in variables if (variables[name].unit or "").lower() == "oz/t"]
    if doubted and plan.spec.study.metres_per_unit != 1:
        plan.guard_statements(GuardOunces(doubted))
