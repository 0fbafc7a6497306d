"""Statistics by domain. They describe the data, and change no estimate."""

from studyengine.spec.columns import weight_column
from studyengine.spec.sections.samples.composites import CellDeclustering
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.compositing import Composite
from studyengine.steps.statistics.lengths import MeasureLengths
from studyengine.steps.statistics.relations import Relate
from studyengine.steps.statistics.stages import Describe
from studyengine.steps.statistics.sweep import SweepCells
from studyengine.steps.statistics.tails import AnalyseTails


def plan(plan: Plan) -> None:
    spec, composite = plan.spec, plan.only(Composite)
    names, domains = spec.described_variables, spec.domain_names
    if not names:
        return
    uncapped, placed = [f"{name}_uncapped" for name in names], [*"xyz", "domain", *names]
    weights = [*map(weight_column, names)]
    columns = plan.columns("composites", "source", "domain", *weights, *names, *uncapped)
    plan.add(Describe(composite, columns, names, domains))
    grades = [name for name in names if spec.variables[name].is_grade]
    if spec.vein:  # whose metal is in proportion to its accumulations, and not to its grades
        grades = list(spec.vein.accumulations(spec).values())
    plan.add(AnalyseTails(plan.columns("composites", "domain", *uncapped), grades, domains))
    plan.add(Relate(plan.columns("composites", *placed, *weights), names, domains))
    if spec.data.drillholes and not spec.vein:
        plan.add(MeasureLengths(composite.samples, names))
    if isinstance(spec.declustering, CellDeclustering):
        plan.add(SweepCells(plan.columns("composites", *placed), names, domains, spec.declustering))
