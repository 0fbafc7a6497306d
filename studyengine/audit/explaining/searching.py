"""Why a search took some samples and not others, learnt by running it with rules lifted."""

from collections import Counter
from dataclasses import replace

import numpy as np

from studyengine.audit.explaining.model import Pass
from studyengine.geostat.arrays import Integers
from studyengine.geostat.estimation import Samples, SearchPass, Targets
from studyengine.geostat.estimation.search.passes import Search


def chosen_by(rules: SearchPass, samples: Samples, target: Targets) -> Integers:
    """Best first, and none if the pass is not met."""
    if len(samples):
        search = Search(samples, rules, samples.hole_numbers, target.normals is not None)
        for _, _, near in search.neighborhoods(target, np.full(1, -1)):
            return near.members
    return np.empty(0, np.int64)


def tried(
    number: int, name: str | None, rules: SearchPass, samples: Samples, target: Targets
) -> Pass:
    found = chosen_by(_without_minima(rules), samples, target)
    holes, failure = len(np.unique(samples.holes[found])), None
    if len(found) < rules.min_samples:
        failure = f"min_samples is {rules.min_samples}"
    elif holes < rules.min_holes:
        failure = f"min_holes is {rules.min_holes}"
    elif not len(chosen_by(rules, samples, target)):
        failure = f"they fill fewer octants than min_octants, {rules.min_octants}"
    return Pass(number, name, len(found), holes, failure)


def reasons(rules: SearchPass, samples: Samples, target: Targets, lenders: int) -> list[str]:
    """For each sample, the rule that keeps it out, or "". The first restrictions are lenders'."""
    found = np.full(len(samples), "outside_ellipsoid", dtype=object)
    if benches := rules.benches:
        own = benches.numbers(target.coordinates[:, 2])
        found[benches.numbers(samples.coordinates[:, 2]) != own] = "other_bench"
    unlimited = SearchPass(rules.ellipsoid, benches=rules.benches)
    ranked = chosen_by(unlimited, replace(samples, restrictions=()), target)
    found[ranked] = ""
    for number, restriction in enumerate(samples.restrictions):
        allowed = chosen_by(unlimited, replace(samples, restrictions=(restriction,)), target)
        reason = "soft_boundary" if number < lenders else "high_grade"
        found[np.setdiff1d(ranked[found[ranked] == ""], allowed)] = reason
    chosen = set(chosen_by(_without_minima(rules), samples, target).tolist())
    taken = Counter[int]()
    for sample in ranked[found[ranked] == ""].tolist():
        hole = int(samples.holes[sample])
        if sample in chosen:
            taken[hole] += 1
        elif taken.total() == rules.max_samples:
            found[sample] = "max_samples"
        else:
            found[sample] = (
                "max_per_hole" if taken[hole] == rules.max_per_hole else "max_per_octant"
            )
    return list(found)


def _without_minima(rules: SearchPass) -> SearchPass:
    return replace(rules, min_samples=1, min_holes=1, min_octants=1)
