import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad_vec
from scipy.spatial import geometric_slerp

from studyengine.geostat.geometry.desurvey import Traces

seeds = st.integers(0, 2**32 - 1)


def one_hole(*stations, method="minimum_curvature"):
    depths, azimuths, inclinations = np.array(stations, dtype=float).T
    holes = np.zeros(len(depths), dtype=int)
    return Traces(np.zeros((1, 3)), holes, depths, azimuths, inclinations, method)


def along(traces, *depths):
    return traces.positions(np.zeros(len(depths), dtype=int), np.array(depths, dtype=float))


def random_traces(random, method="minimum_curvature"):
    counts = random.integers(1, 6, size=3)
    depths = np.concatenate([np.cumsum(random.uniform(1, 80, count)) for count in counts])
    return Traces(
        random.uniform(0, 500, (3, 3)) + np.array([4e5, 7.5e6, 0]),
        np.repeat(np.arange(3), counts),
        depths,
        random.uniform(0, 360, len(depths)),
        random.uniform(-90, -20, len(depths)),
        method,
    )


def test_a_quarter_circle_and_the_straight_line_after_it():
    quarter = 50 * np.pi
    traces = one_hole((0, 0, -90), (quarter, 90, 0))
    angles = np.linspace(0, np.pi / 2, 7)
    circle = 100 * np.column_stack([1 - np.cos(angles), 0 * angles, -np.sin(angles)])
    assert_allclose(along(traces, *100 * angles), circle, atol=1e-11)
    assert_allclose(along(traces, quarter + 30), [[130, 0, -100]], atol=1e-11)
    assert_allclose(traces.doglegs, [0, 90])


def test_by_tangents_a_direction_holds_until_the_next_station():
    traces = one_hole((10, 0, -90), (50, 90, 0), method="tangent")
    assert_allclose(along(traces, 5, 50, 60), [[0, 0, -5], [0, 0, -50], [10, 0, -50]], atol=1e-12)


def test_a_dummy_depth_and_a_tiny_turn_lose_no_precision():
    traces = one_hole((0, 90, -30), (90000, 90 + 1e-12, -30))
    assert_allclose(along(traces, 200), [[100 * np.sqrt(3), 0, -100]], atol=1e-10)
    assert_array_equal(traces.polylines(np.array([300.0]), 1e-3)[1], [0, 300])


def test_the_azimuth_of_a_vertical_hole_is_no_dogleg():
    assert_allclose(one_hole((0, 0, -90), (10, 180, -90)).doglegs, 0, atol=1e-12)


@given(seeds)
def test_positions_are_the_integral_of_the_direction(seed):
    random = np.random.default_rng(seed)
    traces, hole, depth = random_traces(random), random.integers(3), random.uniform(0, 300)
    own = traces.holes == hole
    depths = traces.depths[own]
    azimuths, dips = np.radians(traces.azimuths[own]), np.radians(traces.inclinations[own])
    units = np.c_[np.sin(azimuths) * np.cos(dips), np.cos(azimuths) * np.cos(dips), np.sin(dips)]

    def direction(at):
        station, share = divmod(np.interp(at, depths, np.arange(len(depths))), 1)
        station = int(station)
        return geometric_slerp(*units[station : station + 2], share) if share else units[station]

    expected = traces.collars[hole] + quad_vec(direction, 0, depth, points=depths)[0]
    assert_allclose(traces.positions(np.array([hole]), np.array([depth]))[0], expected, 0, 1e-7)


@given(seeds, st.sampled_from(["minimum_curvature", "tangent"]))
def test_polylines_span_each_hole_and_stay_near_the_arc(seed, method):
    random = np.random.default_rng(seed)
    traces, ends = random_traces(random, method), random.uniform(0, 300, 3)
    holes, depths = traces.polylines(ends, 0.01)
    for hole, end in enumerate(ends):
        own, probes = depths[holes == hole], np.linspace(0, end, 500)
        assert (own[0], own[-1]) == (0, end)
        assert np.all(np.diff(own) > 0)
        vertices = traces.positions(holes[holes == hole], own)
        chords = np.column_stack([np.interp(probes, own, axis) for axis in vertices.T])
        arc = traces.positions(np.full(500, hole), probes)
        assert np.linalg.norm(chords - arc, axis=1).max() <= 0.01


def test_stations_out_of_order_and_holes_without_any_are_refused():
    with pytest.raises(ValueError, match="must increase"):
        one_hole((10, 0, -90), (10, 0, -80))
    with pytest.raises(ValueError, match="needs a station"):
        Traces(np.zeros((2, 3)), np.array([1]), np.zeros(1), np.zeros(1), np.zeros(1))


def test_awkward_holes(shared):
    def read(name):
        lines = (shared / "cases/awkward-holes" / name).read_text().splitlines()
        return list(csv.reader(line for line in lines if not line.startswith("#")))[1:]

    names = [row[0] for row in read("collar.csv")]
    collars, stations, expected = (
        np.array(sorted([names.index(row[0]), *map(float, row[1:])] for row in read(name)))
        for name in ("collar.csv", "survey.csv", "positions.expected.csv")
    )
    traces = Traces(collars[:, 1:], stations[:, 0].astype(int), *stations[:, 1:].T)
    middles = traces.positions(expected[:, 0].astype(int), expected[:, 1] + 1)
    assert_allclose(middles, expected[:, 2:5], rtol=0, atol=1e-5)
