"""Simulated blocks as grades and amounts of rock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.sections.simulation.outcomes import Outcome, outcomes, variables_of
from studyengine.spec.sections.simulation.rock import Rock, rock_of
from studyengine.steps.plan import Plan
from studyengine.steps.simulation.outcomes import Values, tonnage_factor, values_of
from studyengine.steps.simulation.realizations import Realizations
from studyengine.steps.simulation.simulations import realizations_of
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import floats, positions_in


class Chunk(NamedTuple):
    """Some rows of `blocks`. The other arrays are [block, realization]."""

    rows: Integers
    grades: list[Floats]
    volume: Floats
    weight: Floats  # tonnes, or the volume if nothing is weighed


@dataclass(frozen=True)
class SimulatedGrades:
    realizations: Realizations
    outcomes: list[Outcome]
    rock: Rock
    blocks: Columns  # domain, density and the rock's size

    def chunks(self, context: Context) -> Iterator[Chunk]:
        blocks, rock = self.blocks.read(context), self.rock
        sizes = floats(blocks, rock.size) * (rock.metres_per_unit if rock.tonnage.thickness else 1)
        densities = floats(blocks, "density") if rock.is_weighed else np.ones(len(blocks))
        variables = variables_of([*self.outcomes, rock.tonnage])
        for rows, values in self.realizations.chunks(context, variables):
            size, density = sizes[rows, None], densities[rows, None]
            width, mixed = _diluted(rock, values, density)
            domains = blocks["domain"].take(rows)
            grades = [
                values_of(it, values if it.is_areal else mixed, domains) for it in self.outcomes
            ]
            weight = size * density * tonnage_factor(rock.tonnage, mixed)
            yield Chunk(rows, grades, size * width, weight)

    def batches(self) -> Iterator["SimulatedGrades"]:
        """A few realizations at a time, for what needs all the blocks at once."""
        for batch in self.realizations.batches:
            yield replace(self, realizations=replace(self.realizations, batches=[batch]))


def _diluted(rock: Rock, values: Values, density: Floats) -> tuple[Floats, Values]:
    """The mined width, and the vein of the same density that has its tonnes and its metal.

    Each realization is diluted by itself: its thin blocks are not those of the mean.
    """
    width, thickness = tonnage_factor(rock.tonnage, values), rock.tonnage.thickness
    if rock.dilution is None or thickness is None:
        return width, values
    wall = np.where(width > 0, np.maximum(rock.dilution.min_width - width, 0), 0)
    added, per_width = wall * rock.dilution.density / density, {thickness: 1, **rock.wall_grades}
    return width + wall, {name: it + added * per_width.get(name, 0) for name, it in values.items()}


def cutoffs_of(blocks: pa.Table, by_domain: dict[str, float]) -> Floats:
    """Each block's cut-off, as [block, 1]. Without any, every grade reaches it."""
    places = positions_in(blocks["domain"], pa.array(list(by_domain), pa.string()))
    return np.array([*by_domain.values(), -np.inf])[places, None]


def simulated_grades(
    plan: Plan, simulation: str, grades: Sequence[str], *, diluted: bool | None
) -> SimulatedGrades:
    realizations = realizations_of(plan, simulation)
    known = outcomes(plan.spec, realizations.variables)
    rock = rock_of(plan.spec, realizations.variables, diluted=diluted)
    blocks = plan.columns("blocks", "domain", "density", rock.size)
    return SimulatedGrades(realizations, [known[name] for name in grades], rock, blocks)
