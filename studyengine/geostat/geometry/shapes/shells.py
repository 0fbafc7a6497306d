"""How the triangles of a mesh hang together: repeats, open edges and separate shells."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask

# A patch is a shell of its own while its holes cannot exceed this share of its area.
_NEARLY_CLOSED = 0.05


@dataclass(frozen=True, eq=False)
class Shells:
    """A mesh with equal vertices welded and its triangles sorted by shell."""

    corners: Floats  # (triangles, 3 corners, 3)
    numbers: Integers  # each triangle's shell, from 0
    # For each shell:
    parts: Integers  # the named part of the file that it is in
    is_oriented: Mask  # whether its triangles now run anticlockwise, seen from outside
    windings: Integers  # how they ran in the file: 1 like that, -1 the other way, 0 both ways
    volumes: Floats  # of one that is oriented
    open_edges: int
    repeated_triangles: int
    is_in_pieces: bool  # whether some patches are not closed by themselves


def shells_of_parts(vertices: Floats, triangles: Integers, parts: Integers) -> Shells:
    """A part that is closed stands alone. The others may close one another, and make one part."""
    members = [triangles[parts == part] for part in np.unique(parts)]
    alone = [find_shells(vertices[it].reshape(-1, 3), _in_turn(it)) for it in members]
    is_open = [shells.open_edges > 0 for shells in alone]
    if any(shells.is_in_pieces and shells.open_edges for shells in alone) and sum(is_open) > 1:
        joined = find_shells(vertices, np.concatenate([*compress(members, is_open)]))
        alone = [*(shells for shells in alone if not shells.open_edges), joined]
    counts = [len(shells.parts) for shells in alone]
    firsts = np.cumsum(counts) - counts
    return Shells(
        np.concatenate([shells.corners for shells in alone]),
        np.concatenate([it.numbers + first for it, first in zip(alone, firsts, strict=True)]),
        np.repeat(np.arange(len(alone)), counts),
        np.concatenate([shells.is_oriented for shells in alone]),
        np.concatenate([shells.windings for shells in alone]),
        np.concatenate([shells.volumes for shells in alone]),
        sum(shells.open_edges for shells in alone),
        sum(shells.repeated_triangles for shells in alone),
        any(shells.is_in_pieces for shells in alone),
    )


def find_shells(vertices: Floats, triangles: Integers) -> Shells:
    """Each closed patch is a shell. Open patches, which may close one another, make one more."""
    vertices, welded = np.unique(vertices + 0.0, axis=0, return_inverse=True)  # -0.0 becomes 0.0
    triangles = welded.reshape(-1)[triangles]
    # 1 where sorting the corners keeps their way round, -1 where it turns it, 0 for no triangle.
    given = -np.sign(np.roll(triangles, -1, axis=1) - triangles).prod(axis=1)
    triangles, given = np.sort(triangles[given != 0], axis=1), given[given != 0]
    if not len(triangles):
        raise ValueError("A solid needs triangles with three distinct corners.")
    triangles, firsts, copies = np.unique(triangles, axis=0, return_index=True, return_counts=True)
    kept = ~_inner_walls(triangles, copies)
    triangles, given = triangles[kept], given[firsts[kept]]

    corners, edges = vertices[triangles], _edges(triangles)
    patches = _patches(edges)
    closed = _hole_areas(corners, edges, patches) <= _NEARLY_CLOSED * np.bincount(
        patches, np.linalg.norm(area_vectors(corners), axis=1)
    )
    numbers = np.unique(np.where(closed[patches], patches, -1), return_inverse=True)[1]
    turns = _like_turns(edges) * closed[patches]
    volumes = _volumes(corners, numbers, turns)
    turns *= np.where(volumes < 0, -1, 1)[numbers]
    corners[turns < 0] = corners[turns < 0, ::-1]
    sizes, order = np.bincount(numbers), np.argsort(numbers, kind="stable")
    return Shells(
        corners[order],
        numbers[order],
        parts=np.zeros(len(sizes), np.int64),
        is_oriented=np.bincount(numbers, turns != 0) == sizes,
        windings=np.trunc(np.bincount(numbers, turns * given) / sizes).astype(np.int64),
        volumes=abs(volumes),
        open_edges=int(np.sum(np.bincount(edges.ravel()) % 2)),
        repeated_triangles=int(np.sum(copies - 1)),
        is_in_pieces=not closed.all(),
    )


def _in_turn(triangles: Integers) -> Integers:
    return np.arange(triangles.size).reshape(-1, 3)


def _volumes(corners: Floats, shells: Integers, turns: Integers) -> Floats:
    """Of each shell, negative if its triangles face inward once turned."""
    centroids = corners.mean(axis=1)
    middles = np.column_stack([np.bincount(shells, axis) for axis in centroids.T])
    centroids -= (middles / np.bincount(shells)[:, None])[shells]
    cones = turns * (centroids * area_vectors(corners)).sum(axis=1) / 3
    return np.bincount(shells, cones).astype(np.float64)


def _like_turns(edges: Integers) -> Integers:
    """1 to keep a sorted triangle and -1 to turn it, so that its patch runs one way; 0 if none do.

    Neighbours agree when they run along their edge in opposite directions.
    """
    count, sides = len(edges), _shared_sides(edges)
    first, second = (sides // 3).T
    is_at_odds = (sides[:, 0] % 3 == 2) == (sides[:, 1] % 3 == 2)  # only the third side descends
    # Each triangle has a node for being kept, and one for being turned.
    tails = np.concatenate([first, first + count])
    heads = np.concatenate([second + count * is_at_odds, second + count * ~is_at_odds])
    labels = _components(tails, heads, 2 * count)
    return np.asarray(np.sign(labels[count:] - labels[:count]))


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's normal, as long as its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _edges(triangles: Integers) -> Integers:
    """A number for the edge from each corner to the next, the same for all who share it."""
    following = np.roll(triangles, -1, axis=1)
    keys = np.minimum(triangles, following) * (triangles.max() + 1)
    keys += np.maximum(triangles, following)
    return np.unique(keys.ravel(), return_inverse=True)[1].reshape(-1, 3)


def _patches(edges: Integers) -> Integers:
    """Label the triangles that are joined by edges with exactly two triangles."""
    first, second = (_shared_sides(edges) // 3).T
    return _components(first, second, len(edges))


def _shared_sides(edges: Integers) -> Integers:
    """For each edge with exactly two triangles, its two positions in the flattened `edges`."""
    flat = edges.ravel()
    shared = np.flatnonzero(np.bincount(flat)[flat] == 2)
    return shared[np.argsort(flat[shared])].reshape(-1, 2)


def _components(tails: Integers, heads: Integers, count: int) -> Integers:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def _inner_walls(triangles: Integers, copies: Integers) -> Mask:
    """The faces between touching bodies, which each body brought a copy of.

    A mere repeat fills a place in its shell. A wall is a whole patch with more copies than the
    shell that it butts against, along edges that would otherwise have a triangle too many.
    """
    if copies.min() == copies.max():
        return np.zeros(len(triangles), dtype=np.bool_)
    edges = _edges(triangles)
    patches, users = _patches(edges), np.bincount(edges.ravel())
    fewest = np.full(len(users), copies.max())
    np.minimum.at(fewest, edges, copies[:, None])
    butts = ((users[edges] > 2) & (fewest[edges] < copies[:, None])).any(axis=1)
    has_single = np.bincount(patches, copies == copies.min()) > 0
    return np.asarray(((np.bincount(patches, butts) > 0) & ~has_single)[patches])


def _hole_areas(corners: Floats, edges: Integers, patches: Integers) -> Floats:
    """The most area that each patch's rim could enclose: that of a circle, L² / 4π.

    It is infinite where the rim runs on into another patch, since that is no hole.
    """
    keys = (patches[:, None] * (edges.max() + 1) + edges).ravel()
    _, numbers, users = np.unique(keys, return_inverse=True, return_counts=True)
    on_rim = (users % 2 == 1)[numbers].reshape(-1, 3)
    lengths = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    lengths[np.bincount(edges.ravel())[edges] % 2 == 0] = np.inf
    return np.asarray(np.bincount(patches, lengths.sum(axis=1, where=on_rim)) ** 2 / (4 * np.pi))
