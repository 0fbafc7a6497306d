"""PLY, text and binary. Text is read in double precision, whatever type the header declares."""

import re
import struct
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from studyengine.formats.meshes.mesh import MeshError, Parts
from studyengine.formats.meshes.polygons import from_polygons
from studyengine.formats.meshes.text import as_text, cut_short, unexpected, worded_lines

_OLD_TYPES = ("char", "uchar", "short", "ushort", "int", "uint", "float", "double")
_NEW_TYPES = ("int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64")
_CODES = dict(zip(_OLD_TYPES + _NEW_TYPES, "bBhHiIfd" * 2, strict=True))
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_END_OF_HEADER = re.compile(rb"end_header[ \t]*(\r\n|\n|\r)")


@dataclass
class _Property:
    name: str
    code: str
    count_code: str = ""  # for a list, the type of its length
    values: list[Any] = field(default_factory=list)


@dataclass
class _Element:
    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)


def read(content: bytes) -> Parts:
    text = as_text(content[:100_000])
    byte_order, elements, header_lines = _header(text)
    if not byte_order:
        _fill_from_text(elements, as_text(content).split("\n", header_lines)[-1], header_lines + 1)
    elif end := _END_OF_HEADER.search(content):
        _fill_from_bytes(elements, content[end.end() :], byte_order)

    found = {(each.name, item.name): item for each in elements for item in each.properties}
    axes = [found.get(("vertex", axis)) for axis in "xyz"]
    columns = [axis.values for axis in axes if axis and not axis.count_code]
    faces = found.get(("face", "vertex_indices")) or found.get(("face", "vertex_index"))
    if len(columns) < 3 or len(set(map(len, columns))) > 1:
        raise MeshError("The vertices of this file lack x, y or z.")
    if faces is None or not faces.count_code or faces.code in "fd":
        return {}
    return {"": partial(from_polygons, np.array(columns, np.float64).T, faces.values)}


def _header(text: str) -> tuple[str, list[_Element], int]:
    byte_order = ""
    elements: list[_Element] = []
    for line, words in worded_lines(text):
        match words:
            case ["ply" | "comment" | "obj_info", *_]:
                pass
            case ["format", name, _] if name in _BYTE_ORDERS:
                byte_order = _BYTE_ORDERS[name]
            case ["element", name, count] if count.isdecimal() and len(count) < 19:
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if elements and kind in _CODES:
                elements[-1].properties.append(_Property(name, _CODES[kind]))
            case ["property", "list", length, kind, name] if (
                elements and kind in _CODES and _CODES.get(length, "f") not in "fd"
            ):
                elements[-1].properties.append(_Property(name, _CODES[kind], _CODES[length]))
            case ["end_header"]:
                return byte_order, [element for element in elements if element.properties], line
            case _:
                raise unexpected("a line of a PLY header", words, line)
    raise cut_short()


def _fill_from_text(elements: list[_Element], text: str, first_line: int) -> None:
    lines = worded_lines(text, first_line)
    for element in elements:
        for _ in range(element.count):
            line, words = next(lines, (0, []))
            if not words:
                raise cut_short()
            try:
                _take_words(element, words[::-1])
            except (ValueError, IndexError):
                raise unexpected(f"a {element.name}", words, line) from None
    for line, words in lines:
        raise unexpected("the end of the file", words, line)


def _take_words(element: _Element, stack: list[str]) -> None:
    for item in element.properties:
        if item.count_code:
            convert = float if item.code in "fd" else int
            item.values.append([convert(stack.pop()) for _ in range(int(stack.pop()))])
        else:
            item.values.append(float(stack.pop().replace(",", ".")))
    if stack:
        raise ValueError("too many values")


def _fill_from_bytes(elements: list[_Element], data: bytes, byte_order: str) -> None:
    position = 0

    def take(code: str) -> tuple[Any, ...]:
        nonlocal position
        values = struct.unpack_from(byte_order + code, data, position)
        position += struct.calcsize(byte_order + code)
        return values

    try:
        for element in elements:
            for _ in range(element.count):
                for item in element.properties:
                    if item.count_code:
                        item.values.append(take(f"{take(item.count_code)[0]}{item.code}"))
                    else:
                        item.values += take(item.code)
    except struct.error:
        raise cut_short() from None
    if data[position:].strip():
        raise MeshError("This file holds more data than its header declares.")
