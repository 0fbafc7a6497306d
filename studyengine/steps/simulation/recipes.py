"""A simulation with its names resolved: what it does in each domain, in the cores' own terms."""

from dataclasses import dataclass

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.simulation.simulations import DEFAULT_LINES
from studyengine.steps.plan import Plan
from studyengine.steps.simulation.conditioning import Conditioning, Scoring
from studyengine.steps.step import Columns, Context
from studyengine.steps.variography.models import ModelSource, model_source


@dataclass(frozen=True)
class Recipe:
    """One simulation in one domain. Scores are [point, variable, realization], NaN out of reach."""

    name: str
    seed: int
    scoring: Scoring
    variogram: ModelSource
    searches: list[Search]
    is_ordinary: bool
    lines: int | None  # of turning bands; a sequential simulation has none

    @property
    def domain(self) -> str:
        return self.scoring.domain

    @property
    def streams(self) -> Streams:
        return Streams((self.seed, self.name, self.domain))

    def model(self, context: Context) -> Coregionalization:
        model = self.variogram.coregionalization(context, self.scoring.variables)
        for variable, sill in zip(self.scoring.variables, np.diag(model.total_sill), strict=True):
            if not sill > 0:
                message = f"the model gives the scores of '{variable}' no variance"
                path = ("variograms", self.variogram.name, "model")
                raise StudyError(Fault(message, "Give them sills that add up to 1.", path=path))
        return model

    def at_nodes(
        self,
        model: Coregionalization,
        data: Conditioning,
        lattice: Grid,
        nodes: Integers,
        realizations: range,
    ) -> Floats:
        """At the centres of these cells of the lattice. Realizations count from 0 here."""
        raise NotImplementedError


def recipes(plan: Plan, name: str) -> list[Recipe]:
    spec = plan.spec
    simulation, found = spec.simulations[name], []
    for domain, own in simulation.by_domain(spec.domain_names).items():
        assert own.variogram
        path = ("simulations", name, *simulation.path_of(domain, "tails"))
        within = spec.data.duplicates.within
        found.append(
            Recipe(
                name,
                own.seed,
                Scoring(domain, own.names, own.sources, within, own.tails or {}, path),
                model_source(plan, own.variogram, transformed=True),
                [spec.searches[search] for search in own.passes or []],
                own.kriging == "ordinary",
                None if own.is_sequential else own.lines or DEFAULT_LINES,
            )
        )
    return found


def composites_for(plan: Plan, name: str) -> Columns:
    variables = plan.spec.simulations[name].names
    own = (*variables, *map(weight_column, variables))
    return plan.columns("composites", "source", "hole", *"xyz", "domain", *own)
