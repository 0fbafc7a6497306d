"""The cokriging equations of one model on one set of data, and what solving them gives."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.cokriging import elimination
from studyengine.geostat.estimation.cokriging.model import Cokriging
from studyengine.geostat.estimation.samples import Samples
from studyengine.geostat.estimation.systems.covariance import LANES, support_variance
from studyengine.geostat.estimation.systems.equations import CENTRE
from studyengine.geostat.estimation.systems.large_systems import require_solvable
from studyengine.geostat.geometry.points import as_points, resolution, transformed
from studyengine.geostat.kernels import stop_if_cancelled

_EFFORT = 2**31  # the multiplications between two looks at Ctrl-C


class Reduced(NamedTuple):
    products: Floats  # [target, side, side]: SᵀC⁻¹S, where the sides are c, F and z
    pivots: Floats  # [target, 2]: the least of all, and the least that was used


class Equations:
    """Of a `standardized` method. The data are numbered through the variables, one by one."""

    def __init__(self, samples: Sequence[Samples], method: Cokriging) -> None:
        model = method.model
        offsets = CENTRE if method.offsets is None else as_points(method.offsets, "offsets")
        self._shift, offsets = (offsets, CENTRE) if len(offsets) == 1 else (CENTRE, offsets)
        directs = [model.direct(variable) for variable in range(len(model))]
        self._support = np.array([support_variance(it, offsets) * it.total_sill for it in directs])
        transforms = np.array([it.ellipsoid.transform for it in model.structures]).reshape(-1, 3, 3)
        placed = np.array([transformed(offsets, transform).T for transform in transforms])
        coordinates = np.concatenate([each.coordinates for each in samples])
        self._layout = elimination.Layout(
            np.array([each.shape for each in directs[0].structures], dtype=np.int64),
            np.array([*(each.sill for each in model.structures), model.nugget]),
            transforms,
            np.ascontiguousarray(placed.reshape(len(transforms), 3, len(offsets))),
            np.ascontiguousarray(method.drift),
            resolution(coordinates),
            coordinates,
            np.repeat(np.arange(len(samples)), [len(each) for each in samples]),
        )
        self._sides = len(model) + method.drift.shape[1] + 1
        self._whole: tuple[Floats, Floats] | None = None
        self._lock = threading.Lock()

    def reduce(
        self,
        targets: Floats,
        starts: Integers,
        members: Integers,
        values: Floats,
        solved: Floats | None = None,
    ) -> Reduced:
        """Target t has the data `members[starts[t] : starts[t + 1]]`, with these residuals."""
        solved = np.empty((0, 0)) if solved is None else solved
        largest = int(np.diff(starts).max())
        require_solvable(largest)
        found, size = self._blank(len(targets)), max(1, _EFFORT // max(largest, 1) ** 3)
        for start in range(0, len(targets), size):
            stop_if_cancelled()
            some = slice(start, start + size)
            elimination.reduce_systems(
                self._layout, targets[some] + self._shift, starts[start:], members, values,
                found.products[some], found.pivots[some], solved,
            )  # fmt: skip
        return found

    def reduce_whole(
        self, targets: Floats, values: Floats, groups: Integers, left_out: Integers
    ) -> Reduced:
        """With all the data but those of the target's `left_out` group, from one factorization.

        To leave a datum out is to give it a mean of its own: a further side, which is 1 there and
        0 elsewhere, and which is eliminated (Dubrule 1983, for the same in terms of C⁻¹).
        """
        factor, pivots = self._factorized(values)
        found, (size, count) = self._blank(len(targets)), (len(values), len(self._support))
        found.pivots[:] = pivots
        for group in np.unique(left_out):
            rows, gone = np.flatnonzero(left_out == group), np.flatnonzero(groups == group)
            sides = np.zeros((size, len(gone) + count * len(rows)))
            sides[gone, np.arange(len(gone))] = 1.0
            for number, centre in enumerate(targets[rows] + self._shift):
                placed = elimination.place(self._layout, np.arange(size), centre)
                first = len(gone) + count * number
                elimination.fill_to_support(self._layout, np.arange(size), placed, first, sides)
            stop_if_cancelled()
            elimination.substitute(factor, sides)
            sides = np.hstack([sides, factor[:, size:]])
            lost = np.zeros((len(gone), sides.shape[1]))
            elimination.add_products(sides[:, : len(gone)].copy(), sides, lost)
            elimination.factorize(lost, 0, len(gone), np.ones(2))
            for number, row in enumerate(rows):
                first = len(gone) + count * number
                own = np.r_[first : first + count, count - self._sides : 0]
                for part, sign in ((sides, 1), (lost, -1)):
                    some = np.ascontiguousarray(part[:, own])
                    elimination.add_products(some, sign * some, found.products[row])
        return found

    def weights(
        self, targets: Floats, starts: Integers, members: Integers, whole: bool
    ) -> tuple[Floats, Floats]:
        """The weights as [member, variable], and the pivots. `whole` is for all data, in order.

        An estimate takes z only through cᵀC⁻¹z and FᵀC⁻¹z, and is linear in them. So its weights
        are C⁻¹c, plus each column of C⁻¹F times what `columns` makes of a 1 in that place.
        """
        require_solvable(int(np.diff(starts).max()))
        count, solved = len(self._support), np.empty((self._sides - 1, len(members)))
        if whole:
            products, pivots = self._solve_whole(targets, solved)
        else:
            products, pivots = self.reduce(targets, starts, members, np.zeros(len(members)), solved)
        weights = solved[:count].T.copy()
        for side in range(count, len(solved)):
            products[:, :, -1] = np.arange(self._sides) == side
            shares = np.repeat(self.columns(products)["value"], np.diff(starts), axis=0)
            weights += solved[side, :, None] * shares
        return weights, pivots

    def columns(self, products: Floats) -> dict[str, Floats]:
        """The estimated residuals and their diagnostics, each as [target, variable].

        With A = FᵀC⁻¹F and r = f - FᵀC⁻¹c, the multipliers are μ = -A⁻¹r. They add rᵀA⁻¹FᵀC⁻¹z to
        the estimate of simple cokriging, and rᵀA⁻¹r to its variance.
        """
        count, own = len(self._support), np.arange(len(self._support))
        value, covariance = products[:, own, -1], products[:, own, own]
        multiplier = np.zeros_like(value)
        rows = products[:, count:-1].copy()
        wanted = np.tile(self._layout.drift.T, (len(products), 1, 1))
        for term in range(rows.shape[1]):
            at, pivot = count + term, rows[:, term, [count + term]]
            # An unknown that no datum bears on belongs to a variable that is not estimated.
            is_known = pivot > elimination.REDUNDANT * np.maximum(products[:, at, [at]], 0.1)
            inverse = is_known / np.where(is_known, pivot, 1.0)
            step = (wanted[:, term] - rows[:, term, :count]) * inverse
            value += step * rows[:, term, -1:]
            covariance += step * rows[:, term, :count]
            multiplier -= step * wanted[:, term]
            shares = (rows[:, term + 1 :, at] * inverse)[:, :, None]
            rows[:, term + 1 :] -= shares * rows[:, term, None]
            wanted[:, term + 1 :] -= shares * wanted[:, term, None]
        support = self._support
        variance = np.maximum(support - covariance - multiplier, 0.0)
        with np.errstate(all="ignore"):
            slope = np.where(multiplier == 0, 1.0, covariance / (covariance - multiplier))
        efficiency = (support - variance) / np.where(support, support, np.nan)
        return {"value": value, "variance": variance, "slope": slope, "efficiency": efficiency}

    def _solve_whole(self, targets: Floats, solved: Floats) -> Reduced:
        everything, count = np.arange(len(self._layout.variables)), len(self._support)
        size, found = len(everything), self._blank(len(targets))
        factor, found.pivots[:] = self._factorized(np.zeros(size))
        sides = np.zeros((size, count * len(targets)))
        for number, centre in enumerate(targets + self._shift):
            placed = elimination.place(self._layout, everything, centre)
            elimination.fill_to_support(self._layout, everything, placed, count * number, sides)
        elimination.substitute(factor, sides)
        for number, own in enumerate(np.hsplit(sides, len(targets))):
            stop_if_cancelled()
            own = np.ascontiguousarray(np.hstack([own, factor[:, size:]]))
            elimination.add_products(own, own, found.products[number])
            solved[:, size * number : size * (number + 1)] = own[:, :-1].T
            elimination.substitute_back(factor, size * number, solved)
        return found

    def _blank(self, targets: int) -> Reduced:
        return Reduced(np.zeros((targets, self._sides, self._sides)), np.ones((targets, 2)))

    def _factorized(self, values: Floats) -> tuple[Floats, Floats]:
        """[U | U⁻ᵀF | U⁻ᵀz] of all the data, which the threads share."""
        layout, size = self._layout, len(values)
        with self._lock:
            if self._whole is None:
                require_solvable(size)
                matrix, pivots = np.zeros((size, size + layout.drift.shape[1] + 1)), np.ones(2)
                matrix[:, size:-1], matrix[:, -1] = layout.drift[layout.variables], values
                placed = elimination.place(layout, np.arange(size), layout.coordinates[0])
                elimination.fill_between_data(layout, np.arange(size), placed, matrix)
                for start in range(0, size, LANES):
                    stop_if_cancelled()
                    elimination.factorize(matrix, start, min(start + LANES, size), pivots)
                elimination.mirror(matrix)
                self._whole = matrix, pivots
            return self._whole
