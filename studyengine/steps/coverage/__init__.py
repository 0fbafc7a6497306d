"""How much of the core was assayed, and whether a statement can rest on that."""

from studyengine.spec.sections.samples.densities import weighting_candidates
from studyengine.spec.sections.volumes.grade_domains import behind
from studyengine.steps.coverage.densities import UnweightedGrades
from studyengine.steps.coverage.measuring import MeasureCoverage
from studyengine.steps.coverage.stated import cutoff_variables, stated_variables
from studyengine.steps.coverage.supports import DroppedCore, UnevenSupport
from studyengine.steps.coverage.unassayed import UnassayedCore
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.plan import Plan
from studyengine.steps.step import Step
from studyengine.steps.veins.incomplete import IncompleteIntercepts


def plan(plan: Plan, composites: Step) -> None:
    spec, samples = plan.spec, plan.only(AssignDomains)
    grades = [name for name, variable in spec.variables.items() if variable.is_grade]
    main_first = list(dict.fromkeys([*cutoff_variables(spec), *grades]))
    estimated = behind((estimate.variable for estimate in spec.estimates.values()), spec.variables)
    estimated += filter(None, [spec.variables[name].accumulation for name in estimated])
    grid = spec.block_model.grid if spec.block_model and not spec.vein else None
    stated = stated_variables(spec)
    coverage = MeasureCoverage(
        samples, spec.described_variables, main_first, estimated, stated, grid
    )
    plan.add(coverage)
    plan.guard_statements(UnassayedCore(coverage, stated))
    stated_grades = [entry for entry in stated if entry.variable in grades]
    if spec.composites is None:
        plan.guard_statements(UnevenSupport(samples, stated_grades))
    elif spec.composites.min_length is None:
        plan.guard_statements(DroppedCore(composites, stated_grades, spec.composites))
    vein, drilled = samples.regions.vein, spec.vein and spec.vein.drillholes
    if weighting_candidates(spec.variables) and not any(
        variable.weights_grades for variable in spec.variables.values()
    ):
        plan.guard_statements(UnweightedGrades(samples, vein or composites, stated))
    if vein and drilled and "incomplete" not in drilled.model_fields_set:
        plan.guard_statements(IncompleteIntercepts(vein))
