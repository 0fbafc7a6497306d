"""Writing fitted models into a spec."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from studyengine.faults import Fault, StudyError
from studyengine.spec.loading import LoadedSpec, validate
from studyengine.spec.rewriting.source import Edit, Node, edited, outline
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.spec.yaml_document import decode_text, read_document

# A model holds no free text, so within one this is always a comment.
_COMMENT = re.compile(r"(?<!\S)#.*")


def with_models(loaded: LoadedSpec, content: bytes, models: Mapping[str, VariogramModel]) -> bytes:
    """The file with these models, read again to prove that they are all that has changed."""
    name, text = loaded.document.name, loaded.document.text
    if decode_text(content) != text:
        raise StudyError(Fault("the spec changed during the fit", "Fit it again.", file=name))
    wanted = {
        key: variogram.model_copy(update={"model": models.get(key, variogram.model)})
        for key, variogram in loaded.spec.variograms.items()
    }
    with suppress(StudyError, KeyError, UnicodeError):
        content = edited(content, _edits(text, outline(text), models))
        written = validate(read_document(name, content))
        if written == loaded.spec.model_copy(update={"variograms": wanted}):
            return content
    listing = "".join(f"\n  {key}: {_inline({'model': model})}" for key, model in models.items())
    raise StudyError(
        Fault(
            "the models cannot be written without changing something else",
            f"Move any &anchor out of the models to fit, or copy these in yourself:{listing}",
            file=name,
        )
    )


def model_lines(model: VariogramModel, indent: str) -> list[str]:
    """A key to a line, a structure to a line, and a row of a matrix to a line."""
    return [*_block(model.model_dump(exclude_none=True), indent)]


def _block(mapping: dict[str, Any], indent: str) -> Iterator[str]:
    for key, value in mapping.items():
        if key == "structures" and value:
            yield f"{key}:"
            for entry in value:
                has_matrix = isinstance(entry["sill"], list)
                first, *rest = _block(entry, indent) if has_matrix else [_inline(entry)]
                yield f"{indent}- {first}"
                yield from (f"{indent}  {line}" for line in rest)
        elif key in ("nugget", "sill") and isinstance(value, list):
            yield f"{key}:"
            widths = [max(len(_inline(it)) for it in column) for column in zip(*value, strict=True)]
            for row in value:
                cells = (_inline(it).rjust(width) for it, width in zip(row, widths, strict=True))
                yield f"{indent}- [{', '.join(cells)}]"
        else:
            yield _entry(key, value)


def _edits(text: str, root: Node, models: Mapping[str, VariogramModel]) -> Iterator[Edit]:
    section = root.values["variograms"]
    indent = " " * max(_column(section) - root.keys["variograms"].column, 1)
    for name, model in models.items():
        if (entry := section.values.get(name)) is None:
            continue
        if entry.is_alias:
            alias = text[entry.start : entry.end]
            yield Edit(entry.start, entry.end, f"{{<<: {alias} , model: {_inline(model)}}}")
        elif "model" in entry.keys:
            yield _replaced(text, entry, model, indent)
        else:
            lines = ["model:", *(indent + line for line in model_lines(model, indent))]
            yield _appended(text, entry, f"model: {_inline(model)}", lines)
    # Members of a family, which have no entry of their own.
    for name, model in models.items():
        if name not in section.keys:
            key = name if re.fullmatch(r"\w[\w-]*", name) else json.dumps(name, ensure_ascii=False)
            lines = [f"{key}:", f"{indent}model:"]
            lines += [2 * indent + line for line in model_lines(model, indent)]
            yield _appended(text, section, f"{key}: {_inline({'model': model})}", lines)


def _replaced(text: str, entry: Node, model: VariogramModel, indent: str) -> Edit:
    """Comments within the old model go to the head of the new one."""
    key, end = entry.keys["model"], entry.values["model"].end
    margin = "\n" + " " * key.column + indent
    if entry.in_brackets:
        comments = "".join(f" {it}{margin}" for it in _COMMENT.findall(text[key.end : end]))
        return Edit(key.end, end, f":{comments or ' '}{_inline(model)}")
    end = _line_end(text, end)
    first, _, rest = text[key.end : end].partition("\n")
    beside = re.search(r"\s+#.*", first)
    lines = [*_COMMENT.findall(rest), *model_lines(model, indent)]
    return Edit(key.end, end, margin.join([":" + (beside[0] if beside else ""), *lines]))


def _appended(text: str, mapping: Node, inline: str, lines: list[str]) -> Edit:
    end = [*mapping.values.values()][-1].end
    if mapping.in_brackets:
        return Edit(end, end, f", {inline}")
    end = _line_end(text, end)
    return Edit(end, end, "".join(f"\n{' ' * _column(mapping)}{line}" for line in lines))


def _column(mapping: Node) -> int:
    return next((key.column for key in mapping.keys.values()), 0)


def _line_end(text: str, place: int) -> int:
    return (text + "\n").index("\n", place)


def _entry(key: str, value: Any) -> str:
    is_sphere = key == "ranges" and len(value) == 1
    return f"{key}: {_inline(value[0] if is_sphere else value)}"


def _inline(value: Any) -> str:
    if isinstance(value, VariogramModel):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, dict):
        return "{" + ", ".join(_entry(key, part) for key, part in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return ".inf" if value == math.inf else str(value).lower().removesuffix(".0")
