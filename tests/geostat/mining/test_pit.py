import itertools
import math

import numpy as np
import pytest

from studyengine.geostat.mining.pit import above, optimal_pit, slope_pattern


def cones(shape, size, slope):
    """cones[a, b]: whether block b must be mined for block a, from the geometry alone."""
    centres = np.argwhere(np.ones(shape)) * size
    steps = centres[None] - centres[:, None]
    reach = steps[..., 2] / math.tan(math.radians(slope))
    return (steps[..., 2] > 0) & (np.hypot(steps[..., 0], steps[..., 1]) <= reach + 1e-6)


@pytest.mark.parametrize(
    ("shape", "size", "slope"),
    [((5, 1, 3), (10, 10, 10), 45), ((2, 2, 4), (10, 15, 5), 40), ((3, 2, 2), (10, 10, 15), 38)],
)
def test_the_pit_is_the_best_of_all_that_stand(shape, size, slope):
    every = np.array(list(itertools.product([False, True], repeat=math.prod(shape))))
    needs = every @ cones(shape, size, slope)
    standing = every[~(needs & ~every).any(axis=1)]
    random = np.random.default_rng(0)
    for _ in range(40):
        # Far past 32 bits, with air among the rock.
        values = random.normal(-0.3, 2, shape) * 1e11 * (random.random(shape) < 0.8)
        pit = optimal_pit(values, slope_pattern(size, slope, shape))
        assert (standing == pit.ravel()).all(axis=1).any()
        assert values[pit].sum() == pytest.approx((standing @ values.ravel()).max(), abs=1)


@pytest.mark.parametrize(
    ("size", "slope"), [((10, 10, 10), 45), ((20, 15, 12), 38), ((5, 5, 10), 55)]
)
def test_within_its_reach_the_pattern_gives_the_exact_cone(size, slope):
    shape = (9, 7, 9)
    exact, pattern = cones(shape, size, slope), slope_pattern(size, slope, shape)
    for block in np.random.default_rng(1).choice(len(exact), 25):
        one = np.arange(len(exact)) == block
        assert np.array_equal(above(one.reshape(shape), pattern).ravel(), one | exact[block])


@pytest.mark.parametrize(
    ("size", "slope"), [((10, 10, 10), 45), ((15, 15, 12), 42), ((25, 25, 10), 50)]
)
def test_a_deep_wall_is_never_flatter_than_the_slope_and_at_most_two_degrees_steeper(size, slope):
    one = np.zeros((101, 101, 41), dtype=bool)
    one[50, 50, 0] = True
    top = above(one, slope_pattern(size, slope, one.shape))[..., -1]
    radii = np.hypot(*((np.indices(top.shape) - 50).T * size[:2]).T)
    angles = np.degrees(np.arctan2(40 * size[2], radii))
    assert angles[top].min() >= slope - 1e-6
    assert angles[~top].max() <= slope + 2


def test_nothing_is_mined_where_nothing_pays():
    values = -np.ones((3, 3, 2))
    values[1, 1, 0] = 4.9
    pattern = slope_pattern((1, 1, 1), 45, values.shape)
    assert not optimal_pit(values, pattern).any()
    values[1, 1, 0] = 5.1
    assert optimal_pit(values, pattern).sum() == 6
