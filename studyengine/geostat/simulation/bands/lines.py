"""The lines of one field, and the process on each (Lantuéjoul, Geostatistical Simulation, ch. 15).

Independent processes of covariance C₁(h) = d[h C(h)]/dh, on lines in all directions, add up to a
field of covariance C. Here every line is cut into equal intervals from a random origin, and each
interval holds one odd profile f(t), -½ <= t <= ½, with a sign of its own:

    spherical     f = √12 t, random signs, intervals of one range
    cubic         f = √840 t (¼ - t²), the same
    exponential   sphericals, whose ranges are a/3 with a of density a (1 + a) exp(-a) / 3
    gaussian      f = √2 sin πt, alternate signs: a wave, of frequency √6 χ₃

Nothing is tabulated, so there is no discretization at any lag. The signs repeat after 64 intervals,
which shifts the correlation by under 0.003 at lags within a range of a multiple of 64 ranges.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.kernels import inlined, kernel

# The coefficients of t, t³, t⁵ and so on. The sine's are good to 1e-7.
_STRAIGHT = (math.sqrt(12), 0.0, 0.0, 0.0, 0.0, 0.0)
_CUBIC = (math.sqrt(840) / 4, -math.sqrt(840), 0.0, 0.0, 0.0, 0.0)
_SINE = tuple(
    math.sqrt(2) * (-1) ** term * math.pi ** (2 * term + 1) / math.factorial(2 * term + 1)
    for term in range(6)
)
_ALTERNATE = 0x5555_5555_5555_5555

# Adding this rounds a number to a whole one, and leaves that in the last bits of the sum.
_ROUNDER = 1.5 * 2.0**52

_BLOCK = 512  # so many points stay in the nearest cache while all the lines go by


class Lines(NamedTuple):
    steps: Floats  # [line, axis]: the intervals that one range along each axis crosses
    origins: Floats
    signs: NDArray[np.uint64]  # one bit for each interval
    profile: Floats  # scaled so that the sum over the lines has a variance of 1


def draw_lines(shape: str, count: int, random: np.random.Generator) -> Lines:
    """Those of a field of this shape, with a range and a sill of 1."""
    steps = transformed(_even_directions(count), _any_rotation(random))
    origins = random.random(count)
    signs = random.integers(2**64, size=count, dtype=np.uint64)
    profile: tuple[float, ...] = _STRAIGHT
    if shape == "cubic":
        profile = _CUBIC
    elif shape == "exponential":
        steps *= 3 / random.gamma(np.where(random.random((count, 1)) < 1 / 3, 2, 3))
    elif shape == "gaussian":
        steps *= np.sqrt(6 * random.chisquare(3, (count, 1))) / math.pi
        profile, origins, signs = _SINE, 2 * origins, np.full(count, _ALTERNATE, dtype=np.uint64)
    elif shape != "spherical":
        raise ValueError(f"turning bands need structures with a sill, and a {shape} has none")
    return Lines(steps, origins, signs, np.array(profile) / math.sqrt(count))


@lru_cache(maxsize=4)
def _even_directions(count: int) -> Floats:
    """A Fibonacci spiral over half the sphere, since a line serves both of its senses."""
    up = (np.arange(count) + 0.5) / count
    turn, level = math.pi * (3 - math.sqrt(5)) * np.arange(count), np.sqrt(1 - up**2)
    return np.column_stack([level * np.cos(turn), level * np.sin(turn), up])


def _any_rotation(random: np.random.Generator) -> Floats:
    """Uniform among rotations, as is the quaternion of four normal numbers."""
    w, x, y, z = random.standard_normal(4).tolist()
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    square = np.outer([x, y, z], [x, y, z]) - (x * x + y * y + z * z) * np.eye(3)
    return np.asarray(np.eye(3) + 2 * (w * cross + square) / (w * w + x * x + y * y + z * z))


@kernel
def add_lines(lines: Lines, x: Floats, y: Floats, z: Floats, field: Floats) -> None:
    """Add every line's process to the field at these points, which are given in ranges."""
    steps, origins, signs, profile = lines
    first, third, fifth = profile[0], profile[1], profile[2]
    seventh, ninth, eleventh = profile[3], profile[4], profile[5]
    for block in range(0, len(field), _BLOCK):
        start, stop = np.uint64(block), np.uint64(min(block + _BLOCK, len(field)))
        for line in range(len(steps)):
            a, b, c = steps[line, 0], steps[line, 1], steps[line, 2]
            origin, own = origins[line], signs[line]
            if third == 0:
                for point in range(start, stop):
                    along = (a * x[point] + b * y[point]) + (c * z[point] + origin)
                    field[point] += first * _signed_place(along, own)
            else:
                for point in range(start, stop):
                    along = (a * x[point] + b * y[point]) + (c * z[point] + origin)
                    t = _signed_place(along, own)
                    s = t * t
                    rest = fifth + s * (seventh + s * (ninth + s * eleventh))
                    field[point] += t * (first + s * (third + s * rest))


@inlined
def _signed_place(along: float, signs: np.uint64) -> float:
    """The t of a place within its interval, times the interval's sign. Bits spare a branch."""
    rounded = np.float64(along + _ROUNDER)
    place = np.float64(along - (rounded - _ROUNDER))
    sign = (signs << (rounded.view(np.uint64) & np.uint64(63))) & np.uint64(2**63)
    return float(np.uint64(place.view(np.uint64) ^ sign).view(np.float64))
