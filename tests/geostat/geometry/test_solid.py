from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

UTM = np.array([412_345.6, 7_512_345.7, 2_000.1])
LATTICE = np.array(list(product(np.arange(-1, 11, 0.5), repeat=3)))
seeds = st.integers(0, 2**32 - 1)


def box(low, high):
    """Corners of the triangles: west, east, south, north, bottom, top, wound any way."""
    vertices = np.where(list(product([False, True], repeat=3)), high, low).astype(float)
    sides = [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 4, 5), (2, 3, 6, 7), (0, 2, 4, 6), (1, 3, 5, 7)]
    return vertices[[side[start : start + 3] for side in sides for start in (0, 1)]]


def in_box(low, high):
    return np.all((low <= LATTICE) & (high > LATTICE), axis=1)


def hull(points):
    return points[ConvexHull(points).simplices]


def solid_of(*parts):
    vertices = np.concatenate(parts).reshape(-1, 3)
    return Solid(vertices, np.arange(len(vertices)).reshape(-1, 3))


def sphere(count=2000):
    directions = np.random.default_rng(0).normal(size=(count, 3))
    return hull(100 * directions / np.linalg.norm(directions, axis=1, keepdims=True))


def straight(collars, azimuths, inclinations):
    holes = np.arange(len(collars))
    return Traces(np.array(collars, float), holes, 0.0 * holes, azimuths, inclinations)


@given(seeds)
def test_a_convex_solid_matches_its_half_spaces(seed):
    random = np.random.default_rng(seed)
    vertices, points = random.normal(0, 100, (30, 3)), random.normal(0, 100, (500, 3))
    convex, solid = ConvexHull(vertices), solid_of(hull(vertices) + UTM)
    expected = np.all(np.c_[points, np.ones(500)] @ convex.equations.T < 0, axis=1)
    assert_array_equal(solid.contains(points + UTM), expected)
    assert solid.volume == pytest.approx(convex.volume, rel=1e-9)
    assert (solid.open_edges, solid.open_share, solid.shells_overlap) == (0, 0, False)
    assert_array_equal(solid.bounds, np.array([vertices.min(0), vertices.max(0)]) + UTM)


@pytest.mark.parametrize("shift", [np.zeros(3), UTM])
def test_a_box_holds_its_west_south_and_bottom_faces(shift):
    assert_array_equal(solid_of(box(0, 4) + shift).contains(LATTICE + shift), in_box(0, 4))


def test_rays_exactly_through_edges_and_vertices_count_once():
    index = TriangleIndex(hull(5 + 4 * np.r_[np.eye(3), -np.eye(3)]))
    cover = index.cover(LATTICE, np.zeros(8, np.int64), np.ones(1, np.int64), np.zeros(1, np.bool_))
    reach = np.abs(LATTICE - 5).sum(axis=1)
    assert np.all(cover[reach < 4] == 1)
    assert np.all(cover[reach > 4] == 0)


@given(seeds)
def test_a_point_on_a_shared_sloping_face_is_in_exactly_one_solid(seed):
    random = np.random.default_rng(seed)
    u, v, w = 100 * np.linalg.qr(random.normal(size=(3, 3)))[0]
    # The two pyramids cut their common base along different diagonals.
    ring = np.array([u, v, -u, -v])
    walls = [(4, k, (k + 1) % 4) for k in range(4)]
    one = Solid(np.r_[ring, [w]] + UTM, np.array([*walls, (0, 1, 2), (0, 2, 3)]))
    other = Solid(np.r_[ring, [-w]] + UTM, np.array([*walls, (1, 2, 3), (1, 3, 0)]))
    points = random.integers(-4, 5, (50, 2)) / 10 @ np.array([u, v]) + UTM
    assert np.all(one.contains(points) != other.contains(points))


def test_a_cavity_with_an_island_in_it_and_a_body_apart():
    solid = solid_of(box(2, 3), box(0, 7), box(8, 10), box(1, 5))
    expected = in_box(0, 7) & ~in_box(1, 5) | in_box(2, 3) | in_box(8, 10)
    assert_array_equal(solid.contains(LATTICE), expected)
    assert solid.volume == pytest.approx(343 - 64 + 1 + 8)
    assert (solid.cavities, solid.shells_overlap) == (1, False)


