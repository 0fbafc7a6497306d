"""The order in which a study's steps are planned, and so run."""

from collections.abc import Mapping

from studyengine.formats.input_file import InputFile
from studyengine.spec.root import Spec
from studyengine.steps import exploration, logo, review, statistics, texts
from studyengine.steps.blocks import extent, groups, guards, layout, tonnage
from studyengine.steps.categories import categorizations
from studyengine.steps.control import destinations, grade_control, sources
from studyengine.steps.data import auditing, reading, twin_codes
from studyengine.steps.derived import (
    block_variables,
    comparison,
    constraints,
    mineralogy,
    recomputed,
    totals,
)
from studyengine.steps.domains import guards as domain_guards
from studyengine.steps.domains import samples
from studyengine.steps.estimation import estimates
from studyengine.steps.imports import beyond
from studyengine.steps.imputation import imputations
from studyengine.steps.plan import Plan
from studyengine.steps.preparation import capping, compositing, declustering
from studyengine.steps.quality import assessment
from studyengine.steps.resources import planning as statements
from studyengine.steps.resources import shells, valuation
from studyengine.steps.simulation import checks, simulations
from studyengine.steps.simulation.checks import normality
from studyengine.steps.support import change
from studyengine.steps.support import comparison as selectivity
from studyengine.steps.uncertainty import uncertainties
from studyengine.steps.validation import cross_validation, means
from studyengine.steps.variography import variograms
from studyengine.steps.zones import contacts

_PLANNERS = (
    reading.plan,
    twin_codes.plan,
    auditing.plan,
    assessment.plan,
    texts.plan,
    logo.plan,
    samples.plan,
    domain_guards.plan,
    compositing.plan,
    capping.plan,
    layout.plan,
    beyond.plan,
    extent.plan,
    groups.plan,
    declustering.plan,
    statistics.plan,
    exploration.plan,
    mineralogy.plan,
    variograms.plan,
    estimates.plan,
    tonnage.plan,
    imputations.plan,
    contacts.plan,
    normality.plan,
    simulations.plan,
    checks.plan,
    uncertainties.plan,
    recomputed.plan,
    constraints.plan,
    block_variables.plan,
    valuation.plan,
    grade_control.plan,
    sources.plan,
    destinations.plan,
    means.plan,
    totals.plan,
    cross_validation.plan,
    comparison.plan,
    change.plan,
    selectivity.plan,
    categorizations.plan,
    shells.plan,
    guards.plan,
    statements.plan,
    uncertainties.plan_totals,
    review.plan,
)


def plan_study(spec: Spec, inputs: Mapping[str, InputFile]) -> Plan:
    plan = Plan(spec, inputs)
    for planner in _PLANNERS:
        planner(plan)
    return plan
