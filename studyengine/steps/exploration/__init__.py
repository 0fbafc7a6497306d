"""Statistics that help to choose domains."""

from studyengine.steps.plan import Plan


def plan(plan: Plan) -> None:
    pass
