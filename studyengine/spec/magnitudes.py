"""Numbers too large or too small to compute with, wherever in the spec they stand."""

import math
from collections.abc import Iterator
from typing import Any

from studyengine.faults import Fault, SpecPath
from studyengine.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from studyengine.spec.base import Model


def magnitude_faults(node: Any, path: SpecPath = ()) -> Iterator[Fault]:
    if isinstance(node, Model):
        node = vars(node)
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from magnitude_faults(child, (*path, key))
    elif isinstance(node, float) and math.isfinite(node):
        if abs(node) > LARGEST_NUMBER:
            message = f"{node:g} is beyond the limit of {LARGEST_NUMBER:g} for any number"
            yield Fault(message, "Check its digits. An endless range is written .inf.", path=path)
        elif 0 < abs(node) < SMALLEST_NUMBER:
            message = f"{node:g} is nearer to zero than the limit of {SMALLEST_NUMBER:g}"
            yield Fault(message, "Check its digits and its unit.", path=path)
