"""A binary tree of zones, written as nested pairs of names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Split:
    """The zones of each side, by number. Signed distances are negative on the first side."""

    first: tuple[int, ...]
    second: tuple[int, ...]

    def separates(self, one: int, other: int) -> bool:
        return any(a in self.first and b in self.second for a, b in ((one, other), (other, one)))


def leaves(tree: Any) -> list[str]:
    return [name for side in tree for name in leaves(side)] if isinstance(tree, list) else [tree]


def splits_of(tree: Any, names: Sequence[str]) -> list[Split]:
    """Each comes before those within its sides. A lone zone has none."""
    if not isinstance(tree, list) or len(tree) == 1:
        return []
    first, second = (tuple(map(names.index, leaves(side))) for side in tree)
    return [Split(first, second), *splits_of(tree[0], names), *splits_of(tree[1], names)]
