"""The checks of every simulation's realizations, which need nothing in the spec."""

from studyengine.spec.root import Spec
from studyengine.steps.plan import Plan
from studyengine.steps.simulation.checks.accuracy import CheckAccuracy
from studyengine.steps.simulation.checks.blocks import CheckBlocks
from studyengine.steps.simulation.checks.nodes import CheckNodes
from studyengine.steps.simulation.recipes import composites_for, recipes
from studyengine.steps.simulation.simulations import realizations_of
from studyengine.steps.veins.sizes import blocks_by_extent


def plan(plan: Plan) -> None:
    spec = plan.spec
    for name, simulation in spec.simulations.items():
        assert spec.block_model
        own, composites, grid = (
            recipes(plan, name),
            composites_for(plan, name),
            spec.block_model.grid,
        )
        realizations, estimates = realizations_of(plan, name), _estimates(spec, simulation.names)
        blocks = blocks_by_extent(
            plan, *"xyz", "domain", "volume", "mined_volume", *estimates.values()
        )
        plan.add(CheckNodes(name, own, composites, [it.step for it in realizations.batches], grid))
        plan.add(
            CheckBlocks(
                realizations, [it.scoring for it in own], composites, blocks, grid, estimates
            )
        )
        plan.add(CheckAccuracy(name, own, composites))


def _estimates(spec: Spec, variables: list[str]) -> dict[str, str]:
    """For each variable that has one: the estimate that a statement reports, or else its first."""
    stated = [name for it in spec.statements.values() for name in it.grades.values()]
    found: dict[str, str] = {}
    for name in (*stated, *spec.estimates):
        if name in spec.estimates and spec.estimates[name].variable in variables:
            found.setdefault(spec.estimates[name].variable, name)
    return found
