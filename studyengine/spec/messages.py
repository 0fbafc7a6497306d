"""Pydantic's errors, reworded for someone who writes YAML."""

import re
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from studyengine.faults import Fault, suggestion
from studyengine.spec.base import Reading
from studyengine.spec.yaml_document import Document

_WANTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "string_type": "text",
    "bool_type": "true or false",
    "list_type": "a list in [square brackets]",
    "dict_type": "keys and values",
    "model_type": "keys and values",
    "model_attributes_type": "keys and values",
    "greater_than": "above {gt:,g}",
    "greater_than_equal": "at least {ge:,g}",
    "less_than": "below {lt:,.0f}",
    "less_than_equal": "at most {le:,g}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "literal_error": "{expected}",
}
_POINT = "Numbers take a decimal point and no thousands separator: 1250.5."


def explain(error: ValidationError, document: Document, reading: Reading) -> Iterator[Fault]:
    faults = [_fault(details, document, reading) for details in error.errors()]
    # A misspelt key is also a missing one, but it is one fault.
    offered = {(fault.path[:-1], fault.remedy) for fault in faults}
    for fault, details in zip(faults, error.errors(), strict=True):
        as_offer = fault.path, f"Did you mean '{details['loc'][-1]}'?"
        if details["type"] != "missing" or as_offer not in offered:
            yield fault


def _fault(details: ErrorDetails, document: Document, reading: Reading) -> Fault:
    kind, value, context = details["type"], details["input"], details.get("ctx", {})
    path = document.follow(details["loc"])[0]
    key = str(details["loc"][-1])

    if kind == "invalid":
        return Fault(context["message"], context["remedy"], path=path)
    if kind == "value_error":
        return Fault(str(context["error"]), path=path)
    if kind == "missing":
        return Fault(f"the key '{key}' is missing", _keys(reading, value).get(key, ""), path=path)
    if kind == "extra_forbidden":
        known = _keys(reading, document.follow(path[:-1])[1])
        remedy = _POINT if key.isdigit() else suggestion(key, known)
        return Fault(f"the key '{key}' is unknown", remedy, path=path)
    if kind == "union_tag_not_found":
        return Fault(f"the key {context['discriminator']} is missing", "Add it.", path=path)
    if kind == "union_tag_invalid":
        key, tag = context["discriminator"].strip("'"), context["tag"]
        remedy = suggestion(tag, _choices(context["expected_tags"]))
        return Fault(f"there is no {key} '{tag}'", remedy, path=(*path, key))
    if kind == "literal_error" and isinstance(value, str) and _choices(context["expected"]):
        remedy = suggestion(value, _choices(context["expected"]))
        return Fault(f"'{value}' is not one of the choices", remedy, path=path)

    wanted = _WANTED[kind].format(**context) if kind in _WANTED else details["msg"].lower()
    remedy = _POINT if re.fullmatch(r"-?[\d.]+,[\d,.]+", str(value)) else ""
    for depth in reversed(range(len(path))):
        parent = document.follow(path[:depth])[1]
        remedy = remedy or _keys(reading, parent).get(str(path[depth]), "")
    return Fault(f"this must be {wanted}, not {_described(value)}", remedy, path=path)


def _keys(reading: Reading, mapping: Any) -> dict[str, str]:
    """The keys that a YAML mapping may have, with their descriptions."""
    model = reading.models.get(id(mapping))
    fields = model.model_fields if model else {}
    return {field.alias or name: field.description or "" for name, field in fields.items()}


def _choices(expected: str) -> list[str]:
    return re.findall(r"'([^']*)'", expected)


def _described(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)}"
    if isinstance(value, dict):
        return "keys and values" if value else "empty"
    return f"the text '{value[:60]}'" if isinstance(value, str) else str(value).lower()