def test_overlapping_shells_are_united():
    solid = solid_of(box(0, 6), box(2.5, 9))
    assert_array_equal(solid.contains(LATTICE), in_box(0, 6) | in_box(2.5, 9))
    assert solid.volume == pytest.approx(6**3 + 6.5**3 - 3.5**3, rel=0.01)
    assert (solid.cavities, solid.shells_overlap) == (0, True)


@pytest.mark.parametrize("repeats", [1, 2, 5, 12])
def test_repeated_triangles_count_once(repeats):
    solid = solid_of(box(0, 4), box(0, 4)[:repeats, ::-1])
    assert_array_equal(solid.contains(LATTICE), in_box(0, 4))
    assert (solid.repeated_triangles, solid.open_edges) == (repeats, 0)
    assert solid.volume == pytest.approx(64)


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("mirrored", [False, True])
def test_bodies_that_share_a_wall_are_one_solid(copies, mirrored):
    neighbour = box([4, 0, 0], [8, 4, 4])
    if mirrored:  # the wall is then cut along its other diagonal
        neighbour[:, :, 1] = 4 - neighbour[:, :, 1]
    solid = solid_of(*[box(0, 4), neighbour] * copies)
    assert_array_equal(solid.contains(LATTICE), in_box(0, [8, 4, 4]))
    assert solid.volume == pytest.approx(128)
    assert solid.open_edges == 0
    assert_allclose(solid.crossings(straight([[-1, 1, 1]], [90], [0]), np.array([20.0]))[1], [1, 9])


@given(seeds)
def test_any_heap_of_cubes_in_one_file(seed):
    cubes = 3 * np.argwhere(np.random.default_rng(seed).random((3, 3, 3)) < 0.6)
    solid = solid_of(*[box(low, low + 3) for low in cubes])
    assert_array_equal(solid.contains(LATTICE), np.any([in_box(c, c + 3) for c in cubes], axis=0))


def test_a_small_hole_changes_nothing_but_is_measured():
    whole, holed = solid_of(sphere()), solid_of(sphere()[1:])
    points = np.random.default_rng(1).uniform(-110, 110, (100_000, 3))
    assert_array_equal(holed.contains(points), whole.contains(points))
    assert holed.open_edges == 3
    assert holed.open_share < 0.005
    assert holed.volume == pytest.approx(whole.volume, rel=0.005)


def test_seams_that_are_not_welded_leave_nothing_missing():
    soup = sphere(200)
    solid = solid_of(soup + np.random.default_rng(2).normal(0, 1e-9, soup.shape))
    assert solid.open_edges == 3 * len(soup)
    assert solid.open_share == 0
    assert solid.volume == pytest.approx(solid_of(soup).volume)


@pytest.mark.parametrize("part", [box(0, 4)[10:], box(0, [1, 1, 100])[:8], box(0, 4)[:10]])
def test_a_sheet_a_tube_and_a_box_without_a_lid_are_wide_open(part):
    assert solid_of(part).open_share == 1


def test_crossings_follow_the_true_arc():
    # A quarter circle of radius 100, from straight down to due east.
    depths, azimuths, inclinations = np.array([[0, 50 * np.pi], [90, 90], [-90, 0]])
    traces = Traces(UTM[None], np.zeros(2, dtype=int), depths, azimuths, inclinations)
    slab = box([-10, -10, -30.002], [200, 10, -30])
    solid = solid_of(slab + UTM, box([50, -10, -200], [120, 10, -60]) + UTM)
    expected = [*100 * np.arcsin([0.3, 0.30002]), 100 * np.pi / 3, 50 * np.pi + 20]
    assert_allclose(solid.crossings(traces, np.array([300.0]))[1], expected, rtol=0, atol=2e-5)
    assert len(solid.crossings(traces, np.array([20.0]))[1]) == 0


def test_crossings_through_edges_and_from_a_collar_on_the_face():
    collars = [[2, 2, 9], [2, 2, 4], [-1, 2, 5], [20, 2, 9], [-1, 2, 1], [1, 1, 2]]
    traces = straight(collars, [0, 0, 90, 0, 90, 0], [-90, -90, -45, -90, -45, -90])
    holes, depths = solid_of(box(0, 4)).crossings(traces, np.array([20, 20, 20, 20, 20, 2.0]))
    assert_array_equal(holes, [0, 0, 1, 2, 2])
    assert_allclose(depths, [5, 9, 4, np.sqrt(2), 5 * np.sqrt(2)], rtol=0, atol=1e-5)


