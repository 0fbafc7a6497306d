"""Estimating and cross-validating: chunks of targets go through the passes, then the method."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation.estimates import Columns, Estimates
from studyengine.geostat.estimation.inverse_distance import InverseDistance, NearestNeighbor
from studyengine.geostat.estimation.kriging import Kriger, Kriging
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.search.passes import EVERY_SAMPLE, Search, SearchPass
from studyengine.geostat.estimation.systems.covariance import LANES
from studyengine.geostat.estimation.systems.large_systems import require_solvable
from studyengine.geostat.estimation.systems.leave_out import without_own_group
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.kernels import in_chunks, thread_count

Method = Kriging | InverseDistance | NearestNeighbor

CHUNK_SIZE = 4096


def estimate(
    samples: Samples,
    targets: Floats | Targets,
    method: Method,
    passes: Sequence[SearchPass],
    advance: Advance | None = None,
) -> Estimates:
    """Estimate each target in the first pass that it meets. No passes means every sample."""
    return Estimation(samples, targets, method, passes).estimates(advance)


def cross_validate(
    samples: Samples,
    method: Method,
    passes: Sequence[SearchPass],
    leave_out: Literal["sample", "hole"],
    advance: Advance | None = None,
    normals: Floats | None = None,
) -> Estimates:
    """Estimate each sample that is not borrowed, as a point, without itself or its whole hole."""
    if leave_out not in ("sample", "hole"):
        raise ValueError(f"leave_out is 'sample' or 'hole', not {leave_out!r}")
    groups = samples.hole_numbers if leave_out == "hole" else np.arange(len(samples))
    own = np.arange(len(samples) - samples.borrowed)
    targets = Targets(samples.coordinates, samples.covariates).take(own)
    targets = replace(targets, normals=normals)
    if isinstance(method, Kriging):
        method = replace(method, offsets=None)
        is_one_system = not (passes or samples.exclusions or samples.borrowed) and normals is None
        if is_one_system and groups.any():
            return _cross_validate_in_closed_form(samples, targets, method, groups, advance)
    return Estimation(samples, targets, method, passes, groups, groups[own]).estimates(advance)


def total_weights(
    samples: Samples, targets: Floats | Targets, method: Method, passes: Sequence[SearchPass]
) -> Floats:
    """Each sample's weights, summed over the targets that are estimated."""
    estimation, totals = Estimation(samples, targets, method, passes), np.zeros(len(samples))

    def work(start: int, stop: int) -> tuple[Integers, Floats]:
        sums = np.zeros(len(samples))
        for batch in estimation.batches(start, stop):
            np.add.at(sums, batch.near.members, estimation.weights(batch))
        return np.flatnonzero(sums), sums[sums != 0]

    for used, sums in in_chunks(len(estimation.targets), estimation.chunk_size, work):
        totals[used] += sums
    return totals


class Batch(NamedTuple):
    """Some targets that meet the same pass."""

    rows: Integers
    targets: Targets
    near: Neighborhoods
    holes: Integers
    search_pass: int
    ellipsoid: Ellipsoid


