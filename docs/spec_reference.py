"""Writes spec-reference.md from the models: python docs/spec_reference.py"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import studyengine

PAGE = Path(__file__).with_name("spec-reference.md")
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false"}
_INTRODUCTION = """# Spec reference

Every key of a study, generated from the models by `python docs/spec_reference.py`.
[Writing a spec](spec.md) explains the format as a whole.
"""


def reference() -> str:
    schema = studyengine.schema()
    models = {"Spec": schema, **schema["$defs"]}
    parts = [_INTRODUCTION]
    for name in _in_order_of_use("Spec", models, set()):
        parts.append(f"## {name}\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|")
        for key, about in models[name]["properties"].items():
            default = about.get("default")
            shown = "" if default in (None, {}, []) else f"`{json.dumps(default).strip(chr(34))}`"
            if key in models[name].get("required", ()):
                shown = "required"
            cells = f"`{key}`", _kind(about), shown, " ".join(about["description"].split())
            parts.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        parts.append("")
    return "\n".join(parts)


def _in_order_of_use(name: str, models: dict[str, Any], seen: set[str]) -> Iterator[str]:
    if name not in seen:
        seen.add(name)
        yield name
        for used in json.dumps(models[name]["properties"]).split('"#/$defs/')[1:]:
            yield from _in_order_of_use(used.partition('"')[0], models, seen)


def _kind(about: dict[str, Any]) -> str:
    if not about:  # an entry of a tree, which nests to any depth
        return "text or list"
    if "$ref" in about:
        name = about["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if choices := about.get("enum") or ([about["const"]] if "const" in about else None):
        return ", ".join(f"`{choice}`" for choice in choices)
    if options := about.get("anyOf") or about.get("oneOf"):
        kinds = dict.fromkeys(_kind(option) for option in options if option.get("type") != "null")
        return " or ".join(kinds).replace("text or number", "text")
    if about.get("type") == "array":
        return f"list of {_kind(about['items'])}"
    if about.get("type") == "object":
        names = about.get("propertyNames", {})
        return (
            f"{_kind(names) if 'enum' in names else 'name'}: {_kind(about['additionalProperties'])}"
        )
    return str(_TYPES.get(about["type"], about["type"]))


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
