"""To be written."""

from studyengine.steps.plan import Plan


def plan(plan: Plan) -> None:
    pass