class Estimation:
    """A target uses no sample whose entry in `groups` is the one that it has `left_out`."""

    def __init__(
        self,
        samples: Samples,
        targets: Floats | Targets,
        method: Method,
        passes: Sequence[SearchPass],
        groups: Integers | None = None,
        left_out: Integers | None = None,
    ) -> None:
        self.targets = targets if isinstance(targets, Targets) else Targets(targets)
        self._samples = samples
        self._complete = self.targets.complete
        self._left_out = np.full(len(self.targets), -1) if left_out is None else left_out
        passes = (passes or [EVERY_SAMPLE]) if len(samples) and len(self.targets) else []
        if isinstance(method, NearestNeighbor):
            passes = [_no_more_than_needed(rules) for rules in passes]
        groups = samples.hole_numbers if groups is None else groups
        tilted = self.targets.normals is not None
        self._searches = [Search(samples, rules, groups, tilted) for rules in passes]
        self._method = Kriger(samples, method) if isinstance(method, Kriging) else method
        # An unlimited neighbourhood may be slow, and small chunks then keep every core busy.
        limited = all(rules.max_samples for rules in passes)
        self.chunk_size = CHUNK_SIZE if limited else min(CHUNK_SIZE, 512)

    def at(self, targets: Targets) -> "Estimation":
        """For other targets, sharing the search trees and any factorization.

        Those that it was made with must be at least one, and have normals if these do.
        """
        other = copy(self)
        other.targets, other._complete = targets, targets.complete
        other._left_out = np.full(len(targets), -1)
        return other

    def batches(self, start: int, stop: int) -> Iterator[Batch]:
        waiting = self._complete[start:stop].copy()
        for number, search in enumerate(self._searches, start=1):
            rows = start + np.flatnonzero(waiting)
            targets = self.targets.take(rows)
            for met, holes, near in search.neighborhoods(targets, self._left_out[rows]):
                if isinstance(self._method, NearestNeighbor):
                    near, holes = near.first_only(), np.ones_like(holes)
                waiting[rows[met] - start] = False
                yield Batch(rows[met], targets.take(met), near, holes, number, search.ellipsoid)

    def weights(self, batch: Batch) -> Floats:
        """One for each member of the batch's neighbourhoods."""
        return batch.near.by_mass(self._samples, self._by_place(batch))[0]

    def _by_place(self, batch: Batch) -> Floats:
        if isinstance(self._method, Kriger):
            return self._method.weights(batch.near, batch.targets)
        return self._method.weights(self._samples, batch.near, batch.targets, batch.ellipsoid)

    def estimates(self, advance: Advance | None = None) -> Estimates:
        kriged, weighted = isinstance(self._method, Kriger), self._samples.masses is not None
        estimates = Estimates.blank(len(self.targets), kriged, weighted)

        def work(start: int, stop: int) -> None:
            for batch in self.batches(start, stop):
                rows, targets, near, holes, number, _ = batch
                values = near.values(self._samples, targets)
                if isinstance(self._method, Kriger):
                    estimates.fill(rows, self._method.krige(near, targets, values))
                else:
                    weights, density = near.by_mass(self._samples, self._by_place(batch))
                    estimates.value[rows] = near.total(weights * values)
                    estimates.fill(rows, {} if density is None else {"density": density})
                estimates.fill(rows, described(self._samples, near, holes, number))

        count = len(self.targets)
        in_chunks(count, evened(count, self.chunk_size), work, advance)
        return estimates


def evened(count: int, size: int) -> int:
    """A chunk size of at most `size` that gives every thread as many, so that none waits long."""
    threads = thread_count()
    chunks = threads * math.ceil(count / (threads * size))
    return max(math.ceil(count / max(chunks, 1)), min(size, 256))


def _cross_validate_in_closed_form(
    samples: Samples, targets: Targets, method: Kriging, groups: Integers, advance: Advance | None
) -> Estimates:
    require_solvable(len(samples))
    estimates = Estimates.blank(len(samples), kriged=True, weighted=samples.masses is not None)
    kriger = Kriger(samples, method)
    order = np.argsort(groups, kind="stable")
    # A chunk takes the groups that begin in it, whole.
    beginnings = np.append(np.flatnonzero(np.diff(groups[order], prepend=-1)), len(samples))
    hole_sizes = np.bincount(samples.hole_numbers)
    hole_gone = np.bincount(groups)[groups] == hole_sizes[samples.hole_numbers]

    def work(start: int, stop: int) -> None:
        first, last = beginnings[np.searchsorted(beginnings, [start, stop])]
        if len(rows := order[first:last]):
            near, own = without_own_group(samples.coordinates, groups, rows), targets.take(rows)
            values = near.values(samples, own)
            estimates.fill(rows, kriger.krige_left_out(near, own, values, groups, rows))
            estimates.fill(rows, described(samples, near, len(hole_sizes) - hole_gone[rows], 1))

    in_chunks(len(samples), 2 * LANES, work, advance)
    return estimates


def _no_more_than_needed(rules: SearchPass) -> SearchPass:
    """The same pass, stopping as soon as it is sure to be met."""
    if rules.min_holes > 1 or rules.min_octants > 1:
        return rules
    return replace(
        rules, max_samples=min(rules.min_samples, rules.max_samples or rules.min_samples)
    )


def described(samples: Samples, near: Neighborhoods, holes: Integers, number: int) -> Columns:
    distances = near.distances(samples)
    columns = {
        "nearest": np.minimum.reduceat(distances, near.starts[:-1]),
        "mean_distance": near.total(distances) / near.counts,
        "samples": near.counts,
        "holes": holes,
        "search_pass": np.full(len(holes), number),
    }
    if samples.borrowed:
        is_borrowed = near.members >= len(samples) - samples.borrowed
        columns["borrowed"] = near.total(is_borrowed.astype(np.float64))
    return columns
