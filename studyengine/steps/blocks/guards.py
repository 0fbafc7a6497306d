"""The stops for a statement whose tonnes rest on the grid's limits, its coarseness, or air."""

from studyengine.steps.plan import Plan


def plan(plan: Plan) -> None:
    """After the shells, which the stated tonnes depend on."""
