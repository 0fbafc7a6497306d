"""Search passes: which samples each target uses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.selection import EFFORT, Limits, select
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.geometry.tree import Tree, build_tree
from studyengine.geostat.kernels import stop_if_cancelled

_LEAF_SIZE = 16


@dataclass(frozen=True)
class SearchPass:
    """Samples inside the ellipsoid or on it, ranked by ellipsoid distance, ties by sample order.

    With infinite radii all round, every sample is in reach and the ranking is Euclidean.
    """

    ellipsoid: Ellipsoid
    min_samples: int = 1
    max_samples: int | None = None
    max_per_hole: int | None = None
    min_holes: int = 1

    def __post_init__(self) -> None:
        for name in ("min_samples", "max_samples", "max_per_hole", "min_holes"):
            limit = getattr(self, name)
            if limit is not None and limit < 1:
                raise ValueError(f"{name} is at least 1, not {limit}")


EVERY_SAMPLE = SearchPass(Ellipsoid((math.inf, math.inf, math.inf)))


class Search:
    """One pass over a set of samples, indexed in the space where its ellipsoid is a unit sphere.

    A target never uses the samples whose entry in `groups` is the one that it leaves out.
    """

    def __init__(self, samples: Samples, rules: SearchPass, groups: Integers) -> None:
        major, semi_major, minor = rules.ellipsoid.radii
        flat = not samples.coordinates[:, 2].any()
        unlimited = major == semi_major == math.inf and (minor == math.inf or flat)
        self._transform = np.eye(3) if unlimited else rules.ellipsoid.transform
        self._origin = np.quantile(samples.coordinates, 0.5, axis=0, method="lower")
        self._tree = build_tree(self._placed(samples.coordinates), _LEAF_SIZE)
        self._holes = samples.hole_numbers
        self._node_holes = _node_holes(self._tree, self._holes)
        self._groups = groups
        tie = samples.resolution * float(np.linalg.norm(self._transform[:, : 2 if flat else 3]))
        count = len(samples)
        self._limits = Limits(
            reach=math.inf if unlimited else 1.0 + tie,
            tie=max(tie, 1e-15),
            min_samples=int(min(rules.min_samples, count + 1)),
            max_samples=int(min(rules.max_samples or count, count)),
            max_per_hole=int(min(rules.max_per_hole or count, count)),
            min_holes=int(min(rules.min_holes, count + 1)),
        )

    def neighborhoods(
        self, targets: Floats, left_out: Integers
    ) -> Iterator[tuple[Integers, Integers, Neighborhoods]]:
        """Batches of bounded size: the targets that meet the pass, their holes, their samples."""
        placed = self._placed(targets)
        most = self._limits.max_samples
        first = 0
        while first < len(targets):
            stop_if_cancelled()
            remaining = len(targets) - first
            counts, holes = np.zeros((2, remaining), dtype=np.int64)
            members = np.empty(min(remaining * most, EFFORT + most), dtype=np.int64)
            done = select(
                self._tree,
                self._node_holes,
                self._holes,
                self._groups,
                self._limits,
                placed[first:],
                left_out[first:],
                counts,
                holes,
                members,
            )
            met = np.flatnonzero(counts)
            if len(met):
                starts = np.concatenate([[0], np.cumsum(counts[met])])
                near = Neighborhoods(targets[first + met], starts, members[: starts[-1]])
                yield first + met, holes[met], near
            first += done

    def _placed(self, points: Floats) -> Floats:
        return transformed(points - self._origin, self._transform)


def _node_holes(tree: Tree, holes: Integers) -> Integers:
    """For each node, the one hole that all its samples are from, or -1 if there are several."""
    in_leaves = holes[tree.members]
    level = np.where((in_leaves == in_leaves[:, :1]).all(axis=1), in_leaves[:, 0], -1)
    levels = [level]
    while len(level) > 1:
        level = np.where(level[::2] == level[1::2], level[::2], -1)
        levels.append(level)
    return np.concatenate([[-1], *reversed(levels)])
