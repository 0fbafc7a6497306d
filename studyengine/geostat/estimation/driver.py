"""Estimating and cross-validating: chunks of targets go through the passes, then the method."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.estimation.covariance import LANES
from studyengine.geostat.estimation.estimates import Columns, Estimates
from studyengine.geostat.estimation.inverse_distance import InverseDistance, NearestNeighbor
from studyengine.geostat.estimation.kriging import Kriger, Kriging
from studyengine.geostat.estimation.large_systems import require_solvable
from studyengine.geostat.estimation.leave_out import without_own_group
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.search import EVERY_SAMPLE, Search, SearchPass
from studyengine.geostat.geometry.points import as_points
from studyengine.geostat.kernels import in_chunks

Method = Kriging | InverseDistance | NearestNeighbor

CHUNK_SIZE = 4096


def estimate(
    samples: Samples,
    targets: Floats,
    method: Method,
    passes: Sequence[SearchPass],
    advance: Advance | None = None,
) -> Estimates:
    """Estimate each target in the first pass that it meets. No passes means every sample."""
    targets = as_points(targets, "targets")
    nothing = np.full(len(targets), -1)
    return _estimate(samples, targets, method, passes, samples.hole_numbers, nothing, advance)


def cross_validate(
    samples: Samples,
    method: Method,
    passes: Sequence[SearchPass],
    leave_out: Literal["sample", "hole"],
    advance: Advance | None = None,
) -> Estimates:
    """Estimate each sample, as a point, without itself or without its whole hole."""
    if leave_out not in ("sample", "hole"):
        raise ValueError(f"leave_out is 'sample' or 'hole', not {leave_out!r}")
    groups = samples.hole_numbers if leave_out == "hole" else np.arange(len(samples))
    if isinstance(method, Kriging):
        method = replace(method, offsets=None)
        if not passes and groups.any():
            return _cross_validate_in_closed_form(samples, method, groups, advance)
    return _estimate(samples, samples.coordinates, method, passes, groups, groups, advance)


def total_weights(
    samples: Samples, targets: Floats, method: Method, passes: Sequence[SearchPass]
) -> Floats:
    """Each sample's weights, summed over the targets that are estimated."""
    targets, totals = as_points(targets, "targets"), np.zeros(len(samples))
    passes = (passes or [EVERY_SAMPLE]) if len(samples) else []
    if isinstance(method, NearestNeighbor):
        passes = [_no_more_than_needed(rules) for rules in passes]
    searches = [Search(samples, rules, samples.hole_numbers) for rules in passes]
    weigh = (
        Kriger(samples, method).weights
        if isinstance(method, Kriging)
        else lambda near: method.weights(samples, near)
    )

    def work(start: int, stop: int) -> tuple[Integers, Floats]:
        waiting, sums = np.ones(stop - start, dtype=np.bool_), np.zeros(len(samples))
        for search in searches:
            rows = np.flatnonzero(waiting)
            for met, _, near in search.neighborhoods(targets[start + rows], np.full(len(rows), -1)):
                np.add.at(sums, near.members, weigh(near))
                waiting[rows[met]] = False
        return np.flatnonzero(sums), sums[sums != 0]

    for used, sums in in_chunks(len(targets), CHUNK_SIZE, work):
        totals[used] += sums
    return totals


def _estimate(
    samples: Samples,
    targets: Floats,
    method: Method,
    passes: Sequence[SearchPass],
    groups: Integers,
    left_out: Integers,
    advance: Advance | None,
) -> Estimates:
    estimates = Estimates.blank(len(targets), kriged=isinstance(method, Kriging))
    passes = (passes or [EVERY_SAMPLE]) if len(samples) and len(targets) else []
    if isinstance(method, NearestNeighbor):
        passes = [_no_more_than_needed(rules) for rules in passes]
    searches = [Search(samples, rules, groups) for rules in passes]
    apply = _prepared(samples, method)

    def work(start: int, stop: int) -> None:
        for number, search in enumerate(searches, start=1):
            waiting = start + np.flatnonzero(estimates.search_pass[start:stop] == 0)
            for met, holes, near in search.neighborhoods(targets[waiting], left_out[waiting]):
                if isinstance(method, NearestNeighbor):
                    near, holes = near.first_only(), np.ones_like(holes)
                estimates.fill(waiting[met], apply(near))
                estimates.fill(waiting[met], _described(samples, near, holes, number))

    # An unlimited neighbourhood may be slow, and small chunks then keep every core busy.
    limited = all(rules.max_samples for rules in passes)
    in_chunks(len(targets), CHUNK_SIZE if limited else min(CHUNK_SIZE, 512), work, advance)
    return estimates


def _cross_validate_in_closed_form(
    samples: Samples, method: Kriging, groups: Integers, advance: Advance | None
) -> Estimates:
    require_solvable(len(samples))
    estimates = Estimates.blank(len(samples), kriged=True)
    kriger = Kriger(samples, method)
    order = np.argsort(groups, kind="stable")
    # A chunk takes the groups that begin in it, whole.
    beginnings = np.append(np.flatnonzero(np.diff(groups[order], prepend=-1)), len(samples))
    hole_sizes = np.bincount(samples.hole_numbers)
    hole_gone = np.bincount(groups)[groups] == hole_sizes[samples.hole_numbers]

    def work(start: int, stop: int) -> None:
        first, last = beginnings[np.searchsorted(beginnings, [start, stop])]
        if len(rows := order[first:last]):
            near = without_own_group(samples.coordinates, groups, rows)
            estimates.fill(rows, kriger.krige_left_out(near, groups, rows))
            estimates.fill(rows, _described(samples, near, len(hole_sizes) - hole_gone[rows], 1))

    in_chunks(len(samples), 2 * LANES, work, advance)
    return estimates


def _prepared(samples: Samples, method: Method) -> Callable[[Neighborhoods], Columns]:
    if isinstance(method, Kriging):
        return Kriger(samples, method).krige
    return lambda near: {
        "value": near.total(method.weights(samples, near) * samples.values[near.members])
    }


def _no_more_than_needed(rules: SearchPass) -> SearchPass:
    """The same pass, stopping as soon as it is sure to be met."""
    if rules.min_holes > 1:
        return rules
    return replace(
        rules, max_samples=min(rules.min_samples, rules.max_samples or rules.min_samples)
    )


def _described(samples: Samples, near: Neighborhoods, holes: Integers, number: int) -> Columns:
    distances = near.distances(samples)
    return {
        "nearest": np.minimum.reduceat(distances, near.starts[:-1]),
        "mean_distance": near.total(distances) / near.counts,
        "samples": near.counts,
        "holes": holes,
        "search_pass": np.full(len(holes), number),
    }
