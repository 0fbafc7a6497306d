"""The order in which a study's steps are planned, and so run."""

from collections.abc import Mapping

from studyengine.formats.input_file import InputFile
from studyengine.spec.root import Spec
from studyengine.steps import review, texts
from studyengine.steps.data import auditing, reading
from studyengine.steps.modelling import (
    blocks,
    cross_validation,
    estimation,
    validation,
    variography,
)
from studyengine.steps.plan import Plan
from studyengine.steps.preparation import capping, compositing, declustering, samples, statistics
from studyengine.steps.quality import assessment
from studyengine.steps.resources import categorization, statement
from studyengine.steps.step import Step

_PLANNERS = (
    reading.plan,
    auditing.plan,
    assessment.plan,
    texts.plan,
    samples.plan,
    compositing.plan,
    capping.plan,
    declustering.plan,
    statistics.plan,
    variography.plan,
    blocks.plan,
    estimation.plan,
    validation.plan,
    cross_validation.plan,
    categorization.plan,
    statement.plan,
    review.plan,
)


def plan_steps(spec: Spec, inputs: Mapping[str, InputFile]) -> list[Step]:
    plan = Plan(spec, inputs)
    for planner in _PLANNERS:
        planner(plan)
    return plan.steps
