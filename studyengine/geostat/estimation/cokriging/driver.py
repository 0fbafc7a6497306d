"""Cokriging and its cross-validation.

Each variable has its own samples and goes through the passes on its own, so that plentiful ones
cannot crowd out a sparse one. It is estimated wherever it meets a pass, from all that were found.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers, Mask
from studyengine.geostat.estimation.cokriging.elimination import REDUNDANT
from studyengine.geostat.estimation.cokriging.equations import Equations, Reduced
from studyengine.geostat.estimation.cokriging.masses import ByMass
from studyengine.geostat.estimation.cokriging.model import (
    COLLINEAR,
    Cokriging,
    combinations,
    places_of,
    standardized,
)
from studyengine.geostat.estimation.driver import Estimation, described, evened
from studyengine.geostat.estimation.estimates import Estimates
from studyengine.geostat.estimation.inverse_distance import InverseDistance
from studyengine.geostat.estimation.kriging import ADDED_NUGGET
from studyengine.geostat.estimation.samples import Samples
from studyengine.geostat.estimation.search.passes import SearchPass
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.variography.shapes import SMOOTH_SHAPES

CHUNK_SIZE = 1024
_GRADE = "grade"


def cokrige(
    samples: Sequence[Samples],
    targets: Floats,
    method: Cokriging,
    passes: Sequence[SearchPass],
    advance: Advance | None = None,
) -> list[Estimates]:
    """The estimates of each variable. No passes means every sample."""
    return Cokriger(samples, Targets(targets), method, passes).estimates(advance)


def cross_validate_cokriging(
    samples: Sequence[Samples],
    method: Cokriging,
    passes: Sequence[SearchPass],
    leave_out: Literal["sample", "hole"],
    advance: Advance | None = None,
    *,
    everywhere: bool = False,
) -> list[Estimates]:
    """Each variable at its own samples, without any variable of that place or of its hole.

    A hole must have the same number in all the variables. With `everywhere`, each is given at
    the samples of all the variables, one variable after another.
    """
    places, groups = places_of(samples)
    own = [at[: len(each) - each.borrowed] for each, at in zip(samples, groups, strict=True)]
    of_place = np.arange(len(places))
    if leave_out == "hole":
        holes = np.unique(np.concatenate([each.holes for each in samples]), return_inverse=True)[1]
        of_place[np.concatenate(groups)] = holes
    tested = np.unique(np.concatenate(own))
    tested = tested[np.argsort(of_place[tested], kind="stable")]
    rows = np.zeros(len(places), dtype=np.int64)
    rows[tested] = np.arange(len(tested))
    found = Cokriger(
        samples, Targets(places[tested]), replace(method, offsets=None), passes,
        [of_place[at] for at in groups], of_place[tested],
    ).estimates(advance)  # fmt: skip
    if everywhere:
        own = [np.concatenate(own)] * len(own)
    return [each.take(rows[at]) for each, at in zip(found, own, strict=True)]


class Weights(NamedTuple):
    """Target `rows[t]` has the data `members[starts[t] : starts[t + 1]]`."""

    rows: Integers
    starts: Integers
    members: Integers  # numbered through the variables, one by one
    weights: Floats  # [member, variable estimated], for departures from the means
    search_pass: Integers  # [target, variable], and 0 where the variable meets none
    regularized: Mask


class _Systems(NamedTuple):
    """Some targets, and for each datum that one of them uses, that target and the datum."""

    rows: Integers
    owners: Integers
    members: Integers


class Cokriger:
    """A target uses no sample whose entry in `groups` is the one that it leaves out."""

    def __init__(
        self,
        samples: Sequence[Samples],
        targets: Targets,
        method: Cokriging,
        passes: Sequence[SearchPass],
        groups: Sequence[Integers] | None = None,
        left_out: Integers | None = None,
    ) -> None:
        groups = [each.hole_numbers for each in samples] if groups is None else groups
        left_out = np.full(len(targets), -1) if left_out is None else left_out
        if len(samples) != len(method.model):
            raise ValueError("cokriging needs the samples of each variable of its model")
        self._samples, self._targets = samples, targets
        self._groups, self._left_out = np.concatenate(groups), left_out
        self._firsts = np.cumsum([0, *map(len, samples)])
        self._searches = [
            (
                Estimation(
                    samples[it[0]], targets, InverseDistance(), passes, groups[it[0]], left_out
                ),
                it,
            )
            for it in _sampled_alike(samples)
        ]
        self._is_whole = not passes and not any(each.restrictions for each in samples)
        limited = passes and all(rules.max_samples for rules in passes)
        self.chunk_size = CHUNK_SIZE if limited else min(CHUNK_SIZE, 64)
        dependent = combinations(method.model, samples)
        self._method, self._scales = standardized(method, dependent)
        self._is_collinear = bool(dependent)
        residuals = [self._residuals(number, each.values) for number, each in enumerate(samples)]
        self._every = np.concatenate(residuals)
        self._by_mass = None
        if any(each.masses for each in samples):
            self._by_mass = ByMass(samples, residuals, self._method, _sampled_alike(samples))
        self._equations = {_GRADE: self._exact_and_regularized()}

    def at(self, targets: Targets) -> "Cokriger":
        """For other targets, like `Estimation.at`."""
        other = copy(self)
        other._targets, other._left_out = targets, np.full(len(targets), -1)
        other._searches = [(search.at(targets), variables) for search, variables in self._searches]
        return other

    @property
    def means(self) -> Floats:
        """Those from which the weighted values depart."""
        centres = self._by_mass.centres if self._by_mass else 0
        return np.asarray((self._method.means + centres) * self._scales)

    def estimates(self, advance: Advance | None) -> list[Estimates]:
        found = [
            Estimates.blank(len(self._targets), kriged=True, weighted=each.masses is not None)
            for each in self._samples
        ]
        if not self._firsts[-1]:
            return found

        def work(start: int, stop: int) -> None:
            rows = np.arange(start, stop)
            owners, members, values = self._search(start, stop, found)
            systems = _Systems(rows, owners, members)
            columns, flagged = self._solve(systems, _GRADE, values, self._every)
            if self._by_mass:
                self._weigh(self._by_mass, systems, values, columns["value"], found)
            columns["value"] = (columns["value"] + self._method.means) * self._scales
            columns["variance"] *= self._scales**2
            for variable, own in enumerate(found):
                met = own.search_pass[rows] > 0
                own.fill(rows[met], {name: it[met, variable] for name, it in columns.items()})
                own.fill(rows[met], {"regularized": flagged[met]})

        count = len(self._targets)
        in_chunks(count, evened(count, self.chunk_size), work, advance)
        return found

    def weights(self, start: int, stop: int) -> Iterator[Weights]:
        """Those of some targets, of which none may leave anything out."""
        rows, (exact, regularized) = np.arange(start, stop), self._equations[_GRADE]
        search_pass = np.zeros((len(rows), len(self._samples)), dtype=np.int64)
        parts = []
        for search, variables in self._searches:
            for met, _, near, _, number, _ in search.batches(start, stop):
                search_pass[(met - start)[:, None], variables] = number
                owners = np.repeat(met - start, near.counts)
                parts += [(owners, near.members + self._firsts[each]) for each in variables]
        if not parts:
            return
        owners, members = map(np.concatenate, zip(*parts, strict=True))
        owners, members = np.divmod(np.sort(owners * self._firsts[-1] + members), self._firsts[-1])
        counts, centres = np.bincount(owners, minlength=len(rows)), self._targets.coordinates[rows]
        starts = np.append(0, np.cumsum(counts))
        weights, pivots = exact.weights(centres, starts, members, self._is_whole)
        if (flagged := self._ill_conditioned(pivots)).any():
            kept, own = flagged[owners], np.append(0, np.cumsum(counts[flagged]))
            again, _ = regularized.weights(centres[flagged], own, members[kept], self._is_whole)
            weights[kept] = again
        if self._by_mass:
            self._by_mass.scale(weights, owners, members, len(rows))
        weights *= self._scales
        weights /= self._scales[np.searchsorted(self._firsts, members, "right") - 1, None]
        yield Weights(rows, starts, members, weights, search_pass, flagged)

    def _search(
        self, start: int, stop: int, found: list[Estimates]
    ) -> tuple[Integers, Integers, Floats]:
        """Describes the neighbourhoods, and lists each datum used: its target, number and value."""
        parts = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        by_variable: list[list[tuple[Integers, Integers, Floats]]] = [[] for _ in found]
        for search, variables in self._searches:
            for rows, targets, near, holes, number, _ in search.batches(start, stop):
                description = described(self._samples[variables[0]], near, holes, number)
                owners = np.repeat(rows, near.counts)
                for variable in variables:
                    found[variable].fill(rows, description)
                    values = self._residuals(
                        variable, near.values(self._samples[variable], targets)
                    )
                    members = near.members + self._firsts[variable]
                    by_variable[variable].append((owners, members, values))
        parts += [part for own in by_variable for part in own]
        owners, members, values = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(owners, kind="stable")
        return owners[order], members[order], values[order]

    def _residuals(self, variable: int, values: Floats) -> Floats:
        return np.asarray(values / self._scales[variable] - self._method.means[variable])

    def _exact_and_regularized(self) -> list[Equations]:
        model = self._method.model
        steadier = replace(model, nugget=model.nugget + ADDED_NUGGET * model.total_sill)
        return [
            Equations(self._samples, replace(self._method, model=it)) for it in (model, steadier)
        ]

    def _solve(
        self, systems: _Systems, quantity: str, values: Floats, every: Floats
    ) -> tuple[dict[str, Floats], Mask]:
        """`values` are of the members, and `every` of all data. Also tells what was regularized."""
        # The one system of all the data is factorized together with its values.
        key = quantity if self._is_whole else _GRADE
        if key not in self._equations:
            self._equations.setdefault(key, self._exact_and_regularized())
        exact, regularized = self._equations[key]
        reduced = self._reduce(exact, systems, values, every)
        columns = exact.columns(reduced.products)
        if (flagged := self._ill_conditioned(reduced.pivots)).any():
            rows, owners, members = systems
            kept = flagged[owners - rows[0]]
            some = _Systems(rows[flagged], owners[kept], members[kept])
            again = self._reduce(regularized, some, values[kept], every)
            for name, column in regularized.columns(again.products).items():
                columns[name][flagged] = column
        return columns, flagged

    def _weigh(
        self, by_mass: ByMass, systems: _Systems, values: Floats, estimates: Floats,
        found: list[Estimates],
    ) -> None:  # fmt: skip
        """Replaces the estimated residuals of the grades, and records their densities."""

        def total(quantity: str, variable: int, data: Floats) -> Floats:
            columns, _ = self._solve(systems, quantity, data[systems.members], data)
            return columns["value"][:, variable]

        densities = by_mass.densities(len(systems.rows), total)
        every = (
            by_mass.metal(np.arange(len(self._every)), self._every) if self._is_whole else values
        )
        metal = self._solve(systems, "metal", by_mass.metal(systems.members, values), every)[0]
        grades = by_mass.centres + metal["value"] * by_mass.density / densities
        for variable in by_mass.weighted:
            estimates[:, variable] = grades[:, variable]
            met = found[variable].search_pass[systems.rows] > 0
            found[variable].fill(systems.rows[met], {"density": densities[met, variable]})

    def _reduce(
        self, equations: Equations, systems: _Systems, values: Floats, every: Floats
    ) -> Reduced:
        rows, owners, members = systems
        centres = self._targets.coordinates[rows]
        if not self._is_whole:
            starts = np.append(np.searchsorted(owners, rows), len(owners))
            return equations.reduce(centres, starts, members, values)
        return equations.reduce_whole(centres, every, self._groups, self._left_out[rows])

    def _ill_conditioned(self, pivots: Floats) -> Mask:
        """Pivots are judged beside the least that the variables of a lone sample can have."""
        model = self._method.model
        alone = min(it for it in np.linalg.eigvalsh(model.total_sill) if it > COLLINEAR**2)
        is_smooth = any(it.type in SMOOTH_SHAPES and it.sill.any() for it in model.structures)
        wild = is_smooth & (pivots[:, 1] < 0.1 * ADDED_NUGGET * alone)
        return np.asarray(wild | ((pivots[:, 0] <= REDUNDANT) & (not self._is_collinear)))


def _sampled_alike(samples: Sequence[Samples]) -> list[list[int]]:
    """The variables in sets that one search can serve."""
    alike: dict[object, list[int]] = {}
    for variable, it in enumerate(samples):
        rules = tuple(
            (each.samples.tobytes(), each.ellipsoid.transform.tobytes()) for each in it.exclusions
        )
        key = it.coordinates.tobytes(), it.hole_numbers.tobytes(), it.borrowed, rules
        alike.setdefault(key, []).append(variable)
    return list(alike.values())