@given(seeds)
def test_crossings_of_a_convex_solid_match_clipping_by_its_planes(seed):
    random = np.random.default_rng(seed)
    vertices, collars = random.normal(0, 100, (60, 3)), random.normal([0, 0, 600], 30, (20, 3))
    traces = straight(collars, random.uniform(0, 360, 20), random.uniform(-90, -70, 20))
    directions = traces.positions(np.arange(20), np.ones(20)) - collars
    planes = ConvexHull(vertices).equations
    rates = directions @ planes[:, :3].T
    meetings = -(np.c_[collars, np.ones(20)] @ planes.T) / rates
    entries = np.where(rates < 0, meetings, -np.inf).max(axis=1)
    exits = np.where(rates > 0, meetings, np.inf).min(axis=1)
    holes, depths = solid_of(hull(vertices)).crossings(traces, np.full(20, 2000.0))
    assert_array_equal(holes, np.repeat(np.flatnonzero(entries < exits), 2))
    assert_allclose(depths, np.c_[entries, exits][entries < exits].ravel(), rtol=0, atol=1e-4)


def test_a_real_wireframe_with_three_open_edges(shared):
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.fromfile(shared / "data/babbitt/Mpz.stl", facet, offset=84)["corners"]
    corners = corners.astype(float)
    solid = solid_of(corners)
    assert solid.open_edges == 3
    assert solid.open_share < 0.001
    # This file is wound consistently, so its signed tetrahedra give the volume.
    signed = np.linalg.det(corners - corners.mean(axis=(0, 1))).sum() / 6
    assert solid.volume == pytest.approx(abs(signed), rel=1e-4)
    centres = (np.indices((160, 100, 90)).reshape(3, -1).T + 0.5) * [100, 100, 30]
    blocks = solid.contains(centres + np.array([2288230, 415200, -1000])).sum()
    assert blocks * 100 * 100 * 30 == pytest.approx(solid.volume, rel=0.01)


def tube(path, radius=1.0):
    """A closed shell of square section, along a path in the plane z = 0."""
    along = np.gradient(path, axis=0)
    across = radius * along[:, ::-1] * (1, -1) / np.linalg.norm(along, axis=1, keepdims=True)
    heights = radius * np.linspace(1, 1.5, len(path))  # so that no two faces coincide
    sides = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    return lofted(np.stack([np.c_[path + a * across, b * heights] for a, b in sides], axis=1))


def lofted(rings):
    following = np.roll(rings, -1, axis=1)
    walls = np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2)
    quads = np.concatenate([walls.reshape(-1, 4, 3), rings[[0, -1]]])
    return np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])


def test_a_ramp_that_runs_into_itself_is_inside_where_it_is_doubled():
    steps = np.linspace(-1.6, 1.6, 60)
    solid = solid_of(tube(20 * np.c_[steps**2 - 1, steps * (steps**2 - 1)]))
    assert solid.contains(np.array([[0.0, 0, 0], [-20, 0, 0], [-10, 0, 0]])).tolist() == [1, 1, 0]
    assert (solid.shells_overlap, solid.inverted[0]) == (True, 0)


def test_walls_that_cross_are_inside_out_beyond_the_crossing():
    rings = [[(x, 0, 0), (x, 10, 0), (x, 10, top), (x, 0, top)] for x, top in ((0, 3), (100, -1))]
    share, place = solid_of(lofted(np.array(rings, float))).inverted
    # The last quarter of both walls, the end, and two triangles of the sides, over all triangles.
    assert share == pytest.approx((500 + 10 + 25) / (2000 + 40 + 400), abs=0.005)
    assert place[0] > 75


@pytest.mark.parametrize("inner", [box(1, 5), box(0, [7, 7, 3]), box(0, 7)])
def test_named_parts_are_united_whatever_they_share(inner):
    vertices = np.concatenate([box(0, 7), inner]).reshape(-1, 3)
    solid = Solid(vertices, np.arange(72).reshape(-1, 3), np.repeat([0, 1], 12))
    assert_array_equal(solid.contains(LATTICE), in_box(0, 7))


def test_named_parts_that_close_one_another_make_one_body():
    vertices = np.concatenate([box(0, 7), box(1, 5)]).reshape(-1, 3)
    solid = Solid(vertices, np.arange(72).reshape(-1, 3), np.repeat([0, 1, 2], [5, 7, 12]))
    assert_array_equal(solid.contains(LATTICE), in_box(0, 7))
    assert solid.open_edges == 0
