"""The composites near a block that its estimate did not use, by reason."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.audit.explaining.lineage import Lineage
from studyengine.audit.explaining.model import LeftOut, Unused
from studyengine.audit.explaining.searching import reasons
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation import SearchPass, Targets
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.preparation.selection import Informing
from studyengine.steps.tables import coordinates, is_in, is_known

NEARBY = 1.25  # radii of the search
_ALWAYS = 5  # the nearest composites count as nearby, however far they are
_LISTED = 10  # for each reason


def left_out(
    recipe: Recipe,
    composites: pa.Table,
    found: Informing,
    target: Targets,
    rules: SearchPass,
    used: Integers,
    lineage: Lineage,
) -> Iterator[LeftOut]:
    variable, points = recipe.estimator.variable, coordinates(composites)
    why = _not_eligible(recipe, composites)
    of_samples = np.array(reasons(rules, found.samples, target, len(recipe.lenders)), dtype=object)
    of_samples[of_samples == ""] = "nearest_only" if len(used) else "pass_not_met"
    of_samples[used] = ""
    eligible = found.sample_of >= 0
    why[eligible] = of_samples[found.sample_of[eligible]]
    distances, nearby = _nearness(points, target, rules)
    order = np.argsort(distances, kind="stable")
    nearby[order[:_ALWAYS]] = True
    order = order[nearby[order] & (why[order] != "")]
    for reason in dict.fromkeys(why[order]):
        rows = order[why[order] == reason].tolist()
        nearest = [
            Unused(float(distances[it]), lineage.composite(it, variable)) for it in rows[:_LISTED]
        ]
        yield LeftOut(variable, reason, len(rows), nearest)
    if excluded := list(lineage.excluded(variable)):
        distances, nearby = _nearness(np.array([it.position for it in excluded]), target, rules)
        rows = [it for it in np.argsort(distances, kind="stable").tolist() if nearby[it]]
        nearest = [
            Unused(
                float(distances[it]), excluded[it], lineage.remarks.get(excluded[it].rows[0], "")
            )
            for it in rows[:_LISTED]
        ]
        if rows:
            yield LeftOut(variable, "excluded", len(rows), nearest)


def _not_eligible(recipe: Recipe, composites: pa.Table) -> np.ndarray:
    """Why each composite would be no sample of the recipe. The last that applies is given."""
    why = np.full(len(composites), "coincident", dtype=object)
    why[~recipe.has_drift(composites, are_blocks=False)] = "missing_drift"
    why[~is_known(composites, recipe.estimator.variable)] = "missing_value"
    if sources := recipe.estimator.sources:
        why[~is_in(composites, "source", sources)] = "other_source"
    why[~is_in(composites, "domain", [recipe.domain, *recipe.lenders])] = "other_domain"
    return why


def _nearness(points: Floats, target: Targets, rules: SearchPass) -> tuple[Floats, Mask]:
    steps = points - target.coordinates[0]
    in_radii = np.linalg.norm(steps @ target.transforms(rules.ellipsoid)[0, 0].T, axis=1)
    return np.linalg.norm(steps, axis=1), in_radii <= NEARBY
