"""Search passes: which samples each target uses."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.search.general import Rules, select_generally
from studyengine.geostat.estimation.search.selection import EFFORT, Limits, select
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.geometry.tree import Tree, build_tree
from studyengine.geostat.kernels import stop_if_cancelled

_LEAF_SIZE = 16


@dataclass(frozen=True)
class SearchPass:
    """Samples inside the ellipsoid or on it, ranked by ellipsoid distance, ties by sample order.

    With infinite radii all round, every sample is in reach and the ranking is Euclidean.
    Octants lie between the ellipsoid's axes; flat data fill four of them, the quadrants.
    With `benches`, only the samples of the target's bench count, by their distance in plan.
    """

    ellipsoid: Ellipsoid
    min_samples: int = 1
    max_samples: int | None = None
    max_per_hole: int | None = None
    min_holes: int = 1
    max_per_octant: int | None = None
    min_octants: int = 1
    benches: Benches | None = None

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            if name not in ("ellipsoid", "benches") and limit is not None and limit < 1:
                raise ValueError(f"{name} is at least 1, not {limit}")

    def levelled(self, points: Floats) -> Floats:
        """The points as the search sees them: each bench flat, and out of the others' reach."""
        if self.benches is None:
            return points
        return self.benches.apart(points, 2 * max(self.ellipsoid.radii))


EVERY_SAMPLE = SearchPass(Ellipsoid((math.inf, math.inf, math.inf)))


class Search:
    """One pass over a set of samples.

    A target never uses the samples whose entry in `groups` is the one that it leaves out.
    `tilted` says that the targets come with normals.
    """

    def __init__(
        self, samples: Samples, rules: SearchPass, groups: Integers, tilted: bool = False
    ) -> None:
        self._rules = rules
        if rules.benches:
            samples = replace(samples, coordinates=rules.levelled(samples.coordinates))
        major, semi_major, minor = rules.ellipsoid.radii
        flat = not samples.coordinates[:, 2].any() and not tilted
        unlimited = major == semi_major == math.inf and (minor == math.inf or flat)
        self.ellipsoid = rules.ellipsoid
        ranking = Ellipsoid((1, 1, 1)) if unlimited else rules.ellipsoid
        tie = samples.resolution * float(np.linalg.norm(ranking.transform[:, : 2 if flat else 3]))
        count = len(samples)
        per_octant = int(min(rules.max_per_octant or count, count))
        self._limits = Limits(
            reach=math.inf if unlimited else 1.0 + tie,
            tie=max(tie, 1e-15),
            min_samples=int(min(rules.min_samples, count + 1)),
            max_samples=int(min(rules.max_samples or count, 8 * per_octant, count)),
            max_per_hole=int(min(rules.max_per_hole or count, count)),
            min_holes=int(min(rules.min_holes, count + 1)),
        )
        is_general = tilted or samples.exclusions or rules.max_per_octant or rules.min_octants > 1
        self._selector = (
            _General(samples, groups, ranking, rules, per_octant)
            if is_general
            else _Fast(samples, groups, ranking)
        )

    def neighborhoods(
        self, targets: Targets, left_out: Integers
    ) -> Iterator[tuple[Integers, Integers, Neighborhoods]]:
        """Batches of bounded size: the targets that meet the pass, their holes, their samples."""
        levelled = replace(targets, coordinates=self._rules.levelled(targets.coordinates))
        selecting, per_target = self._selector.prepared(levelled, self._limits)
        most = self._limits.max_samples
        first = 0
        while first < len(targets):
            stop_if_cancelled()
            remaining = len(targets) - first
            counts, holes = np.zeros((2, remaining), dtype=np.int64)
            members = np.empty(min(remaining * most, EFFORT + most), dtype=np.int64)
            rest = (array[first:] for array in (*per_target, left_out))
            done = selecting(*rest, counts, holes, members)
            met = np.flatnonzero(counts)
            if len(met):
                starts = np.concatenate([[0], np.cumsum(counts[met])])
                centres = targets.coordinates[first + met]
                yield first + met, holes[met], Neighborhoods(centres, starts, members[: starts[-1]])
            first += done


# A kernel with its first arguments given, and the arrays of the targets that come next.
_Prepared = tuple[Callable[..., int], list[Floats]]


class _Fast:
    """The samples, indexed in the space where the ellipsoid is a unit sphere."""

    def __init__(self, samples: Samples, groups: Integers, ranking: Ellipsoid) -> None:
        self._transform = ranking.transform
        self._origin = np.quantile(samples.coordinates, 0.5, axis=0, method="lower")
        tree, holes = (
            build_tree(self._placed(samples.coordinates), _LEAF_SIZE),
            samples.hole_numbers,
        )
        self._select = partial(select, tree, _node_holes(tree, holes), holes, groups)

    def prepared(self, targets: Targets, limits: Limits) -> _Prepared:
        return partial(self._select, limits), [self._placed(targets.coordinates)]

    def _placed(self, points: Floats) -> Floats:
        return transformed(points - self._origin, self._transform)


class _General:
    def __init__(
        self,
        samples: Samples,
        groups: Integers,
        ranking: Ellipsoid,
        rules: SearchPass,
        per_octant: int,
    ) -> None:
        exclusions, resolution = samples.exclusions, samples.resolution
        restricted = np.zeros((len(samples), len(exclusions)), dtype=np.bool_)
        for number, each in enumerate(exclusions):
            restricted[:, number] = each.samples
        self._octants = rules.ellipsoid
        self._ellipsoids = [ranking, *(each.widened(resolution) for each in exclusions)]
        self._tree = build_tree(samples.coordinates, _LEAF_SIZE)
        self._rules = Rules(
            samples.coordinates, samples.hole_numbers, groups, restricted, resolution,
            per_octant, rules.min_octants,
        )  # fmt: skip

    def prepared(self, targets: Targets, limits: Limits) -> _Prepared:
        axes, transforms = targets.axes(self._octants), targets.transforms(*self._ellipsoids)
        selecting = partial(select_generally, self._tree, self._rules, limits)
        return selecting, [targets.coordinates, axes, transforms]


def _node_holes(tree: Tree, holes: Integers) -> Integers:
    """For each node, the one hole that all its samples are from, or -1 if there are several."""
    in_leaves = holes[tree.members]
    level = np.where((in_leaves == in_leaves[:, :1]).all(axis=1), in_leaves[:, 0], -1)
    levels = [level]
    while len(level) > 1:
        level = np.where(level[::2] == level[1::2], level[::2], -1)
        levels.append(level)
    return np.concatenate([[-1], *reversed(levels)])
