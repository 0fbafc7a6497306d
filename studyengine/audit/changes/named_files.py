"""Where a spec names its files."""

from collections.abc import Iterator
from typing import Any

from studyengine.faults import SpecPath


def file_entries(node: Any, place: SpecPath = ()) -> Iterator[tuple[SpecPath, dict[str, Any]]]:
    """Each mapping of a dumped spec that has a `file`, with its path."""
    if isinstance(node, dict) and isinstance(node.get("file"), str):
        yield place, node
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from file_entries(child, (*place, key))
