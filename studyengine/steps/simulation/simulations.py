"""Conditional simulation of the blocks, a batch of realizations at a time."""

import math

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from studyengine import limits
from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.simulation.sequential import GROUP
from studyengine.spec.sections.simulation.simulations import STATISTICS
from studyengine.steps.plan import Plan
from studyengine.steps.simulation.nodes import BlockNodes
from studyengine.steps.simulation.observing import observe
from studyengine.steps.simulation.realizations import Batch, Realizations
from studyengine.steps.simulation.recipes import Recipe, composites_for, recipes
from studyengine.steps.simulation.scores import TransformToScores
from studyengine.steps.simulation.summary import STABILIZED, SummarizeRealizations
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import column, is_in, positions_in, table_of

_VALUES_IN_A_BATCH = 1 << 22
_LARGEST_BATCH = 200


class Simulate(Step):
    """Realizations `start` to `stop`, counted from 0 like a range. The view counts from 1."""

    version = 2

    name: str
    start: int
    stop: int
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    grid: Grid
    nodes: list[int]

    @property
    def title(self) -> str:
        return f"simulate {self.name}, realizations {self.start + 1} to {self.stop}"

    @property
    def variables(self) -> list[str]:
        return self.recipes[0].scoring.variables

    def compute(self, context: Context) -> Result:
        composites, blocks = self.composites.read(context), self.blocks.read(context)
        blocks = blocks.filter(is_in(blocks, "domain", (it.domain for it in self.recipes)))
        self._refuse_too_many_nodes(blocks)
        advance = context.progress(len(blocks) * math.prod(self.nodes))
        indices = np.column_stack([blocks[axis].to_numpy() for axis in "ijk"])
        values = np.full((len(self.variables), len(blocks), self.stop - self.start), np.nan)
        observed: dict[str, list[pa.Table]] = {}
        for recipe in self.recipes:
            rows = np.flatnonzero(is_in(blocks, "domain", [recipe.domain]))
            averages, tables = self._in_domain(context, recipe, composites, indices[rows], advance)
            values[:, rows] = averages.transpose(1, 0, 2)
            for name, table in tables.items():
                observed.setdefault(name, []).append(table)
        private = {name: pa.concat_tables(tables) for name, tables in observed.items()}
        return Result({"realizations": self._rows(blocks, indices, values)}, private=private)

    def _in_domain(
        self,
        context: Context,
        recipe: Recipe,
        composites: pa.Table,
        blocks: Integers,
        advance: Advance,
    ) -> tuple[Floats, dict[str, pa.Table]]:
        nodes = BlockNodes.of(self.grid, self.nodes, blocks)
        model, data = recipe.model(context), recipe.scoring.conditioning(composites)
        wanted = range(self.start, self.stop)
        scores, regularized = recipe.at_nodes(
            model, data, nodes.lattice, nodes.numbers, wanted, advance
        )
        values = data.back_transformed(scores)
        tables = observe(
            simulation=self.name,
            domain=recipe.domain,
            variables=self.variables,
            realizations=[number + 1 for number in wanted],
            lattice=nodes.lattice,
            nodes=nodes.numbers,
            model=model,
            data_coordinates=data.coordinates,
            data_scores=data.scores,
            scores=scores,
            values=values,
        )
        stabilized = table_of({"domain": recipe.domain, "nodes": [int(regularized.sum())]})
        return nodes.averaged(values), tables | {STABILIZED: stabilized}

    def _refuse_too_many_nodes(self, blocks: pa.Table) -> None:
        """Domains are simulated one at a time, so the largest sets the need."""
        largest = max(int(is_in(blocks, "domain", [it.domain]).sum()) for it in self.recipes)
        nodes, each = (
            largest * math.prod(self.nodes),
            len(self.variables) * (self.stop - self.start),
        )
        needed = limits.memory_for_simulation(nodes, len(blocks), each)
        if (memory := limits.machine_memory()) and needed > memory:
            message = (
                f"{nodes:,} nodes in one domain need about {needed / 1e9:,.1f} GB of memory, which "
                f"is {needed / memory:,.2f} times this machine's {memory / 1e9:,.1f} GB"
            )
            remedy = "Use fewer nodes in each block, or domains that leave out the waste."
            raise StudyError(Fault(message, remedy, path=("simulations", self.name, "nodes")))

    def _rows(self, blocks: pa.Table, indices: Integers, values: Floats) -> pa.Table:
        """In this order all columns but `value` are runs or cycles, which take almost no room."""

        def spread(entries: Integers, axis: int) -> NDArray[np.int32]:
            shape = [-1 if it == axis else 1 for it in range(3)]
            return np.broadcast_to(entries.astype(np.int32).reshape(shape), values.shape).ravel()

        def coded(names: list[str], codes: Integers, axis: int) -> pa.Array:
            return pa.DictionaryArray.from_arrays(spread(codes, axis), pa.array(names, pa.string()))

        domains = [recipe.domain for recipe in self.recipes]
        return pa.table(
            {
                "simulation": coded([self.name], np.zeros(1, np.int64), 0),
                "realization": spread(np.arange(self.start, self.stop) + 1, 2),
                **{axis: spread(own, 1) for axis, own in zip("ijk", indices.T, strict=True)},
                "domain": coded(domains, positions_in(blocks["domain"], pa.array(domains)), 1),
                "variable": coded(self.variables, np.arange(len(self.variables)), 0),
                "value": column(values.ravel()),
            }
        )


def batch_size(values: int) -> int:
    """For a realization of so many node values. It ignores how many are asked for, so that the
    batches already stored stay the same."""
    return GROUP * max(1, min(_LARGEST_BATCH, _VALUES_IN_A_BATCH // values) // GROUP)


def realizations_of(plan: Plan, name: str) -> Realizations:
    """Of a simulation that is already planned."""
    summaries = (it for it in plan.steps if isinstance(it, SummarizeRealizations))
    return next(it.realizations for it in summaries if it.realizations.name == name)


def plan(plan: Plan) -> None:
    spec = plan.spec
    for name, simulation in spec.simulations.items():
        assert spec.block_model
        own, composites = recipes(plan, name), composites_for(plan, name)
        borrowed = {
            it.domain: it.variogram.name
            for it in own
            if spec.variograms[it.variogram.name].domain not in (None, it.domain)
        }
        grades = [
            it for it in simulation.names if spec.vein and not spec.variables[it].is_of_intercepts
        ]
        variograms = {it.variogram.name: spec.variograms[it.variogram.name] for it in own}
        pooled = {
            key: it.sources for key, it in variograms.items() if it.experimental and not it.domain
        }
        is_declustered = spec.declustering is not None
        plan.add(TransformToScores(name, own, composites, is_declustered, borrowed, pooled, grades))
        grid, blocks = spec.block_model.grid, plan.columns("blocks", *"ijk", "domain")
        size = batch_size(grid.blocks * math.prod(simulation.nodes) * len(simulation.names))
        batches = []
        for start in range(0, simulation.realizations, size):
            stop = min(start + size, simulation.realizations)
            step = Simulate(name, start, stop, own, composites, blocks, grid, simulation.nodes)
            plan.add(step)
            batches.append(Batch(step, stop - start))
        domains = [recipe.domain for recipe in own]
        realizations = Realizations(name, simulation.names, domains, blocks, batches)
        columns = {
            variable: {it: simulation.column(name, variable, it) for it in STATISTICS}
            for variable in simulation.names
        }
        plan.add(SummarizeRealizations(realizations, columns), blocks=simulation.columns(name))
