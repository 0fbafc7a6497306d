"""Weighted least squares by variable projection (Golub and Pereyra, 1973).

γ is linear in the sills, so they are solved for exactly, none negative, at each trial of the
ranges and angles. Nothing is random: the starts are a fixed lattice.

Averaged over a cone, a thin ellipsoid can imitate a short range, so noisy points are fitted best
by an absurd anisotropy. So the ratios of the ranges are penalized in proportion to the scatter of
the points, which leaves exact points their exact model.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.variography.fitting.lags import Lags, Points
from studyengine.geostat.variography.fitting.resolving import Turning
from studyengine.geostat.variography.fitting.unknowns import Unknowns, Wanted
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.geostat.variography.shapes import POWER

_STARTS_OF_EACH_SIZE = 2
_NUGGET_LAGS = 6
# Over half its range a structure is all but straight, so a longer one fits as well as the bound.
ALL_BUT_STRAIGHT = 2
_NEGLIGIBLE = 0.002  # of the mean γ
# What a factor of e between a range and its structure's mean range costs, as a share of the misfit.
RESTRAINT = 0.2

Cause = Literal["tied", "longest", "unseen", "beyond"]
Fallback = Literal["restrained", "fewer_structures", "equal_axes", "isotropic", "shorter_ranges"]
Held = Sequence[Sequence[float | None]]  # each variable's nugget and sills; None is sought


class Doubt(NamedTuple):
    """A range that is shared for want of directions, near its bound, too short for any lag to
    see, or beyond the last lag."""

    structure: int
    axis: int
    cause: Cause


@dataclass(frozen=True)
class Fit:
    """The structures are those wanted, in order. One that is not needed has a sill of zero."""

    model: VariogramModel
    misfit: float  # the weighted root mean square residual, over the mean γ
    turning: Turning
    doubts: list[Doubt]
    by_direction: Floats  # the same misfit, for each direction of each variable alone
    simplified: bool = False  # to spheres, where the points do not support an anisotropy
    fallbacks: tuple[Fallback, ...] = ()  # from a fit that was poor or undetermined


def fit_as_asked(
    variables: Sequence[Sequence[Lags]],
    wanted: Sequence[Wanted],
    held: Held,
    dimensions: int,
    restraint: float = RESTRAINT,
) -> Fit:
    """Shapes shared by variables that each have their own sills, and count alike.

    The sills of the result are means over the variables, in the units of the first.
    """
    directions = max(variables, key=lambda own: sum(lags.weights.sum() for lags in own))
    points = Points(directions)
    unknowns = Unknowns(wanted, directions, points, dimensions)
    problem = _Problem([Points(own) for own in variables], unknowns, held)
    vector = problem.solve(restraint)
    shapes = unknowns.structures(vector)
    sills, residuals = problem.sills(shapes)
    structures = [replace(it, sill=sill) for it, sill in zip(shapes, sills[1:], strict=True)]
    order = _longest_first(structures, wanted, dimensions)
    doubts = [
        Doubt(number, order.index(axis) if wanted[number].turns else axis, cause)
        for number, structure in enumerate(structures)
        if structure.sill
        for axis, cause in _doubts(structure, unknowns, number, vector, points, dimensions)
    ]
    for number, structure in enumerate(structures):
        if wanted[number].turns:
            major, semi_major, minor = (structure.ellipsoid.radii[axis] for axis in order)
            ellipsoid = Ellipsoid((major, semi_major, minor), structure.ellipsoid.axes[order])
            structures[number] = replace(structure, ellipsoid=ellipsoid)
    model = VariogramModel(sills[0], tuple(structures))
    misfit, by_direction = float(np.linalg.norm(residuals)), _by_direction(variables, residuals)
    return Fit(model, misfit, unknowns.turning, sorted(doubts), by_direction)


def _by_direction(variables: Sequence[Sequence[Lags]], residuals: Floats) -> Floats:
    misfits, start = [], 0
    for directions in variables:
        level, total = Points(directions).level, sum(lags.weights.sum() for lags in directions)
        for lags in directions:
            squares = np.square(residuals[start : start + len(lags.gamma)]).sum()
            start += len(lags.gamma)
            share = lags.weights.sum() / total / len(variables)
            misfits.append(np.sqrt(squares / share) * level / Points([lags]).level)
    return np.array(misfits)


def fit_nugget(downhole: Lags, first: Wanted) -> float | None:
    """Where one structure through the first few lags meets the axis. None if they are too few."""
    if (near := near_the_origin(downhole)) is None:
        return None
    wanted = Wanted(first.type, ranges=(None,), exponent=first.exponent)
    return fit_as_asked([[near]], [wanted], [[None, None]], 3).model.nugget


def near_the_origin(downhole: Lags) -> Lags | None:
    parts = ("distance", "gamma", "pairs", "moments")
    near = replace(downhole, **{name: getattr(downhole, name)[:_NUGGET_LAGS] for name in parts})
    if len(near.distance) < 3 or not near.gamma.any():
        return None
    # A range within the second lag could not be told from a nugget.
    return replace(near, step=2 * float(near.distance[1]))


class _Problem:
    def __init__(self, variables: list[Points], unknowns: Unknowns, held: Held) -> None:
        self._variables, self._unknowns = variables, unknowns
        self._sought = np.array([sill is None for sill in held[0]])
        levels = np.array([[points.level] for points in variables])
        self._held = np.array([[sill or 0.0 for sill in own] for own in held]) / levels
        self._restraint = 0.0

    def sills(self, structures: Sequence[Structure]) -> tuple[list[float], Floats]:
        """The nugget and the sills that suit these shapes, and the weighted residuals."""
        sills, residuals, rises = self._projected(structures)
        sills[self._sought & (sills * rises < _NEGLIGIBLE)] = 0
        return (sills.mean(axis=0) * self._variables[0].level).tolist(), residuals

    def solve(self, restraint: float) -> Floats:
        from scipy.optimize import least_squares

        starts = [
            start
            for lattice in self._unknowns.starts()
            for start in sorted(lattice, key=self._cost)[:_STARTS_OF_EACH_SIZE]
        ]
        if not len(starts[0]):
            return starts[0]

        def refined(start: Floats, tolerance: float) -> Floats:
            bounds = self._unknowns.lower, self._unknowns.upper
            options = {"ftol": tolerance, "gtol": 1e-12, "max_nfev": 100}
            return np.asarray(least_squares(self._residuals, start, bounds=bounds, **options).x)

        best = min((refined(start, 1e-4) for start in starts), key=self._cost)
        if len(self._unknowns.departures(best)):
            scatter = np.linalg.norm(self._projected(self._unknowns.structures(best))[1])
            self._restraint = restraint * float(scatter)
            again = (refined(start, 1e-4) for start in [best, *starts[::_STARTS_OF_EACH_SIZE]])
            best = min(again, key=self._cost)
        return refined(best, 1e-12)

    def _projected(self, structures: Sequence[Structure]) -> tuple[Floats, Floats, Floats]:
        from scipy.optimize import nnls

        designs: dict[bytes, Floats] = {}
        sills, residuals = self._held.copy(), []
        for points, own in zip(self._variables, sills, strict=True):
            if points.layout not in designs:
                columns = [np.ones(len(points.gamma)), *map(points.rise, structures)]
                designs[points.layout] = np.column_stack(columns)
            roots = np.sqrt(points.weights / len(sills))
            weighted, target = designs[points.layout] * roots[:, None], points.gamma * roots
            if self._sought.any():
                left = target - weighted @ own
                own[self._sought] = nnls(weighted[:, self._sought], left, maxiter=1000)[0]
            residuals.append(weighted @ own - target)
        rises = np.array([designs[points.layout].max(axis=0) for points in self._variables])
        return sills, np.concatenate(residuals), rises

    def _residuals(self, vector: Floats) -> Floats:
        residuals = self._projected(self._unknowns.structures(vector))[1]
        penalties = self._restraint * self._unknowns.departures(vector)
        return np.concatenate([residuals, self._unknowns.pull(vector), penalties])

    def _cost(self, vector: Floats) -> float:
        # Rounded, so that equal starts keep their order whatever the last bits of the data.
        return round(float(np.square(self._residuals(vector)).sum()), 10)


def _longest_first(
    structures: Sequence[Structure], wanted: Sequence[Wanted], dimensions: int
) -> list[int]:
    """The order of the shared axes. A vertical one stays last, and held ranges stay put."""
    sharing = [(it, each) for it, each in zip(structures, wanted, strict=True) if each.turns]
    if not sharing or any(any(each.ranges) for _, each in sharing):
        return [0, 1, 2]
    lengths = sum(it.sill * np.log(it.ellipsoid.radii) for it, _ in sharing) + np.zeros(3)
    vertical = np.abs(sharing[0][0].ellipsoid.axes[:, 2]) > 1 - 1e-12
    return sorted(range(3), key=lambda axis: (axis >= dimensions, vertical[axis], -lengths[axis]))


def _doubts(
    structure: Structure,
    unknowns: Unknowns,
    number: int,
    vector: Floats,
    points: Points,
    dimensions: int,
) -> Iterator[tuple[int, Cause]]:
    places = {axis: place for axis, place in unknowns.places[number].items() if axis < dimensions}
    wanted = unknowns.wanted[number]
    meant_to_share = 3 if len(wanted.ranges) == 1 else 2 if wanted.is_disc else 1
    for axis, place in places.items():
        halved = vector.copy()
        halved[place] -= np.log(2)
        change = points.rise(unknowns.structures(halved)[number]) - points.rise(structure)
        if list(places.values()).count(place) > meant_to_share:
            yield axis, "tied"
        if structure.type == POWER:  # whose ranges are only a unit of distance
            continue
        if structure.ellipsoid.radii[axis] > ALL_BUT_STRAIGHT * points.reach:
            yield axis, "longest"
        elif vector[place] < unknowns.lower[place] + 0.01 or change.max() < 0.05:
            yield axis, "unseen"
        elif structure.ellipsoid.radii[axis] > points.reach:
            yield axis, "beyond"
