"""Each statement, with the guards that may stop it."""

from studyengine.spec.sections.resources.terms import terms_of
from studyengine.steps.plan import Plan
from studyengine.steps.resources.gaps import plan_gaps
from studyengine.steps.resources.impossible import GuardPossible
from studyengine.steps.resources.ounces import plan_ounces
from studyengine.steps.resources.solubles import plan_solubles
from studyengine.steps.resources.statement import plan_statement


def plan(plan: Plan) -> None:
    plan_ounces(plan)
    for name in plan.spec.statements:
        terms = terms_of(plan.spec, name)
        statement = plan_statement(plan, name, terms)
        plan_gaps(plan, name, terms)
        plan_solubles(plan, statement)
        plan.add(GuardPossible(statement))
